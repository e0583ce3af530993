"""What the organiser sends the owner and its agents once payments have closed."""

import sqlalchemy as sa

from webapp.documents import wording
from webapp.documents.document import Document
from webapp.documents.layout.outline import Column, Field, Noted, Outline
from webapp.documents.layout.tables import Table
from webapp.documents.layout.type import CENTRE, RIGHT
from webapp.documents.money import filings
from webapp.documents.outlined import as_file
from webapp.documents.session import bids
from webapp.documents.session.explanation import price_lines
from webapp.documents.stationery import Stationery
from webapp.documents.streams import rows_of, size_of
from webapp.messages import N_, Labelled, Refused
from webapp.rules.money.fees import Tariff
from webapp.rules.money.movements import WAIVERS, Movement
from webapp.rules.registrations import Status
from webapp.rules.settlement import NEGOTIATED_BELOW_PERCENT, NextStep, Settlement
from webapp.rules.stages import Stage
from webapp.store.base import db, every
from webapp.store.issued_papers import IssuedPaper, PaperKind
from webapp.store.money import LedgerEntry
from webapp.store.offerings import Offering
from webapp.store.parties import Party
from webapp.store.queries.money.balances import Balance, Books, books_of
from webapp.store.queries.offering.follow_on import next_step_of, placement_of
from webapp.store.registrations import Registration, Request
from webapp.store.results import FinalAccount, StoredOutcome, StoredResult
from webapp.store.site import Agent
from webapp.store.sittings import sittings_of
from webapp.store.slips import Slip, of_sitting, sealed_boxes
from webapp.store.vetting import Dossier
from webapp.vietnamese.codes import grouped
from webapp.vietnamese.dates import write_moment
from webapp.vietnamese.numbers import write_percent

_TRANSFERS = {
    Movement.FROM_AGENT: "Đại lý chuyển cho Ban tổ chức",
    Movement.TO_AGENT: "Ban tổ chức chuyển cho đại lý",
}
_WAIVERS = {Movement.WRITE_OFF: "Xóa nợ", Movement.HANDED_OVER: "Chuyển giao cho chủ sở hữu thu"}


class Report(Labelled):
    FINAL = "final", N_("Final report")
    UNSOLD = "unsold", N_("Notice of unsold shares")
    HAND_OVER = "hand-over", N_("Dossier hand-over list")
    DEPOSITORY = "depository", N_("Letter to the depository")
    COMMISSION = "commission", N_("Report to the securities commission")

    @property
    def issued_as(self) -> PaperKind | None:
        return {
            Report.UNSOLD: PaperKind.UNSOLD_NOTICE,
            Report.HAND_OVER: PaperKind.HAND_OVER,
            Report.DEPOSITORY: PaperKind.TO_DEPOSITORY,
            Report.COMMISSION: PaperKind.TO_COMMISSION,
        }.get(self)


def reports_on(result: StoredResult) -> list[Report]:
    """List the papers of a closed sale. A capital contribution is no security."""
    if not result.settlement:
        return []
    is_security = result.offering.conditions.goods.is_in_custody
    applies = {
        Report.DEPOSITORY: is_security and result.settlement.shares > 0,
        Report.COMMISSION: is_security,
    }
    return [each for each in Report if applies.get(each, True)]


def report_file(result: StoredResult, which: Report, ending: str) -> Document:
    return as_file(report(result, which), ending)


def report(result: StoredResult, which: Report, issued: IssuedPaper | None = None) -> Outline:
    if not result.settlement:
        raise Refused("Payments have not been closed yet.")
    unsold = "cuộc {} không thành công" if result.offering.failure else "số cổ phần không bán hết"
    title, body = {
        Report.FINAL: ("Báo cáo tổng hợp kết quả {}", _final),
        Report.UNSOLD: (f"Thông báo {unsold}", _unsold),
        Report.HAND_OVER: ("Biên bản bàn giao hồ sơ {}", _hand_over),
        Report.DEPOSITORY: ("Đề nghị chuyển quyền sở hữu", filings.to_the_depository),
        Report.COMMISSION: ("Báo cáo kết quả {}", filings.to_the_commission),
    }[which]
    paper = Stationery(result.offering, title).describing()
    paper.numbered_head(issued, paper.offering.now())
    paper.own_title()
    body(paper, result, result.settlement)
    return paper.outline()


def _shares(paper: Stationery, result: StoredResult, settled: Settlement) -> None:
    offered, sold = paper.terms.shares_offered, result.figures.shares_sold
    paper.failure(paper.offering.failure)
    counts = {
        f"Số {paper.goods} chào bán": offered,
        paper.word("Số cổ phần trúng giá"): sold,
        f"Số {paper.goods} đã được thanh toán": settled.shares,
        f"Số {paper.goods} không bán hết": offered - settled.shares,
        "– Do nhà đầu tư từ chối mua": settled.shares_refused,
        "– Do không được phân phối cho ai": offered - sold,
    }
    paper.facts(((label, paper.shares(count)) for label, count in counts.items()))


def _in_dong(sums: dict[str, int]) -> list[Field]:
    return [(label, wording.dong(amount)) for label, amount in sums.items()]


def _balance(paper: Stationery, balance: Balance) -> list[Field]:
    return _in_dong(
        {
            "Tổng số tiền nhà đầu tư đã nộp": balance.money_in,
            f"– Tiền mua {paper.goods}": balance.shares,
            "– Tiền đặt cọc không được hoàn trả": balance.forfeited,
            "– Đã hoàn trả nhà đầu tư": balance.refunded,
            "– Còn đang giữ": balance.held,
        }
        | _unless_zero(
            {
                "– Trừ: nhà đầu tư còn nợ": balance.owed,
                "– Trừ: nợ đã xóa hoặc chuyển giao cho chủ sở hữu": balance.waived,
            }
        )
    )


def _unless_zero(sums: dict[str, int]) -> dict[str, int]:
    return {label: amount for label, amount in sums.items() if amount}


def _final(paper: Stationery, result: StoredResult, settled: Settlement) -> None:
    books, terms = books_of(paper.offering), paper.terms
    paper.addressed_to(paper.offering.owner)
    paper.heading(f"I. KẾT QUẢ BÁN {paper.goods.upper()}")
    _shares(paper, result, settled)
    label, value = map(paper.say, price_lines(terms, result.figures)[-1])
    paper.facts([(paper.word("Giá khởi điểm"), paper.price(terms.floor)), (label, value)])
    paper.heading("II. TÌNH HÌNH THU, CHI")
    paper.facts(_balance(paper, books.balance))
    paper.money(
        paper.word("Tổng số tiền thuộc về chủ sở hữu vốn"), settled.amount + settled.forfeit
    )
    passed_on = {"– Đã chuyển": books.sent_to_owner, "– Còn phải chuyển": books.owed_to_owner}
    waived = {"– Nợ của nhà đầu tư đã xóa hoặc chuyển giao": books.waived_by_owner}
    if tariff := paper.offering.tariff:
        paper.facts(_in_dong(_unless_zero(waived)))
        _fee(paper, books, tariff)
        paper.facts(_in_dong(passed_on))
    else:
        paper.facts(_in_dong(passed_on | _unless_zero(waived)))
    _waived_debts(paper)
    paper.heading(
        paper.word("III. Nhà đầu tư trúng giá hoặc không được hoàn trả tiền đặt cọc").upper()
    )
    accounts = (
        bids.outcomes_of(paper, None)
        .join(FinalAccount, FinalAccount.registration_id == Registration.id)
        .where((StoredOutcome.shares > 0) | (FinalAccount.forfeit > 0))
    )
    sums = {
        f"Số {paper.goods} trúng": StoredOutcome.shares,
        f"Số {paper.goods} đã thanh toán": FinalAccount.shares,
        f"Tiền mua {paper.goods} (đồng)": FinalAccount.amount,
        "Tiền cọc không được hoàn trả (đồng)": FinalAccount.forfeit,
    }
    named = accounts.with_only_columns(Registration.code, Party.name, *sums.values())
    rows = db.session.execute(named.order_by(Registration.code)).all()
    placement = placement_of(paper.offering)
    bids.money_table(paper, list(sums), rows, signed=not placement)
    if placement:
        _placement(paper, settled, placement)
    paper.signed_by_organiser("Trân trọng báo cáo./.")


def _placement(paper: Stationery, settled: Settlement, placement: Offering) -> None:
    """Add what the placement sold, and the totals of the sale and its placement together."""
    paper.heading("IV. PHÂN PHỐI TIẾP VÀ TỔNG HỢP CẢ ĐỢT")
    if placement.stage is not Stage.CLOSED:
        paper.paragraph(
            "Đợt phân phối tiếp chưa chốt thanh toán, nên chưa được tính vào báo cáo này."
        )
        return
    bought = sa.select(Registration.code, Party.name, FinalAccount.shares, FinalAccount.amount)
    bought = bought.select_from(FinalAccount).join(Registration).join(Party)
    bought = bought.where(FinalAccount.offering_id == placement.id, FinalAccount.shares > 0)
    rows = db.session.execute(bought.order_by(Registration.code)).all()
    bids.money_table(paper, [f"Số {paper.goods} được phân phối", "Tiền mua (đồng)"], rows)
    shares = settled.shares + sum(row.shares for row in rows)
    totals = {
        f"Tổng số {paper.goods} đã bán, kể cả phân phối tiếp": paper.shares(shares),
        f"Số {paper.goods} còn lại": paper.shares(paper.terms.shares_offered - shares),
    }
    paper.facts(totals.items())
    paper.money("Tổng tiền bán", settled.amount + sum(row.amount for row in rows))


def _fee(paper: Stationery, books: Books, tariff: Tariff) -> None:
    limits = [f"{write_percent(tariff.rate)} giá trị bán được"] * bool(tariff.rate)
    limits += [f"tối thiểu {wording.dong(tariff.least)}"] * bool(tariff.least)
    limits += [f"tối đa {wording.dong(tariff.most or 0)}"] * (tariff.most is not None)
    paper.fields(("Mức phí", ", ".join(limits)))
    charged = {
        f"Phí tổ chức {paper.noun}": books.fee.fee,
        f"Thuế giá trị gia tăng ({write_percent(tariff.vat_rate)})": books.fee.vat,
        "Tổng phí và thuế, trong đó:": books.fee.total,
    }
    collected = {
        "– Khấu trừ vào tiền bán": books.fee_withheld,
        "– Thanh toán riêng theo hóa đơn": books.fee_invoiced,
    }
    paper.facts(_in_dong(charged | _unless_zero(collected)))
    paper.money(paper.word("Số tiền chuyển cho chủ sở hữu vốn"), books.net_to_owner)


def _waived_debts(paper: Stationery) -> None:
    """Name each debt that was written off, or that the owner must now collect."""
    closed = LedgerEntry.of(paper.offering).join(Registration).where(Registration.waived > 0)
    waivers = every(closed.where(LedgerEntry.movement.in_(WAIVERS)).order_by(LedgerEntry.id))
    if debts := {each.registration: each.movement for each in waivers if each.registration}:
        columns = (Column("Xử lý khoản nợ"), Column("Số tiền (đồng)", 10, RIGHT))
        Table(paper, bids.NAME, bids.ID_NUMBER, *columns).draw(
            (debtor.party.name, debtor.party.id_number, _WAIVERS[how], debtor.waived or 0)
            for debtor, how in debts.items()
        )


def _unsold(paper: Stationery, result: StoredResult, settled: Settlement) -> None:
    paper.addressed_to(paper.offering.owner)
    paper.paragraph(f"{paper.site.organiser} thông báo tình hình cuộc {paper.noun} như sau:")
    _shares(paper, result, settled)
    paper.facts(_in_dong({"Tiền đặt cọc không được hoàn trả": settled.forfeit}))
    paper.skip()
    paper.paragraph(paper.word(_proposal(paper, settled)))
    paper.signed_by_organiser("Trân trọng thông báo./.")


def _proposal(paper: Stationery, settled: Settlement) -> str:
    threshold = f"{NEGOTIATED_BELOW_PERCENT}% số cổ phần chào bán"
    refused = paper.shares(settled.shares_refused)
    match next_step_of(paper.offering):
        case NextStep.NONE:
            return "Toàn bộ số cổ phần chào bán đã được bán hết."
        case NextStep.NEGOTIATED:
            return (
                f"Số cổ phần bị từ chối mua dưới {threshold}. Đề nghị chủ sở hữu vốn xem xét bán "
                f"thỏa thuận {refused} này cho các nhà đầu tư đã tham dự, với giá không thấp hơn "
                f"{paper.price(settled.next_reserve_price)}."
            )
        case NextStep.REAUCTION:
            return (
                f"Số cổ phần bị từ chối mua từ {threshold} trở lên. Đề nghị chủ sở hữu vốn xem xét "
                f"tổ chức đấu giá tiếp {refused} này."
            )
        case NextStep.PLACEMENT:
            return (
                "Đề nghị chủ sở hữu vốn xem xét phân phối số cổ phần không bán hết cho người mua "
                f"do mình lựa chọn, với giá {paper.price(settled.next_reserve_price)}."
            )
        case NextStep.OFFERING:
            return "Đề nghị chủ sở hữu vốn xem xét chào bán cạnh tranh số cổ phần không bán hết."
        case NextStep.AGREEMENT:
            return "Chỉ có một nhà đầu tư tham gia. Đề nghị chủ sở hữu vốn xem xét bán thỏa thuận."
        case _:
            return "Đề nghị chủ sở hữu vốn xem xét, quyết định việc xử lý số cổ phần không bán hết."


def _hand_over(paper: Stationery, result: StoredResult, settled: Settlement) -> None:
    offering = paper.offering
    paper.fields(("Bên giao", paper.site.organiser))
    paper.fields(("Bên nhận", offering.owner))
    paper.heading("I. DANH MỤC HỒ SƠ")
    is_signed_for = Slip.signed_for_at.is_not(None)
    files = (
        sa.select(Registration.code, Party.name, Party.id_number, Registration.status, Slip.serial)
        .join_from(Registration, Party)
        .outerjoin(
            Slip,
            (Slip.registration_id == Registration.id) & is_signed_for & of_sitting(offering, None),
        )
        .where(Registration.offering_id == offering.id, Registration.code.is_not(None))
        .order_by(Registration.code)
    )
    items = {
        f"Biên bản xác định kết quả {paper.noun}": 1
        + sum(bool(each.opened_at) for each in sittings_of(offering)),
        "Hồ sơ năng lực của nhà đầu tư": size_of(Dossier.of(offering)),
        "Đơn đăng ký và giấy tờ kèm theo": size_of(files),
        "Các đơn đề nghị của nhà đầu tư": size_of(Request.of(offering)),
        f"Phong bì phiếu tham dự {paper.noun} đã ký nhận": size_of(files.where(Slip.id > 0)),
        "Phong bì phiếu lần hai đã ký nhận": size_of(
            Slip.of(offering).where(is_signed_for, Slip.sitting_id > 0)
        ),
        "Bảng kê hòm phiếu": size_of(sealed_boxes(offering)),
        f"Danh sách nhà đầu tư đã thanh toán tiền mua {paper.goods}": int(settled.shares > 0),
    }
    listed = [item for item in items.items() if item[1]]
    columns = (Column("Tài liệu"), Column("Số lượng", 6, RIGHT), Column("Thực nhận", 6))
    Table(paper, bids.NUMBER, *columns).draw(
        (number, *item, "") for number, item in enumerate(listed, 1)
    )
    paper.heading("II. HỒ SƠ CỦA TỪNG NHÀ ĐẦU TƯ")
    columns = (
        bids.NAME,
        bids.ID_NUMBER,
        Column("Ghi chú" if paper.terms.is_fixed else "Số phiếu đã nộp", 6, CENTRE),
    )
    Table(paper, bids.NUMBER, bids.CODE, *columns).draw(
        (
            (
                number,
                str(code),
                Noted(name, "Đã hủy đăng ký" if status is Status.CANCELLED else ""),
                id_number,
                grouped(serial or ""),
            )
            for number, (code, name, id_number, status, serial) in enumerate(rows_of(files), 1)
        ),
        signed=True,
    )
    paper.signatures(
        ("Đại diện bên giao", wording.SIGN_AND_SEAL),
        ("Đại diện bên nhận", wording.SIGN_AND_SEAL),
        after="Biên bản được lập thành 02 bản, mỗi bên giữ 01 bản./.",
    )


def agent_statement(offering: Offering, agent: Agent) -> Document:
    desk = books_of(offering).of_desk(agent.id)
    moved, net = desk.moved, desk.net_to_organiser
    paper = Stationery(offering, "Bảng đối chiếu thanh toán với đại lý")
    paper.letterhead(offering.now())
    paper.own_title()
    paper.agent(agent)
    paper.fields(("Số liệu tính đến", wording.moment(offering.now())))
    paper.heading("I. TIỀN CỦA CÁC NHÀ ĐẦU TƯ ĐĂNG KÝ TẠI ĐẠI LÝ")
    paper.facts(_balance(paper, desk.balance))
    paper.heading("II. TIỀN QUA TÀI KHOẢN CỦA ĐẠI LÝ")
    sums = {
        "(1) Thu tiền đặt cọc": moved[Movement.DEPOSIT],
        f"(2) Thu tiền mua {paper.goods}": moved[Movement.PAYMENT],
        f"(3) Nhận từ tổ chức {paper.noun}": moved[Movement.TO_AGENT],
        f"(4) Chuyển cho tổ chức {paper.noun}": moved[Movement.FROM_AGENT],
        "(5) Hoàn trả nhà đầu tư": moved[Movement.REFUND],
        "(6) Số dư = (1) + (2) + (3) − (4) − (5)": desk.cash,
        "(7) Phải hoàn trả cho nhà đầu tư": desk.to_refund,
    }
    if desk.commission.fee:
        sums["(8) Phí đại lý được hưởng"] = desk.commission.fee
        sums["(9) Thuế giá trị gia tăng của phí đại lý"] = desk.commission.vat
        sums["(10) Chênh lệch = (6) − (7) − (8) − (9)"] = net
    else:
        sums["(8) Chênh lệch = (6) − (7)"] = net
    paper.facts(_in_dong(sums))
    payer = "Đại lý còn phải chuyển" if net >= 0 else "Đại lý còn được nhận"
    paper.money(payer, abs(net))
    paper.heading("III. CÁC LẦN CHUYỂN TIỀN GIỮA HAI BÊN")
    _transfers(paper, agent)
    paper.signatures(
        (f"Đại diện\nđại lý {paper.noun}", wording.SIGN_AND_SEAL),
        (f"Đại diện\ntổ chức {paper.noun}", wording.SIGN_AND_SEAL),
    )
    return paper.document(agent.id)


def _transfers(paper: Stationery, agent: Agent) -> None:
    query = LedgerEntry.of(paper.offering).filter_by(agent_id=agent.id).order_by(LedgerEntry.id)
    if not (entries := every(query.where(LedgerEntry.movement.in_(_TRANSFERS)))):
        paper.paragraph("Chưa có.")
        return
    columns = (Column("Nội dung"), Column("Số tiền (đồng)", 10, RIGHT))
    Table(paper, Column("Thời điểm", 8.6, CENTRE), *columns).draw(
        (
            write_moment(entry.at),
            Noted(_TRANSFERS[entry.movement] + " (bút toán đảo)" * (entry.amount < 0), entry.note),
            entry.amount,
        )
        for entry in entries
    )
