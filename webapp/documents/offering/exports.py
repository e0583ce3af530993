"""An offering's spreadsheets: registrations, slips, results, shareholders and messages."""

from collections.abc import Iterator, Sequence

import sqlalchemy as sa

from webapp.documents import wording
from webapp.documents.document import Document
from webapp.documents.intake.messages import messages_sheet
from webapp.documents.spreadsheets import Columns, Format, Sheet, selected_sheet
from webapp.documents.streams import Query, each_of, of_agent
from webapp.imports import columns
from webapp.imports.layouts import LAYOUTS, Kind
from webapp.messages import N_, Labelled, Refused
from webapp.rules.slip_states import SlipState
from webapp.rules.terms import Pricing
from webapp.store.offerings import Offering
from webapp.store.parties import Party
from webapp.store.queries.money.positions import sums_where
from webapp.store.queries.offering.follow_on import placement_of
from webapp.store.queries.offering.shareholders import LACKS_CUSTODY
from webapp.store.registrations import Registration
from webapp.store.results import FinalAccount, StoredOutcome, published_result
from webapp.store.site import Agent
from webapp.store.sittings import sittings_of
from webapp.store.slips import Box, Slip


class Export(Labelled):
    REGISTRATIONS = "registrations", N_("Registrations")
    SLIPS = "slips", N_("Slips")
    RESULTS = "results", N_("Results")
    SHAREHOLDERS = "shareholders", N_("Shareholder list")
    MESSAGES = "messages", N_("Short messages, for SMS or Zalo")


_INVESTOR: Columns = {
    columns.CODE.header: sa.cast(Registration.code, sa.Text),
    columns.NAME.header: Party.name,
    columns.ID_NUMBER.header: Party.id_number,
}
_HOLDINGS = columns.HOLDING, columns.RELATED_HOLDING
_PARTICULARS: Columns = {
    columns.ORGANISATION.header: sa.case((Party.organisation, "Tổ chức"), else_="Cá nhân"),
    columns.FOREIGN.header: sa.case((Party.foreign, "Nước ngoài"), else_="Trong nước"),
    **{
        column.header: getattr(Party, column.key)
        for column in LAYOUTS[Kind.REGISTRATIONS].columns
        if hasattr(Party, column.key)
        and column not in (columns.ORGANISATION, columns.FOREIGN, *_HOLDINGS)
    },
}
_AGENT: Columns = {"Đại lý": Agent.name}


def export(offering: Offering, which: Export, agent_id: int | None, format: Format) -> Document:
    if which in (Export.RESULTS, Export.SHAREHOLDERS) and not offering.is_published:
        raise Refused("The result has not been published yet.")
    placement = placement_of(offering) if which is Export.SHAREHOLDERS else None
    sales = [each.id for each in (offering, placement) if each]
    investors = (
        sa.select()
        .select_from(Registration)
        .join(Party, Registration.party)
        .outerjoin(Agent, Registration.agent)
        .where(Registration.offering_id.in_(sales), of_agent(agent_id))
        .order_by(Registration.offering_id, Registration.code.nulls_last(), Registration.id)
    )
    sheet = {
        Export.REGISTRATIONS: _registrations,
        Export.SLIPS: _slips,
        Export.RESULTS: _results,
        Export.SHAREHOLDERS: _shareholders,
        Export.MESSAGES: lambda *_: messages_sheet(offering, agent_id),
    }[which](offering, investors)
    word = offering.vocabulary._replace(method=None).word
    sheet = sheet._replace(title=word(sheet.title), headers=list(map(word, sheet.headers)))
    return sheet._replace(rehearsal=offering.rehearsal).written(format)


def _registrations(offering: Offering, investors: Query) -> Sheet:
    state = {
        columns.QUANTITY.header: Registration.lots,
        columns.DEPOSIT.header: Registration.deposit_paid,
        "Mức phải nộp": Registration.deposit_due,
        wording.REFERENCE: Registration.reference,
        "Trạng thái": Registration.status,
        "Tiếp nhận lúc": Registration.received_at,
    }
    if offering.conditions.asks_for_holdings:
        state |= {column.header: getattr(Party, column.key) for column in _HOLDINGS}
    return selected_sheet("Danh sách đăng ký", investors, _INVESTOR | _PARTICULARS | state | _AGENT)


def _slips(offering: Offering, investors: Query) -> Sheet:
    slips = (
        investors.join(Slip, Slip.registration_id == Registration.id)
        .outerjoin(Box, Slip.box)
        .order_by(Slip.id)
    )
    wanted = _INVESTOR | _AGENT
    wanted |= {
        "Số phiếu": Slip.serial,
        "Trạng thái": Slip.state,
        "Cấp lúc": Slip.issued_at,
        "Nhận lúc": Slip.signed_for_at,
        "Hình thức nộp": Slip.channel,
        "Hòm phiếu": Box.number,
    }
    if sittings_of(offering):
        wanted["Lần bỏ phiếu"] = sa.case((Slip.sitting_id.is_(None), 1), else_=2)
    if not offering.is_published:
        return selected_sheet("Danh sách phiếu", slips, wanted)
    is_public = Slip.sitting_id.is_(None) if offering.is_in_session else sa.true()
    opened = sa.case(((Slip.state == SlipState.CONFIRMED) & is_public, Slip.paper))
    sheet = selected_sheet("Danh sách phiếu", slips, wanted | {"Khiếm khuyết": opened})
    # A slip may hold more lines than the terms allow, and is shown as written.
    papers = each_of(slips.add_columns(opened))
    most = max((len(paper.lines) for paper in papers if paper), default=0)
    quantity = "Số lô đặt mua" if offering.terms.lot_size > 1 else "Số cổ phần đặt mua"
    headers = [*sheet.headers, *_numbered(most, "Giá đặt mua", quantity, "Giá bằng chữ")]
    rows = (
        (*row, paper and paper.defects, *_padded(paper.lines if paper else (), most))
        for *row, paper in sheet.rows
    )
    return sheet._replace(headers=headers, rows=rows)


def _results(offering: Offering, investors: Query) -> Sheet:
    wanted = _INVESTOR | _AGENT
    wanted |= {
        "Đủ điều kiện": sa.case((StoredOutcome.eligible, "Có"), else_="Không"),
        "Số cổ phần đăng ký": Registration.lots * offering.terms.lot_size,
        "Số cổ phần trúng": StoredOutcome.shares,
        "Tiền mua cổ phần": StoredOutcome.amount,
        "Tiền đặt cọc đã nộp": Registration.deposit_paid,
        "id": Registration.id,
        "violations": StoredOutcome.violations,
        "allotments": StoredOutcome.allotments,
    }
    outcomes = investors.join(StoredOutcome, StoredOutcome.registration_id == Registration.id)
    sheet = selected_sheet("Kết quả", outcomes.order_by(None).order_by(StoredOutcome.rank), wanted)
    most, sums = offering.terms.max_price_levels, sums_where(offering)
    bids = _numbered(most, "Giá đặt mua", "Số cổ phần đặt mua", "Số cổ phần trúng")
    result = published_result(offering)
    is_uniform = offering.terms.pricing is Pricing.UNIFORM
    one_price = [result.figures.lowest_price] if result and is_uniform else []

    def rows() -> Iterator[Sequence[object]]:
        for *row, number, violations, allotments in sheet.rows:
            own = sums[number]
            row += [own.forfeit, own.to_pay, own.to_refund, violations]
            yield [
                *row,
                *_padded(allotments, most),
                own.kept,
                own.refunded,
                own.deadline,
                *one_price,
            ]

    money = ["Tiền cọc không được hoàn trả", "Tiền còn phải nộp", "Tiền được hoàn trả", "Vi phạm"]
    since = ["Số cổ phần được mua", "Tiền đã hoàn trả", "Hạn thanh toán"]
    since += ["Giá mua"] * len(one_price)
    return sheet._replace(headers=[*sheet.headers[:-3], *money, *bids, *since], rows=rows())


def _numbered(lines: int, *headers: str) -> list[str]:
    return [f"{header} (lệnh {line})" for line in range(1, lines + 1) for header in headers]


def _padded(lines: Sequence[Sequence[object]], most: int) -> list[object]:
    """Put each line's first three cells in one row, padded with blanks up to `most` lines."""
    return [cell for line in lines for cell in line[:3]] + [None] * 3 * (most - len(lines))


def _shareholders(offering: Offering, investors: Query) -> Sheet:
    accounts = investors.join(FinalAccount, FinalAccount.registration_id == Registration.id)
    holding = {"Số cổ phần sở hữu": FinalAccount.shares, "Tiền mua cổ phần": FinalAccount.amount}
    wanted = _INVESTOR | _PARTICULARS | holding | _AGENT
    if placement_of(offering):
        is_own = Registration.offering_id == offering.id
        wanted["Đợt"] = sa.case((is_own, "Chào bán"), else_="Phân phối tiếp")
    if offering.conditions.goods.is_in_custody:
        wanted["Cảnh báo"] = sa.case((LACKS_CUSTODY, "Chưa có tài khoản lưu ký"), else_="")
    return selected_sheet("Danh sách cổ đông", accounts.where(FinalAccount.shares > 0), wanted)
