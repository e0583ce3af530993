"""Result letters, addressed for a window envelope."""

from collections.abc import Collection, Iterable
from functools import partial

from webapp.documents import wording
from webapp.documents.document import Document
from webapp.documents.session.explanation import explain, refund_after
from webapp.documents.stationery import LETTER_TYPE_SIZE, Stationery, references_of
from webapp.documents.streams import each_of, size_of, with_code_in
from webapp.documents.wording import LETTER_CLOSING
from webapp.messages import Refused
from webapp.rules.timetable import Step
from webapp.store.offerings import Offering
from webapp.store.parties import Party
from webapp.store.queries.bills import bill_for
from webapp.store.queries.outcomes import ranked_outcomes
from webapp.store.registrations import Registration
from webapp.store.results import StoredOutcome, StoredResult, published_result


def result_letter(outcome: StoredOutcome) -> Document:
    return _result_letters(outcome.offering, [outcome]).document(outcome.registration.code)


def result_letters(offering: Offering, agent_id: int | None, codes: Collection[int]) -> Document:
    outcomes = (
        ranked_outcomes(offering, agent_id)
        .where(StoredOutcome.eligible, with_code_in(codes))
        .order_by(None)
        .order_by(Registration.code)
    )
    if not size_of(outcomes):
        raise Refused("No eligible investor has a code in this range.")
    return _result_letters(offering, each_of(outcomes)).document()


def _result_letters(offering: Offering, outcomes: Iterable[StoredOutcome]) -> Stationery:
    result = published_result(offering)
    if not result:
        raise Refused("The result has not been published yet.")
    paper = Stationery(offering, "Thông báo kết quả {}")
    for outcome in outcomes:
        paper.on_one_page(partial(_result_letter, paper, result, outcome), LETTER_TYPE_SIZE)
    return paper


def _result_letter(paper: Stationery, result: StoredResult, outcome: StoredOutcome) -> None:
    registration = outcome.registration
    paper.letterhead(result.published_at or result.computed_at)
    paper.window(registration.party, *references_of(registration))
    paper.own_title()
    paper.state_version(is_current=True)
    paper.fields(
        ("Đăng ký mua", paper.shares(registration.shares)),
        ("Được mua", paper.shares(outcome.shares)),
        ("Thành tiền", wording.dong(outcome.amount)),
    )
    paper.skip(0.3)
    *reasons, balance = map(paper.say, explain(outcome, result))
    paper.paragraph(" ".join(reasons))
    paper.paragraph(balance)
    if (refund := refund_after(outcome)) > 0:
        _refund(paper, registration.party, refund)
    if outcome.due and registration.paid and not outcome.offering.corrections:
        paper.paragraph(f"Quý nhà đầu tư đã thanh toán {wording.dong(registration.paid)}.")
    if bill := bill_for(registration, outcome):
        opens = wording.moment(paper.offering.timetable[Step.PAYMENT_OPENS])
        paper.paragraph(
            f"Tiền mua {paper.goods} được nhận từ {opens}. Số {paper.goods} không được thanh toán "
            "đúng hạn bị coi là từ chối mua và tiền đặt cọc tương ứng không được hoàn trả."
        )
        paper.how_to_pay("Số tiền còn phải nộp", bill)
    paper.signed_by_organiser(after=LETTER_CLOSING)


def _refund(paper: Stationery, party: Party, amount: int) -> None:
    paper.money("Số tiền được hoàn trả", amount)
    if party.bank_account:
        paper.bank_account(party)
    else:
        paper.paragraph("Đề nghị Quý nhà đầu tư liên hệ nơi đăng ký để khai tài khoản nhận tiền.")
