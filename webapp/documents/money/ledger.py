"""The ledger as a spreadsheet."""

import sqlalchemy as sa

from webapp.documents import wording
from webapp.documents.document import Document
from webapp.documents.spreadsheets import Format, selected_sheet
from webapp.store.bank import BankLine, Explanation
from webapp.store.money import LedgerEntry
from webapp.store.offerings import Offering
from webapp.store.parties import Party
from webapp.store.queries.intake.search import in_scope
from webapp.store.queries.money.ledger import Sort, sought
from webapp.store.registrations import Registration
from webapp.store.site import Agent


def ledger_sheet(
    offering: Offering, agent_id: int | None, sort: Sort | None, text: str, format: Format
) -> Document:
    shown = sa.select(sa.func.min(Explanation.line_id)).where(
        Explanation.entry_id == LedgerEntry.id, ~Explanation.is_undone
    )
    shown = shown.where(Explanation.agent_id == agent_id) if agent_id else shown
    entries = (
        sa.select()
        .select_from(LedgerEntry)
        .outerjoin(
            Registration,
            (Registration.id == LedgerEntry.registration_id) & in_scope(offering, agent_id),
        )
        .outerjoin(Party, Registration.party)
        .outerjoin(Agent, LedgerEntry.agent)
        .outerjoin(BankLine, BankLine.id == shown.correlate(LedgerEntry).scalar_subquery())
        .where(*sought(offering, agent_id, sort, text))
        .order_by(LedgerEntry.id)
    )
    columns = {
        "Số bút toán": LedgerEntry.id,
        "Thời điểm": LedgerEntry.at,
        "Nghiệp vụ": LedgerEntry.movement,
        "Số tiền": LedgerEntry.amount,
        "Hình thức": LedgerEntry.means,
        "Đúng hạn": sa.case(
            (LedgerEntry.in_time | LedgerEntry.corrects.is_(True), "Có"), else_="Không"
        ),
        wording.REFERENCE: Registration.reference,
        "Tên nhà đầu tư": Party.name,
        "Đại lý": Agent.name,
        "Đảo bút toán số": LedgerEntry.reverses_id,
        "Ghi chú": LedgerEntry.note,
        "Dòng sao kê số": BankLine.id,
        "Số tham chiếu của ngân hàng": BankLine.reference,
    }
    sheet = selected_sheet("Sổ thu chi", entries, columns)
    return sheet._replace(rehearsal=offering.rehearsal).written(format)
