"""A ballot box's manifest."""

import sqlalchemy as sa

from webapp.documents import wording
from webapp.documents.document import Document
from webapp.documents.layout.outline import Column
from webapp.documents.layout.tables import Table
from webapp.documents.layout.type import CENTRE
from webapp.documents.stationery import Stationery
from webapp.documents.streams import rows_of
from webapp.documents.wording import CHANNELS
from webapp.messages import Refused
from webapp.rules.slip_states import SlipState
from webapp.store.queries.session.tallies import envelopes_in
from webapp.store.registrations import Registration
from webapp.store.slips import Box, Slip
from webapp.vietnamese.codes import grouped
from webapp.vietnamese.dates import write_moment

_REMARKS = {SlipState.MISSING: "Thiếu", SlipState.VOID: "Đã hủy"}


def manifest(box: Box) -> Document:
    if box.unsealed_at:
        raise Refused("This box was unsealed at %(at)s.", at=box.unsealed_at)
    paper = Stationery(box.offering, "Bảng kê phiếu tham dự {}")
    paper.letterhead(box.sealed_at, box.agent)
    paper.own_title()
    paper.fields(
        ("Hòm phiếu số", str(box.number)),
        ("Số niêm phong", box.seal),
        ("Số phong bì", wording.vietnamese(envelopes_in(box))),
    )
    if box.branch:
        paper.fields(("Địa điểm nhận phiếu", box.branch))
    paper.fields(("Niêm phong lúc", wording.moment(box.sealed_at)))
    paper.fields(("Người chứng kiến niêm phong", box.witness or ""))
    paper.fields(("Bàn giao lúc", wording.moment(box.received_at) if box.received_at else ""))
    envelopes = (
        sa.select(Registration.code, Slip.serial, Slip.signed_for_at, Slip.channel, Slip.state)
        .join_from(Slip, Registration)
        .where(Slip.box_id == box.id)
        .order_by(Registration.code)
    )
    Table(
        paper,
        Column("STT", 3.3, CENTRE),
        Column(wording.INVESTOR_CODE, 5, CENTRE),
        Column("Số phiếu", 6, CENTRE),
        Column("Thời điểm nhận", 9, CENTRE),
        Column("Hình thức"),
        Column("Kiểm đếm", 4.5, CENTRE),
    ).draw(
        (
            (
                number,
                str(row.code),
                grouped(row.serial),
                write_moment(row.signed_for_at),
                CHANNELS[row.channel],
                _REMARKS.get(row.state, ""),
            )
            for number, row in enumerate(rows_of(envelopes), 1)
        ),
        signed=True,
    )
    paper.signatures(
        ("Bên giao", wording.SIGN),
        ("Người chứng kiến", wording.SIGN),
        ("Bên nhận", wording.SIGN),
        after="Hai bên kiểm tra niêm phong và đối chiếu số phong bì với bảng kê khi bàn giao./.",
    )
    return paper.document(f"hòm {box.number}")
