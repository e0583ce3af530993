"""The journal as a spreadsheet."""

from collections.abc import Iterator, Sequence

import sqlalchemy as sa

from webapp.documents.document import Document
from webapp.documents.spreadsheets import Format, Sheet
from webapp.documents.streams import each_of
from webapp.messages import Labelled
from webapp.store.base import mapping
from webapp.store.journal import JournalEntry
from webapp.store.offerings import Offering
from webapp.store.queries.site.history import JournalFilter, offerings_in_session


def journal_export(wanted: JournalFilter, format: Format, acts: Sequence[Labelled]) -> Document:
    headers = ["Số thứ tự", "Thời điểm", "Thao tác", "Người thực hiện", "Đợt chào bán"]
    headers += ["Đối tượng", "Lý do", "Mã băm"]
    return Sheet("Nhật ký", headers, _journal_rows(wanted, acts)).written(format)


def _journal_rows(wanted: JournalFilter, known: Sequence[Labelled]) -> Iterator[Sequence[object]]:
    companies, withheld = mapping(sa.select(Offering.id, Offering.company)), offerings_in_session()
    acts = {act.value: act for act in known}
    for entry in each_of(wanted.query().order_by(JournalEntry.number)):
        reason = entry.reason.text if entry.reason else ""
        if reason and entry.offering_id in withheld:
            reason = "(Giữ kín đến khi công bố kết quả)"
        outsider = "Nhà đầu tư" if entry.offering_id else "Người vận hành máy chủ"
        who = entry.staff.name if entry.staff else outsider
        act, company = acts[entry.act], companies.get(entry.offering_id or 0)
        yield entry.number, entry.at, act, who, company, entry.subject, reason, entry.hash
