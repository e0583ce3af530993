"""The notices before a session: of the sale, to and of its agents, and of the registrations."""

from collections.abc import Iterable, Mapping

from webapp.documents import wording
from webapp.documents.layout.outline import Column, Noted, Outline
from webapp.documents.layout.tables import Table
from webapp.documents.layout.type import CENTRE, RIGHT
from webapp.documents.offering.regulation.fields import SaleFields
from webapp.documents.offering.regulation.papers import cited
from webapp.documents.stationery import Stationery
from webapp.rules.terms import Goods, Pricing
from webapp.rules.timetable import Step
from webapp.store.issued_papers import IssuedPaper, PaperKind, latest_paper
from webapp.store.offerings import Offering
from webapp.store.site import HasBankAccount


def numbered_facts(paper: Stationery, facts: Iterable[tuple[str, object]]) -> None:
    """Print a numbered line for each label whose value is given."""
    for number, (label, value) in enumerate((each for each in facts if each[1]), 1):
        paper.fields((f"{number}. {paper.word(label)}", str(value)))


def say_what_it_replaces(paper: Stationery, issued: IssuedPaper | None) -> None:
    if issued and (earlier := issued.replaced):
        paper.paragraph(f"Thông báo này thay thế Thông báo số {earlier.number}.")


def sale_notice(offering: Offering, issued: IssuedPaper | None = None) -> Outline:
    paper = Stationery(offering, "Thông báo {}").describing()
    paper.numbered_or_draft(issued)
    paper.own_title()
    paper.paragraph(
        f"{paper.site.organiser} trân trọng thông báo việc {paper.noun} {paper.whose_goods} "
        "như sau:"
    )
    numbered_facts(paper, _of_the_sale(paper))
    paper.heading("Nơi đăng ký và nộp tiền")
    draw_desks(paper, ("STT", "Đơn vị, địa chỉ", "Tài khoản nhận tiền đặt cọc"))
    own = None if offering.own_regulation else latest_paper(offering, PaperKind.REGULATION)
    source = f" ban hành kèm theo {cited(own)}" if own else ""
    say_what_it_replaces(paper, issued)
    paper.signed_by_organiser(
        f"Đề nghị nhà đầu tư đọc kỹ Quy chế {paper.noun}{source} trước khi đăng ký./.",
        to=("Các nhà đầu tư", offering.owner),
    )
    return paper.outline(issued.serial if issued else "")


def _of_the_sale(paper: Stationery) -> list[tuple[str, object]]:
    offering, terms, fields = paper.offering, paper.terms, SaleFields.of(paper)
    its, is_rights = fields.terms | fields.details, offering.conditions.goods is Goods.RIGHTS
    basis = paper.word("giá trị đăng ký theo giá khởi điểm")
    refunds = "chấm dứt phong tỏa" if offering.conditions.escrow else "công bố kết quả"
    quantities = f"từ {its['khối lượng tối thiểu']} đến {its['khối lượng tối đa']}"
    return [
        ("Tên doanh nghiệp", offering.company),
        ("Địa chỉ", its["địa chỉ doanh nghiệp"]),
        ("Ngành nghề kinh doanh chính", its["ngành nghề"]),
        ("Mã chứng khoán", its["mã chứng khoán"]),
        ("Vốn điều lệ", its["vốn điều lệ"]),
        ("Giấy chứng nhận đăng ký chào bán", its["giấy chứng nhận chào bán"]),
        ("Bên bán", offering.owner),
        ("Tổ chức tư vấn", its["tổ chức tư vấn"]),
        ("Phương thức", paper.say(terms.kind)),
        (f"Loại {paper.goods}", its["loại chứng khoán"]),
        ("Số lượng chào bán", paper.shares(terms.shares_offered)),
        ("Mỗi lô", terms.lot_size > 1 and its["quy mô lô"]),
        ("Mệnh giá", not is_rights and its["mệnh giá"]),
        ("Tỷ lệ thực hiện quyền", is_rights and its["tỷ lệ thực hiện quyền"]),
        ("Giá mua mỗi cổ phiếu mới", is_rights and its["giá thực hiện quyền"]),
        ("Giá khởi điểm", paper.price(terms.floor)),
        ("Bước giá", not terms.is_fixed and its["bước giá"]),
        ("Giá mua", terms.pricing is Pricing.UNIFORM and paper.say(terms.pricing)),
        ("Khối lượng đăng ký", not terms.is_one_lot and quantities),
        ("Bước khối lượng", not terms.is_one_lot and its["bước khối lượng"]),
        ("Nhà đầu tư nước ngoài được mua tối đa", its["giới hạn nước ngoài"]),
        ("Đối tượng tham gia", paper.say(offering.conditions.admission)),
        ("Một cá nhân được sở hữu tối đa", its["giới hạn của cá nhân"]),
        ("Một tổ chức được sở hữu tối đa", its["giới hạn của tổ chức"]),
        ("Một nhóm người có liên quan được sở hữu tối đa", its["giới hạn của nhóm"]),
        ("Tiền đặt cọc", f"{its['tỷ lệ đặt cọc']} {basis}"),
        ("Hạn nộp hồ sơ năng lực", its["hạn nộp hồ sơ năng lực"]),
        ("Đăng ký và đặt cọc", f"từ {its['thời điểm mở đăng ký']} đến {its['hạn đăng ký']}"),
        ("Hạn nộp phiếu trực tiếp", its["hạn nộp phiếu"]),
        ("Hạn nhận phiếu qua bưu điện", its["hạn gửi phiếu qua bưu điện"]),
        ("Hạn gửi phiếu điện tử", its["hạn gửi phiếu điện tử"]),
        ("Người giữ khóa hòm phiếu điện tử", "; ".join(its["những người giữ khóa"] or ())),
        ("Số khóa cần có để mở", its["số khóa cần có"]),
        ("Mã nhận dạng khóa biên nhận", "; ".join(its["mã khóa biên nhận"] or ())),
        ("Thời gian tổ chức", its["thời điểm mở phiên"]),
        ("Địa điểm tổ chức", offering.venue),
        ("Nộp tiền mua", f"từ {its['thời điểm mở thanh toán']} đến {its['hạn thanh toán']}"),
        ("Hoàn trả tiền đặt cọc", f"từ khi {refunds}, dự kiến đến hết {its['ngày hoàn trả']}"),
    ]


def draw_desks(paper: Stationery, titles: tuple[str, str, str], *, with_own: bool = True) -> None:
    """Draw the table of desks, with their addresses and accounts."""
    offering, site = paper.offering, paper.site
    own = [(site.organiser, site.address, offering)] * (with_own and offering.has_own_desk)
    agents = [
        (f"{it.name} ({it.code})" if it.code else it.name, "; ".join(it.branches.splitlines()), it)
        for it in offering.agents
    ]
    desks: list[tuple[str, str, HasBankAccount]] = [*own, *agents]
    Table(paper, Column(titles[0], 2.2, CENTRE), Column(titles[1]), Column(titles[2])).draw(
        (number, Noted(name, at), Noted(f"{it.bank_account} {it.bank_name}", it.account_holder))
        for number, (name, at, it) in enumerate(desks, 1)
    )


def agents_notice(offering: Offering, issued: IssuedPaper | None = None) -> Outline:
    """Describe the call for agents, with the list of those that have been appointed so far."""
    paper = Stationery(offering, "Thông báo về đại lý {}").describing()
    paper.numbered_or_draft(issued)
    paper.own_title()
    paper.addressed_to("Các công ty chứng khoán")
    paper.paragraph(
        f"{paper.site.organiser} mời các công ty chứng khoán đăng ký làm đại lý của cuộc "
        f"{paper.noun} {paper.whose_goods}, với các nội dung chính sau:"
    )
    opens, closes, session = (
        wording.moment(offering.timetable[step])
        for step in (Step.REGISTRATION_OPENS, Step.REGISTRATION_CLOSES, Step.SESSION)
    )
    apply_by, site = offering.profile.agents_by, paper.site
    facts = [
        ("Số lượng chào bán", paper.shares(paper.terms.shares_offered)),
        ("Giá khởi điểm", paper.price(paper.terms.floor)),
        ("Thời gian nhà đầu tư đăng ký", f"từ {opens} đến {closes}"),
        ("Thời gian tổ chức", session),
        ("Hạn đăng ký làm đại lý", apply_by and wording.moment(apply_by)),
        ("Nơi nhận đăng ký", ", ".join(filter(None, [site.organiser, site.address, site.phone]))),
    ]
    numbered_facts(paper, facts)
    paper.paragraph(
        "Đại lý ký hợp đồng với Ban tổ chức; nhận đăng ký và tiền của nhà đầu tư; báo kết "
        f"quả và hoàn trả tiền theo Quy chế {paper.noun}."
    )
    if offering.agent_ids:
        paper.heading("Danh sách đại lý")
        draw_desks(paper, ("STT", "Đại lý, địa chỉ", "Tài khoản"), with_own=False)
    say_what_it_replaces(paper, issued)
    paper.signed_by_organiser(wording.LETTER_CLOSING, to=("Như trên", offering.owner))
    return paper.outline(issued.serial if issued else "")


def totals_notice(offering: Offering, totals: Mapping[str, int], issued: IssuedPaper) -> Outline:
    paper = Stationery(offering, "Thông báo tình hình đăng ký {}").describing()
    paper.numbered_head(issued, issued.issued_at)
    paper.own_title()
    paper.paragraph(
        f"Hết thời hạn đăng ký, {paper.site.organiser} thông báo số nhà đầu tư đủ điều kiện tham "
        f"gia cuộc {paper.noun} {paper.shares(paper.terms.shares_offered)} như sau:"
    )
    rows = [
        (label, totals[f"{kind}s"], totals[f"{kind}_shares"])
        for label, kind in (("Tổ chức", "organisation"), ("Cá nhân", "individual"))
    ]
    columns = Column("Số nhà đầu tư", 8, RIGHT), Column(f"Số {paper.goods} đăng ký mua", 12, RIGHT)
    total = "Tổng cộng", sum(row[1] for row in rows), sum(row[2] for row in rows)
    Table(paper, Column("Loại nhà đầu tư"), *columns).draw(rows, total)
    paper.fields(("Thời gian tổ chức dự kiến", wording.moment(offering.timetable[Step.SESSION])))
    say_what_it_replaces(paper, issued)
    paper.signed_by_organiser(wording.LETTER_CLOSING, to=("Các nhà đầu tư", offering.owner))
    return paper.outline(issued.serial)
