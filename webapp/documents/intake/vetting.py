"""The vetting council's letter on each dossier, and its minutes."""

from webapp.documents import wording
from webapp.documents.intake.invitees import how_to_register
from webapp.documents.layout.outline import Column, Noted, Outline
from webapp.documents.layout.tables import Table
from webapp.documents.layout.type import CENTRE, Face
from webapp.documents.stationery import Stationery, recipients
from webapp.documents.wording import LETTER_CLOSING
from webapp.rules.timetable import Step
from webapp.store.base import every
from webapp.store.issued_papers import IssuedPaper
from webapp.store.offerings import Offering
from webapp.store.vetting import Dossier, DossierState
from webapp.vietnamese.codes import grouped


def vetting_letter(dossier: Dossier, issued: IssuedPaper | None = None) -> Outline:
    paper = Stationery(dossier.offering, "Thông báo kết quả thẩm định hồ sơ").describing()
    _vetting_letter(paper, dossier, issued)
    return paper.outline(dossier.reference)


def _vetting_letter(paper: Stationery, dossier: Dossier, issued: IssuedPaper | None) -> None:
    reference = grouped(dossier.reference)
    paper.numbered_head(issued, dossier.decided_at or paper.offering.now())
    paper.window(dossier.party, (wording.REFERENCE, reference))
    paper.own_title()
    paper.paragraph(
        f"Về hồ sơ năng lực của Quý nhà đầu tư nộp lúc {wording.moment(dossier.received_at)}, "
        "chúng tôi xin thông báo:"
    )
    if dossier.state is DossierState.APPROVED:
        paper.paragraph(f"Quý nhà đầu tư đủ điều kiện tham gia {paper.noun}.", Face.BOLD)
        paper.paragraph(dossier.reasons)
        how_to_register(paper, f"mã hồ sơ {reference}")
    elif dossier.state is DossierState.REFUSED:
        paper.paragraph(f"Quý nhà đầu tư không đủ điều kiện tham gia {paper.noun}.", Face.BOLD)
        paper.paragraph(f"Lý do: {dossier.reasons}")
        if lacking := _lacking(paper, dossier):
            paper.paragraph(f"Hồ sơ còn thiếu: {lacking}.")
    elif dossier.state is DossierState.SUPPLEMENT:
        due = wording.moment(dossier.deadline)
        paper.paragraph(f"Đề nghị Quý nhà đầu tư bổ sung hồ sơ chậm nhất {due}.", Face.BOLD)
        paper.paragraph(f"Nội dung cần bổ sung: {dossier.supplement_wanted}")
    else:
        paper.paragraph("Hồ sơ đã được tiếp nhận và đang được thẩm định.", Face.BOLD)
    paper.signatures(
        ("Đại diện Hội đồng thẩm định", wording.SIGN),
        after=LETTER_CLOSING,
        copies_to=recipients("Như trên"),
    )


def vetting_minutes(offering: Offering, members: str, issued: IssuedPaper) -> Outline:
    paper = Stationery(offering, "Biên bản thẩm định năng lực nhà đầu tư").describing()
    dossiers = every(Dossier.of(offering).order_by(Dossier.id))
    approved = sum(each.state is DossierState.APPROVED for each in dossiers)
    present = [*filter(None, members.splitlines())]
    paper.numbered_head(issued, offering.now())
    paper.own_title()
    paper.paragraph(
        f"Biên bản được lập lúc {wording.moment(issued.issued_at)} tại {paper.site.organiser}."
    )
    paper.heading("I. THÀNH PHẦN HỘI ĐỒNG THẨM ĐỊNH")
    for number, member in enumerate(present, 1):
        paper.paragraph(f"{number}. {member}")
    if not present:
        paper.fields(("Các thành viên", ""))
    paper.heading("II. KẾT QUẢ THẨM ĐỊNH")
    paper.paragraph(
        f"Đến {wording.moment(offering.timetable[Step.DOSSIERS_CLOSE])}, Hội đồng nhận được "
        f"{len(dossiers)} hồ sơ. Sau khi xem xét, có {approved} nhà đầu tư đủ năng lực và "
        f"{len(dossiers) - approved} nhà đầu tư không đủ năng lực tham gia {paper.noun}."
    )
    columns = Column("Nhà đầu tư"), Column("Giấy tờ trong hồ sơ"), Column("Kết luận và lý do")
    Table(paper, Column("STT", 2.4, CENTRE), *columns).draw(
        ((number, *_judged(paper, each)) for number, each in enumerate(dossiers, 1)), signed=True
    )
    paper.signatures(
        ("Các thành viên\nHội đồng thẩm định", wording.SIGN),
        after="Biên bản được lập thành 02 bản có giá trị như nhau và đã được Hội đồng thông qua./.",
        room=7,
        names=["; ".join(map(wording.name_in, present))],
    )
    return paper.outline()


def _lacking(paper: Stationery, dossier: Dossier) -> str:
    checked = dossier.checklist.items() if dossier.papers_seen is not None else ()
    return "; ".join(paper.say(each) for each, is_seen in checked if not is_seen)


def _judged(paper: Stationery, dossier: Dossier) -> tuple[Noted, Noted, Noted]:
    papers = f"Thiếu: {lacking}" if (lacking := _lacking(paper, dossier)) else "Đầy đủ"
    asked = dossier.supplement_wanted and f"Đã yêu cầu bổ sung: {dossier.supplement_wanted}"
    return (
        Noted(
            dossier.party.name,
            f"{dossier.party.id_number}; nộp {wording.moment(dossier.received_at)}",
        ),
        Noted("Không ghi nhận" if dossier.papers_seen is None else papers, asked),
        Noted(paper.say(dossier.state), dossier.reasons),
    )
