"""The public notice of a result. It names no investor."""

from webapp.documents import wording
from webapp.documents.layout.outline import Column, Outline
from webapp.documents.layout.tables import Table
from webapp.documents.layout.type import RIGHT, Face
from webapp.documents.session.explanation import explain_ties, notice_lines
from webapp.documents.stationery import Stationery
from webapp.rules.figures import Figures, Level
from webapp.rules.timetable import Step
from webapp.store.issued_papers import IssuedPaper
from webapp.store.queries.session.turnout import is_not_held
from webapp.store.results import StoredResult
from webapp.vietnamese.numbers import write_number
from webapp.vietnamese.words import write_dong

MOST_LEVELS = 200  # anyone may ask for this paper, and it is drawn while they wait


def result_notice(
    result: StoredResult, issued: IssuedPaper | None = None, *, is_current: bool = True
) -> Outline:
    about = "về việc không tổ chức" if is_not_held(result) else "kết quả"
    paper = Stationery(result.offering, f"Thông báo {about} {{}}").describing()
    _notice(paper, result, issued, is_current)
    return paper.outline()


def _notice(
    paper: Stationery, result: StoredResult, issued: IssuedPaper | None, is_current: bool
) -> None:
    paper.numbered_head(issued, result.published_at or result.computed_at)
    paper.own_title()
    paper.state_version(is_current=is_current)
    (_not_held if is_not_held(result) else _figures)(paper, result)
    paper.signed_by_organiser(wording.LETTER_CLOSING, to=("Các nhà đầu tư", result.offering.owner))


def _not_held(paper: Stationery, result: StoredResult) -> None:
    planned = wording.long_date(result.offering.timetable[Step.SESSION])
    paper.paragraph(
        f"{paper.site.organiser} thông báo không tổ chức cuộc {paper.noun} "
        f"{paper.shares(paper.terms.shares_offered)} dự kiến vào {planned} đối với "
        f"{paper.whose_goods}."
    )
    paper.paragraph(f"Lý do: {paper.say(result.figures.failure)}.", Face.BOLD)
    if forfeit := result.figures.forfeit:
        paper.paragraph(
            f"Tiền đặt cọc không được hoàn trả theo Quy chế {paper.noun}: {wording.dong(forfeit)}. "
            "Số tiền đặt cọc còn lại (nếu có) được hoàn trả cho nhà đầu tư."
        )
    else:
        paper.paragraph("Tiền đặt cọc đã nộp (nếu có) được hoàn trả toàn bộ cho nhà đầu tư.")


def _figures(paper: Stationery, result: StoredResult) -> None:
    offering, figures = result.offering, result.figures
    held = wording.long_date(offering.opened_at or offering.timetable[Step.SESSION])
    paper.paragraph(
        f"{paper.site.organiser} thông báo kết quả cuộc {paper.noun} {held} đối với "
        f"{paper.whose_goods} như sau:"
    )
    paper.failure(figures.failure)
    if figures.ties:
        paper.paragraph(" ".join(map(paper.say, explain_ties(paper.terms, figures))))
    lines = notice_lines(result)
    paper.facts(((paper.say(label), paper.say(value)) for label, value in lines))
    if figures.amount:
        paper.line(f"Tổng giá trị bằng chữ: {write_dong(figures.amount)}.", Face.ITALIC)
    if figures.levels and not paper.terms.is_fixed:
        _levels(paper, figures)


def _levels(paper: Stationery, figures: Figures) -> None:
    shown, rest = figures.levels[:MOST_LEVELS], figures.levels[MOST_LEVELS:]
    others = [_summed(f"{write_number(len(rest))} mức giá thấp hơn", rest)] if rest else []
    paper.heading("Khối lượng đặt mua hợp lệ theo từng mức giá")
    Table(
        paper,
        Column(f"Mức giá ({paper.price_unit})", align=RIGHT),
        Column("Số lệnh", 6, RIGHT),
        Column(f"Số {paper.goods} đặt mua", 10, RIGHT),
        Column(f"Số {paper.goods} trúng", 10, RIGHT),
    ).draw([*shown, *others], total=_summed("Tổng cộng", figures.levels), signed=True)


def _summed(label: str, levels: tuple[Level, ...]) -> tuple[str, int, int, int]:
    _, bids, demand, sold = map(sum, zip(*levels, strict=True))
    return label, bids, demand, sold
