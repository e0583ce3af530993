"""The organiser's own words for articles of a regulation."""

from typing import Any

import sqlalchemy as sa
from sqlalchemy.orm import Mapped, mapped_column, relationship

from webapp.store.base import Row, Text, every
from webapp.store.offerings import Offering


class Wording(Row):
    """One article in a sale or, without an offering, in the house text that sales start from."""

    __tablename__ = "wordings"

    offering_id: Mapped[int | None] = mapped_column(sa.ForeignKey("offerings.id"), index=True)
    key: Mapped[str]  # that of the site's article which it replaces, or one of its own
    after: Mapped[Text]  # for an added article, the key of the site's article that it follows
    title: Mapped[str]
    text: Mapped[str]
    # The site's lines for this article, and their fields' values, when somebody last read both.
    basis: Mapped[dict[str, Any]] = mapped_column(sa.JSON)

    offering: Mapped[Offering | None] = relationship()

    @property
    def subject(self) -> str:
        return self.key

    def copied_to(self, offering: Offering | None) -> "Wording":
        same = {name: getattr(self, name) for name in ("key", "after", "title", "text", "basis")}
        return Wording(offering=offering, **same)


def wordings_of(offering: Offering | None) -> dict[str, Wording]:
    own = sa.select(Wording).filter_by(offering_id=offering and offering.id).order_by(Wording.id)
    return {each.key: each for each in every(own)}
