"""Result letters, addressed for a window envelope."""

from collections.abc import Callable, Collection
from functools import cache, partial

import sqlalchemy as sa

from webapp.documents import wording
from webapp.documents.batches import Batch
from webapp.documents.document import Document
from webapp.documents.layout.outline import Column
from webapp.documents.layout.tables import Table
from webapp.documents.layout.type import RIGHT
from webapp.documents.session.explanation import explain_own_tie
from webapp.documents.stationery import Stationery, references_of
from webapp.documents.streams import of_agent, with_code_in
from webapp.documents.wording import LETTER_CLOSING
from webapp.messages import Message, Refused
from webapp.rules.money.movements import Movement
from webapp.rules.position.news import money_news
from webapp.rules.position.sums import Sums
from webapp.rules.terms import Pricing
from webapp.rules.timetable import Step
from webapp.store.issued_papers import PaperKind, latest_paper
from webapp.store.offerings import Offering
from webapp.store.parties import Party
from webapp.store.queries.money.bills import bill_for
from webapp.store.queries.money.positions import sums_where
from webapp.store.queries.session.outcomes import ranked_outcomes
from webapp.store.registrations import Registration
from webapp.store.results import StoredOutcome, StoredResult, published_result
from webapp.store.slips import live_slip

_TITLE = "Thông báo kết quả {}"


def result_letter(outcome: StoredOutcome) -> Document:
    write = _letter_writer(outcome.offering, Registration.id == outcome.registration_id)
    write(paper := Stationery(outcome.offering, _TITLE), outcome)
    return paper.document(outcome.registration.code)


def result_letters(
    offering: Offering, agent_id: int | None, codes: Collection[int]
) -> Batch[StoredOutcome, Stationery]:
    outcomes = (
        ranked_outcomes(offering, agent_id)
        .where(StoredOutcome.eligible, with_code_in(codes))
        .order_by(None)
        .order_by(Registration.code)
    )
    blank = partial(Stationery, offering, _TITLE)
    if_none = Message("No eligible investor has a code in this range.")
    write = _letter_writer(offering, of_agent(agent_id) & with_code_in(codes))
    return Batch(outcomes, blank, write, if_none)


def _letter_writer(
    offering: Offering, readers: sa.ColumnElement[bool]
) -> Callable[[Stationery, StoredOutcome], None]:
    result, minutes = published_result(offering), latest_paper(offering, PaperKind.MINUTES)
    if not result:
        raise Refused("The result has not been published yet.")
    sums = cache(partial(sums_where, offering, readers))  # not read until a letter is drawn

    def write(paper: Stationery, outcome: StoredOutcome) -> None:
        basis = f"số {minutes.number}" if minutes else f"xác định kết quả {paper.noun}"
        own = sums()[outcome.registration_id]
        draw = partial(_result_letter, paper, result, outcome, own, f"Biên bản {basis}")
        paper.on_one_page(draw, smallest=11.5)

    return write


def _result_letter(
    paper: Stationery, result: StoredResult, outcome: StoredOutcome, sums: Sums, basis: str
) -> None:
    registration = outcome.registration
    paper.letterhead(result.published_at or result.computed_at)
    paper.window(registration.party, *references_of(registration))
    paper.own_title()
    paper.state_version(is_current=True)
    paper.paragraph(
        f"Căn cứ {basis}, {paper.site.organiser} trân trọng thông báo: "
        + _news(paper, result, outcome)
    )
    if told := list(explain_own_tie(paper.terms, result.figures, outcome)):
        paper.paragraph(" ".join(map(paper.say, told)))
    _bids(paper, outcome)
    if outcome.violations:
        paper.paragraph(
            f"Rất tiếc, theo Quy chế {paper.noun}, Quý nhà đầu tư không được hoàn trả "
            f"{wording.dong(outcome.forfeit)} tiền đặt cọc. "
            f"Lý do: {_why_forfeited(paper, outcome)}."
        )
    _money(paper, registration, sums)
    paper.signed_by_organiser(after=LETTER_CLOSING)


def _money(paper: Stationery, registration: Registration, sums: Sums) -> None:
    if sums.cost:
        paid = f" và {wording.dong(registration.paid)} đã thanh toán" if registration.paid else ""
        paper.paragraph(f"Tiền đặt cọc{paid} được trừ vào tiền mua {paper.goods}.")
    if told := list(money_news(sums, is_in_escrow=paper.offering.is_in_escrow)):
        paper.paragraph(" ".join(map(paper.say, told)))
    if sums.to_refund:
        _refund(paper, registration.party, sums.to_refund)
    if sums.is_billed(Movement.PAYMENT):
        opens = wording.moment(paper.offering.timetable[Step.PAYMENT_OPENS])
        paper.paragraph(
            f"Đề nghị Quý nhà đầu tư nộp số tiền còn lại từ {opens} đến hạn nêu dưới đây. Số "
            f"{paper.goods} không được thanh toán đúng hạn bị coi là từ chối mua và tiền đặt cọc "
            "tương ứng không được hoàn trả."
        )
    elif sums.due:
        paper.paragraph(
            "Số tiền Ban tổ chức đang giữ không đủ để thực hiện các nghĩa vụ nêu trên. Đề nghị Quý "
            "nhà đầu tư nộp bổ sung theo hướng dẫn dưới đây."
        )
    if bill := bill_for(registration, sums):
        paper.how_to_pay("Số tiền còn phải nộp", bill)


def _news(paper: Stationery, result: StoredResult, outcome: StoredOutcome) -> str:
    if not outcome.eligible:
        return (
            "Quý nhà đầu tư không tham dự do đã hủy đăng ký hoặc chưa nộp đủ tiền đặt cọc đúng hạn."
        )
    if result.figures.failure:
        return f"cuộc {paper.noun} không thành công. Lý do: {paper.say(result.figures.failure)}."
    if outcome.is_tied:
        return "chưa xác định được người mua; tiền đặt cọc của Quý nhà đầu tư được tạm giữ."
    if not outcome.shares:
        return paper.word(f"Quý nhà đầu tư không trúng giá trong cuộc {paper.noun} này.")
    return (
        f"Quý nhà đầu tư đã {paper.word('trúng giá')} và được mua "
        f"{paper.shares(outcome.shares)}, với tổng giá trị {wording.dong(outcome.amount)}."
    )


def _why_forfeited(paper: Stationery, outcome: StoredOutcome) -> str:
    registration, why = outcome.registration, paper.say(outcome.violations)
    if registration.disqualified:
        decision = latest_paper(paper.offering, PaperKind.DISQUALIFICATION, registration.id)
        cited = f" theo Quyết định số {decision.number}" if decision else ""
        return f"{why}{cited} ({registration.reason.rstrip('.')})"
    slip = live_slip(registration)
    defects = slip and slip.paper and slip.paper.defects
    return f"{why} ({paper.say(defects)})" if defects else why


def _bids(paper: Stationery, outcome: StoredOutcome) -> None:
    if not outcome.allotments:
        return
    paid = [Column("Giá mua", 5, RIGHT)] * (paper.terms.pricing is Pricing.UNIFORM)
    price, won = ("Giá", "được mua") if paper.terms.is_fixed else ("Giá đặt mua", "trúng")
    Table(
        paper,
        Column(f"{price} ({paper.price_unit})", align=RIGHT),
        Column(f"Số {paper.goods} đặt mua", 7 if paid else 9.5, RIGHT),
        Column(f"Số {paper.goods} {won}", 7 if paid else 9.5, RIGHT),
        *paid,
        Column("Thành tiền (đồng)", 10, RIGHT),
    ).draw(
        (*it[:3], *[it.one_price] * len(paid), paper.terms.cost_of(it.shares, it.price_paid))
        for it in outcome.allotments
    )
    if outcome.shares and (one_price := outcome.allotments[0].one_price):
        paper.paragraph(
            f"Mọi nhà đầu tư trúng giá đều mua theo cùng một giá là {paper.price(one_price)}. "
            "Thành tiền được tính theo giá này, không theo giá đặt mua."
        )
    for each in outcome.allotments:
        at = f"Tại mức giá {paper.price(each.price)}"
        if each.capped and outcome.registration.foreign:
            paper.paragraph(f"{at}, nhà đầu tư nước ngoài đã đạt giới hạn được mua.")
        if 0 < each.pool < each.demand:
            divided = ", nên được chia theo tỷ lệ khối lượng đặt mua" * (each.demand > each.bid)
            paper.paragraph(
                f"{at}, chỉ còn {paper.shares(each.pool)} cho {paper.shares(each.demand)} được đặt "
                f"mua{divided}."
            )


def _refund(paper: Stationery, party: Party, amount: int) -> None:
    paper.money("Số tiền được hoàn trả", amount)
    if party.bank_account:
        paper.bank_account(party)
    else:
        paper.paragraph("Đề nghị Quý nhà đầu tư liên hệ nơi đăng ký để khai tài khoản nhận tiền.")
