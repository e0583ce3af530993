"""What a closed sale's letter to the depository and report to the securities commission say."""

from webapp.documents import wording
from webapp.documents.offering.announcing import numbered_facts
from webapp.documents.session.explanation import price_lines
from webapp.documents.stationery import Stationery
from webapp.rules.settlement import Settlement
from webapp.rules.terms import divide_up
from webapp.store.issued_papers import PaperKind, latest_paper
from webapp.store.queries.offering.shareholders import Buyers, buyers_by_kind
from webapp.store.results import StoredResult
from webapp.vietnamese.numbers import write_number


def _company(paper: Stationery) -> list[tuple[str, object]]:
    offering, profile = paper.offering, paper.offering.profile
    held = offering.opened_at and wording.long_date(offering.opened_at)
    minutes = latest_paper(offering, PaperKind.MINUTES)
    return [
        ("Doanh nghiệp", offering.company),
        ("Địa chỉ", profile.company_address),
        ("Mã chứng khoán", profile.ticker),
        ("Giấy chứng nhận đăng ký chào bán số", profile.certificate),
        ("Bên bán", offering.owner),
        ("Phương thức", paper.say(paper.terms.kind)),
        ("Ngày tổ chức", held and held.removeprefix("ngày ")),
        ("Biên bản số", minutes and minutes.number),
    ]


def _prices(paper: Stationery, result: StoredResult) -> list[tuple[str, object]]:
    return [(paper.say(a), paper.say(b)) for a, b in price_lines(paper.terms, result.figures)]


def _bought(paper: Stationery, buyers: Buyers) -> str:
    return f"{write_number(buyers.number)} nhà đầu tư, {paper.shares(buyers.shares)}"


def _paid_for(paper: Stationery, settled: Settlement) -> list[tuple[str, object]]:
    buyers, average = buyers_by_kind(paper.offering), None
    if settled.shares:  # rounded half up, as the result's own average is
        average = divide_up(2 * settled.amount * paper.terms.shares_priced // settled.shares, 2)
    return [
        ("Đã được thanh toán", _bought(paper, buyers.everybody)),
        ("Trong đó, tổ chức", settled.shares and _bought(paper, buyers.organisations)),
        ("Trong đó, nhà đầu tư nước ngoài", settled.shares and _bought(paper, buyers.foreigners)),
        ("Tổng giá trị đã thanh toán", wording.dong(settled.amount)),
        ("Giá thanh toán bình quân", average and paper.price(average)),
    ]


def to_the_depository(paper: Stationery, result: StoredResult, settled: Settlement) -> None:
    paper.addressed_to("Tổng công ty Lưu ký và Bù trừ chứng khoán Việt Nam")
    paper.paragraph(
        f"{paper.site.organiser} đã chốt thanh toán cuộc {paper.noun} {paper.whose_goods}, với "
        "kết quả như sau:"
    )
    numbered_facts(
        paper, [*_company(paper), _prices(paper, result)[-1], *_paid_for(paper, settled)]
    )
    paper.paragraph(
        f"Đề nghị Quý Tổng công ty đăng ký, chuyển quyền sở hữu số {paper.goods} trên cho các nhà "
        "đầu tư theo danh sách gửi kèm, trong đó ghi giấy tờ, tài khoản lưu ký và số lượng của "
        "từng người mua."
    )
    paper.signed_by_organiser("Trân trọng./.", to=("Như trên", paper.offering.owner))


def to_the_commission(paper: Stationery, result: StoredResult, settled: Settlement) -> None:
    figures, terms = result.figures, paper.terms
    paper.addressed_to("Ủy ban Chứng khoán Nhà nước")
    paper.heading("I. THÔNG TIN CHUNG")
    offer = [
        ("Số lượng chào bán", paper.shares(terms.shares_offered)),
        ("Giá khởi điểm", paper.price(terms.floor)),
    ]
    numbered_facts(paper, [*_company(paper), *offer])
    paper.heading("II. KẾT QUẢ")
    paper.failure(paper.offering.failure)
    facts = [
        ("Nhà đầu tư đủ điều kiện", write_number(figures.organisations + figures.individuals)),
        ("Khối lượng đăng ký mua", paper.shares(figures.shares_registered)),
        ("Khối lượng trúng", paper.shares(figures.shares_sold)),
        *(_prices(paper, result) if figures.shares_sold else []),
        *_paid_for(paper, settled),
        ("Khối lượng bị từ chối mua", paper.shares(settled.shares_refused)),
        ("Khối lượng không bán hết", paper.shares(terms.shares_offered - settled.shares)),
        ("Tiền đặt cọc không được hoàn trả", wording.dong(settled.forfeit)),
    ]
    numbered_facts(paper, facts)
    paper.signed_by_organiser(
        f"{paper.site.organiser} trân trọng báo cáo kết quả cuộc {paper.sale}./.",
        to=("Như trên", paper.offering.owner),
    )
