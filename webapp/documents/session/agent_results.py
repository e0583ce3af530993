"""An agent's part of a result, with what each of its investors must now pay or get back."""

from collections.abc import Iterator, Mapping, Sequence
from typing import Any

from webapp.documents import wording
from webapp.documents.document import Document
from webapp.documents.session import bids
from webapp.documents.stationery import Stationery
from webapp.documents.streams import of_agent
from webapp.rules.position.sums import Sums
from webapp.rules.timetable import Step
from webapp.store.queries.money.positions import sums_where
from webapp.store.registrations import Registration
from webapp.store.results import StoredResult
from webapp.store.site import Agent


def agent_results(result: StoredResult, agent: Agent) -> Document:
    paper = Stationery(result.offering, "Kết quả {} theo đại lý")
    paper.letterhead(result.published_at or result.computed_at)
    paper.own_title()
    paper.state_version(is_current=True)
    paper.addressed_to(agent.name)
    paper.failure(result.figures.failure)
    paper.heading("I. KẾT QUẢ CỦA CÁC NHÀ ĐẦU TƯ ĐĂNG KÝ TẠI ĐẠI LÝ")
    bids.every_bid(paper, agent.id)
    paper.heading("II. SỐ TIỀN PHẢI THANH TOÁN VÀ HOÀN TRẢ (ĐỒNG)")
    sums = sums_where(paper.offering, of_agent(agent.id))
    investors: list[Sequence[Any]] = [
        (*row, sums[number]) for *row, number in bids.by_code(paper, agent.id, Registration.id)
    ]
    paper.paragraph(
        f"Số liệu tính đến {wording.moment(paper.offering.now())}, sau các khoản đã nộp và đã "
        "hoàn trả."
    )
    bids.money_table(
        paper,
        [bids.DEPOSIT, f"Tiền mua {paper.goods}", bids.FORFEIT, "Tiền còn phải nộp", bids.REFUND],
        [(*row, own.cost, own.forfeit, own.to_pay, own.to_refund) for *row, own in investors],
        signed=True,
    )
    deadlines = _deadlines(paper, {code: own for code, *_, own in investors})
    told = [*deadlines] if result.figures.shares_sold else []
    paper.signed_by_organiser(
        " ".join(["Đề nghị đại lý thông báo kết quả đến từng nhà đầu tư.", *told])
    )
    return paper.document(agent.id)


def _deadlines(paper: Stationery, by_code: Mapping[int, Sums]) -> Iterator[str]:
    """State the sale's payment deadline, and name the investors who have another."""
    closes = paper.offering.timetable[Step.PAYMENT_CLOSES]
    yield f"Hạn thanh toán tiền mua {paper.goods} là {wording.moment(closes)}."
    for own in sorted({each.deadline for each in by_code.values() if each.deadline} - {closes}):
        codes = ", ".join(str(code) for code, each in by_code.items() if each.deadline == own)
        yield f"Riêng nhà đầu tư mã số {codes}: hạn thanh toán là {wording.moment(own)}."
