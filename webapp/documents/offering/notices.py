"""A public notice, as a paper."""

from webapp.documents import wording
from webapp.documents.layout.outline import Outline
from webapp.documents.layout.type import CENTRE, Face
from webapp.documents.stationery import Stationery
from webapp.store.issued_papers import IssuedPaper
from webapp.store.offerings import Notice, NoticeKind


def notice_paper(notice: Notice, issued: IssuedPaper) -> Outline:
    paper = Stationery(notice.offering, "Thông báo").describing()
    paper.numbered_head(issued, notice.at)
    paper.own_title()
    if notice.kind is not NoticeKind.GENERAL:
        paper.line(f"V/v: {paper.say(notice.kind)}", Face.ITALIC, CENTRE)
    paper.paragraph(f"{paper.site.organiser} trân trọng thông báo:")
    paper.paragraph(notice.text)
    if notice.new_dates:
        paper.paragraph("Các mốc thời gian mới như sau:")
        paper.facts(
            ((paper.say(step), wording.moment(at)) for step, at in notice.new_dates.items())
        )
    paper.signed_by_organiser(wording.LETTER_CLOSING, to=("Các nhà đầu tư", notice.offering.owner))
    return paper.outline(issued.serial)
