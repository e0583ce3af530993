"""The paper on which an agent signs off its list."""

import sqlalchemy as sa

from webapp.documents import wording
from webapp.documents.document import Document
from webapp.documents.layout.outline import Column
from webapp.documents.layout.tables import Table
from webapp.documents.layout.type import CENTRE
from webapp.documents.stationery import Stationery
from webapp.progress import tracked
from webapp.store.base import mapping
from webapp.store.queries.intake.sign_offs import names_on
from webapp.store.registrations import Registration
from webapp.store.sign_offs import SignOff, latest_sign_off
from webapp.vietnamese.numbers import write_number


def sign_off_paper(signed: SignOff) -> Document:
    offering, agent, totals = signed.offering, signed.agent, signed.totals
    paper = Stationery(offering, "Bảng xác nhận danh sách nhà đầu tư đăng ký")
    if signed is not latest_sign_off(offering, agent):
        paper.add_mark("ĐÃ ĐƯỢC THAY THẾ")
    paper.letterhead(signed.at, agent)
    paper.own_title()
    paper.addressed_to(paper.site.organiser)
    paper.agent(agent)
    replacing = f", thay thế lần thứ {signed.number - 1}" * (signed.number > 1)
    paper.paragraph(
        f"Đại lý xác nhận (lần thứ {signed.number}{replacing}) danh sách nhà đầu tư đã được chấp "
        f"nhận đăng ký và số tiền đặt cọc nộp đúng hạn, tính đến {wording.moment(signed.at)}:"
    )
    paper.fields(("Số nhà đầu tư", write_number(totals.investors)))
    paper.fields((f"Số {paper.goods} đăng ký mua", paper.shares(totals.shares)))
    paper.money("Tổng số tiền đặt cọc", totals.deposits)
    _investors(paper, signed)
    paper.signatures(
        (f"Đại diện\ntổ chức {paper.noun}", wording.SIGN),
        (f"Đại diện\nđại lý {paper.noun}", wording.SIGN_AND_SEAL),
        after="Mọi thay đổi sau thời điểm trên phải được Đại lý xác nhận lại./.",
        names=("", wording.name_in(signed.signer)),
    )
    return paper.document(f"{agent.code or agent.id} {signed.number}")


def _investors(paper: Stationery, signed: SignOff) -> None:
    names, totals, lot_size = names_on(signed.listed), signed.totals, paper.terms.lot_size
    here = Registration.offering_id == signed.offering_id
    codes = mapping(sa.select(Registration.id, Registration.code).where(here))
    Table(
        paper,
        Column("Mã số", 3.1, CENTRE),
        Column("Tên nhà đầu tư"),
        Column("Số CMND/ CCCD hoặc ĐKKD", 7),
        Column.figures(f"Số {paper.goods} đăng ký", totals.shares),
        Column.figures("Tiền đặt cọc (đồng)", totals.deposits),
    ).draw(
        (
            (str(codes[it.registration_id]), *names[it.party_id], it.lots * lot_size, it.deposit)
            for it in tracked(signed.listed, totals.investors)
        ),
        total=("", "Tổng cộng", "", totals.shares, totals.deposits),
        signed=True,
    )
