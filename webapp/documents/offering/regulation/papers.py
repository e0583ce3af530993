"""The regulation as a paper: with its issuing decision, as a consolidated text, and in brief."""

from collections.abc import Sequence
from functools import partial

from webapp.documents import wording
from webapp.documents.document import Document
from webapp.documents.intake.bilingual import SignedPaper
from webapp.documents.intake.investor_forms import draw_blank
from webapp.documents.intake.slips import draw_specimen
from webapp.documents.layout.outline import Outline
from webapp.documents.layout.type import CENTRE, RIGHT, Face
from webapp.documents.offering.regulation.composing import Regulation
from webapp.documents.offering.regulation.fields import appendices_of
from webapp.documents.stationery import Stationery
from webapp.store.issued_papers import IssuedPaper
from webapp.store.offerings import Offering

_ROMAN = ("I", "II", "III", "IV", "V", "VI", "VII", "VIII")
_FOR_THE_LAWYER = (
    "Dự thảo do hệ thống soạn từ các điều kiện chào bán, không phải ý kiến pháp lý. Bộ phận pháp "
    "chế của đơn vị tổ chức phải đọc và đối chiếu với quy định hiện hành trước khi ban hành."
)


def subject_of(paper: Stationery) -> str:
    """Return what the regulation is called after the words `Quy chế`."""
    by_lot = " theo lô" * (paper.terms.lot_size > 1)
    return f"{paper.noun} {paper.whose_goods}".replace(paper.goods, paper.goods + by_lot, 1)


def cited(paper: IssuedPaper) -> str:
    return f"Quyết định số {paper.number} {wording.long_date(paper.issued_at)}"


def regulation(offering: Offering, issued: IssuedPaper | None = None) -> Outline:
    """Describe the issuing decision, the regulation and its forms, as a draft or as issued."""
    paper = SignedPaper(offering, "Quy chế {}").describing()
    paper.numbered_or_draft(issued)
    if issued is None:
        paper.paragraph(_FOR_THE_LAWYER, Face.ITALIC)
    paper.begin_decision(f"Về việc ban hành Quy chế {subject_of(paper)}")
    paper.paragraph(f"Điều 1. Ban hành kèm theo Quyết định này Quy chế {subject_of(paper)}.")
    paper.paragraph("Điều 2. Quyết định này có hiệu lực kể từ ngày ký.")
    paper.signed_by_organiser(
        f"Điều 3. Ban tổ chức, {paper.council}, các nhà đầu tư và các tổ chức, cá nhân có liên "
        "quan chịu trách nhiệm thi hành Quyết định này./.",
        to=("Như Điều 3", offering.owner),
    )
    paper.end_paper()
    paper.letterhead(issued.issued_at if issued else None)
    decision = cited(issued) if issued else "Quyết định số …… ngày …… tháng …… năm ……"
    return _text(paper, f"Ban hành kèm theo {decision} của {paper.site.organiser}")


def consolidated(
    original: IssuedPaper, amendments: Sequence[IssuedPaper], issued: IssuedPaper
) -> Outline:
    paper = SignedPaper(original.offering, "Quy chế {} hợp nhất").describing()
    paper.numbered_head(issued, issued.issued_at)
    paper.line("VĂN BẢN HỢP NHẤT", Face.BOLD, CENTRE)
    amended = "; ".join(map(cited, amendments))
    return _text(paper, f"Ban hành kèm theo {cited(original)}, được sửa đổi bởi {amended}")


def _text(paper: SignedPaper, source: str) -> Outline:
    name, chapters = paper.name, list[str]()
    paper.title("Quy chế", subject_of(paper)[0].upper() + subject_of(paper)[1:])
    paper.line(f"({source})", Face.ITALIC, CENTRE)
    articles, forms = Regulation(paper.offering).articles, appendices_of(paper.offering).values()
    for article in articles:
        if article.slot.chapter not in chapters:
            paper.chapter(f"Chương {_ROMAN[len(chapters)]}", article.slot.chapter)
            chapters.append(article.slot.chapter)
        paper.article(article.slot.key, article.heading)
        for line in article.lines:
            paper.paragraph(line)
    ending = (
        f"Quy chế này gồm {len(chapters)} chương, {len(articles)} điều và {len(forms)} phụ lục./."
    )
    paper.signed_by_organiser(ending, to=())
    paper.end_paper()
    for number, form in enumerate(forms, 1):
        label = partial(paper.line, f"Phụ lục số {number:02}", Face.BOLD, RIGHT)
        if form:
            draw_blank(paper, form, label)
        else:
            draw_specimen(paper, label)
    paper.name = name
    return paper.outline()


def checklist(offering: Offering) -> Document:
    """Draw the site's terms and readings on one page, to check an own regulation against."""
    paper = Stationery(offering, "Bảng đối chiếu với quy chế")
    parts = Regulation(offering, "checklist").articles

    def draw() -> None:
        paper.own_title()
        for part in parts:
            paper.line(part.title, Face.BOLD)
            for line in part.lines:
                paper.line(line)

    paper.on_one_page(draw, smallest=7)
    return paper.document()
