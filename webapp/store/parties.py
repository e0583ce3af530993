"""Personal data, kept apart from what decides a result so that it can be erased."""

from datetime import date

import sqlalchemy as sa
from sqlalchemy.orm import Mapped, mapped_column

from webapp.rules.particulars import Particulars
from webapp.store.base import PERSONAL, Personal, Whole, partial_index
from webapp.store.offerings import OfferingRow


class Party(OfferingRow):
    """One declaration of particulars. An amendment makes a new row."""

    __tablename__ = "parties"
    __table_args__ = (
        sa.Index(None, "offering_id", "id_key"),
        sa.Index(None, "offering_id", "folded_name"),
        partial_index("no_refund_account", "offering_id", where="bank_account = ''"),
    )

    organisation: Mapped[bool]
    foreign: Mapped[bool]
    language: Mapped[str] = mapped_column(default="vi")  # the language of their emails
    name: Mapped[Personal]
    id_number: Mapped[Personal]
    nationality: Mapped[Personal]
    id_issued_on: Mapped[date | None] = mapped_column(info=PERSONAL)
    id_issued_by: Mapped[Personal]
    address: Mapped[Personal]
    phone: Mapped[Personal]
    email: Mapped[Personal]
    bank_account: Mapped[Personal]
    bank_name: Mapped[Personal]
    securities_account: Mapped[Personal]
    trading_code: Mapped[Personal]
    representative: Mapped[Personal]
    representative_id: Mapped[Personal]
    proxy: Mapped[Personal]
    proxy_id: Mapped[Personal]
    proxy_address: Mapped[Personal]
    intermediary: Mapped[Personal]
    intermediary_id: Mapped[Personal]
    securities_firm: Mapped[str | None] = mapped_column(info=PERSONAL)
    representative_id_issued_on: Mapped[date | None] = mapped_column(info=PERSONAL)
    representative_id_issued_by: Mapped[str | None] = mapped_column(info=PERSONAL)

    holding: Mapped[Whole | None] = mapped_column(info=PERSONAL)
    related_holding: Mapped[Whole | None] = mapped_column(info=PERSONAL)
    id_key: Mapped[Personal]
    folded_name: Mapped[Personal]
    representative_key: Mapped[Personal]
    proxy_key: Mapped[Personal]

    @property
    def particulars(self) -> Particulars:
        return Particulars(*(getattr(self, name) for name in Particulars._fields))
