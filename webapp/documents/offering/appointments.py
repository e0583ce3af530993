"""The decision that establishes a sale's council and names its other members."""

from webapp.documents import wording
from webapp.documents.layout.outline import Column, Noted, Outline
from webapp.documents.layout.tables import Table
from webapp.documents.layout.type import CENTRE
from webapp.documents.stationery import Stationery
from webapp.rules.appointments import Capacity
from webapp.rules.roles import Role
from webapp.store.issued_papers import IssuedPaper
from webapp.store.offerings import Offering
from webapp.store.queries.offering.appointments import appointees

_CAPACITIES = {
    Capacity.CHAIR: "Chủ tịch",
    Capacity.OWNER: "Đại diện chủ sở hữu vốn",
    Capacity.ISSUER: "Đại diện doanh nghiệp",
    Capacity.ADVISER: "Đại diện tổ chức tư vấn",
    Capacity.ORGANISER: "Đại diện Ban tổ chức",
}


def appointment_decision(offering: Offering, issued: IssuedPaper | None = None) -> Outline:
    """Draw the decision as the appointments stand. Without `issued` it is marked as a draft."""
    paper = Stationery(offering, "Quyết định thành lập Hội đồng").describing()
    paper.numbered_or_draft(issued)
    about = f"Về việc thành lập {paper.council} và phân công nhiệm vụ"
    paper.begin_decision(about, f"Quy chế {paper.sale}")
    openings = {
        Role.COUNCIL: f"Thành lập {paper.council} của cuộc {paper.sale}",
        Role.VETTING: "Thành lập Hội đồng thẩm định năng lực nhà đầu tư",
        Role.CLERK: "Thành lập Tổ nhập phiếu",
        Role.OWNER: f"Ghi nhận người đại diện của {offering.owner} theo dõi cuộc {paper.noun}",
    }
    bodies = [body for body in openings if appointees(offering, body)]
    for number, body in enumerate(bodies, 1):
        paper.paragraph(f"Điều {number}. {openings[body]}, theo danh sách sau:")
        _members(paper, body)
    paper.paragraph(
        f"Điều {len(bodies) + 1}. Những người có tên trên thực hiện nhiệm vụ theo Quy chế, giữ bí "
        "mật giá đặt mua cho đến khi công bố kết quả và hết nhiệm vụ khi hồ sơ được bàn giao."
    )
    paper.signed_by_organiser(
        f"Điều {len(bodies) + 2}. Quyết định này có hiệu lực từ "
        f"{wording.moment(issued.issued_at) if issued else 'ngày ký'}{_replacing(issued)}./.",
        to=("Những người có tên trong Quyết định", offering.owner),
    )
    return paper.outline(issued.serial if issued else "")


def _members(paper: Stationery, body: Role) -> None:
    columns = Column("STT", 2.2, CENTRE), Column("Họ và tên, chức vụ"), Column("Đơn vị")
    Table(paper, *columns, Column("Tư cách", 10.5)).draw(
        (
            number,
            Noted(each.member.name, each.appointment.position),
            each.firm,
            paper.word(_capacity(each.appointment.capacity, body)),
        )
        for number, each in enumerate(appointees(paper.offering, body), 1)
    )


def _capacity(capacity: Capacity, body: Role) -> str:
    if body is Role.OWNER:
        return _CAPACITIES[Capacity.OWNER]
    return (
        "Tổ trưởng" if (capacity, body) == (Capacity.CHAIR, Role.CLERK) else _CAPACITIES[capacity]
    )


def _replacing(issued: IssuedPaper | None) -> str:
    earlier = issued and issued.replaced
    return f" và thay thế Quyết định số {earlier.number}" if earlier else ""
