"""A bank's own template for a batch of transfers, as a cashier has set it up."""

import sqlalchemy as sa
from sqlalchemy.orm import Mapped, mapped_column, relationship

from webapp.rules.money.bank_templates import FROM_THE_TABLE, BankEntry, Content, TemplateColumn
from webapp.store.base import Packed, Row
from webapp.store.site import Agent


def _rows_of(kind: type[TemplateColumn | BankEntry]) -> Packed:
    return Packed(
        lambda rows: tuple(kind(key, Content(content), text) for key, content, text in rows),
        lambda rows: list(map(list, rows)),
    )


class BankTemplate(Row):
    __tablename__ = "bank_templates"

    agent_id: Mapped[int | None] = mapped_column(sa.ForeignKey("agents.id"))  # whose desk uses it
    name: Mapped[str]
    content: Mapped[bytes] = mapped_column(deferred=True)
    sheet: Mapped[str]
    header_row: Mapped[int]
    first_row: Mapped[int]
    columns: Mapped[tuple[TemplateColumn, ...]] = mapped_column(
        _rows_of(TemplateColumn), default=()
    )
    banks: Mapped[tuple[BankEntry, ...]] = mapped_column(_rows_of(BankEntry), default=())

    agent: Mapped[Agent | None] = relationship(lazy="joined")

    @property
    def subject(self) -> str:
        return f"#{self.id}"

    @property
    def from_the_table(self) -> list[Content]:
        """What its columns take from the table of banks."""
        return [each for each in FROM_THE_TABLE if any(it.content is each for it in self.columns)]

    @property
    def table(self) -> dict[tuple[str, Content], str]:
        return {(each.key, each.content): each.text for each in self.banks}
