"""Large invented sales. What is not being measured is written in bulk, under the journal."""

import random
from io import BytesIO
from typing import TypeVar

import sqlalchemy as sa
from xlsxwriter import Workbook

from webapp.actions.acts import OPERATOR, perform
from webapp.actions.intake.investor_keys import hash_key
from webapp.actions.offering import timetable
from webapp.actions.permits import Act
from webapp.actions.site import staff
from webapp.actions.site.passwords import hash_password
from webapp.demo import cast
from webapp.demo.play import Rehearsal
from webapp.rules.presets import PRESETS
from webapp.rules.record import Investor, Line, Paper, Record
from webapp.rules.roles import Role
from webapp.rules.slip_states import SlipState
from webapp.rules.terms import SaleKind
from webapp.rules.timetable import Step
from webapp.store.base import db, mapping
from webapp.store.bulk import insert_many, set_many, update_many
from webapp.store.queries.session.tallies import RATE_WINDOW
from webapp.store.registrations import Registration
from webapp.store.slips import Channel, Entry, Slip
from webapp.vietnamese.dates import write_moment

R = TypeVar("R", bound=Rehearsal)
TERMS = PRESETS[SaleKind.PUBLIC].terms
CLERKS = [f"bench{number}" for number in range(40)]
KEY = "1234567890123456"  # every investor's


def bidder(code: int) -> Investor:
    chance = random.Random(code)
    lots, price = 100 * chance.randint(1, 50), TERMS.floor + 100 * chance.randrange(200)
    return Investor(code, lots, TERMS.deposit_for(lots), Paper((Line(price, lots),)))


def record_of(investors: int) -> Record:
    return Record(TERMS, [bidder(code) for code in range(1, investors + 1)])


def registration_list(investors: int, *, with_deposits: bool = True) -> bytes:
    header = (
        "Tên nhà đầu tư,Số CCCD,Ngày cấp,Nơi cấp,Địa chỉ,"
        "Điện thoại,Số tài khoản,Ngân hàng,Số lượng đăng ký,Tiền đặt cọc"
    )
    with Workbook(saved := BytesIO()) as workbook:
        sheet = workbook.add_worksheet()
        sheet.write_row(0, 0, header.split(","))
        for code, lots, deposit, *_ in record_of(investors).investors:
            who = cast.investor(code)
            identity = who.name, who.id_number, "13/04/2021", who.id_issued_by, who.address
            bank = who.bank_account, who.bank_name
            sheet.write_row(code, 0, (*identity, who.phone, *bank, lots, deposit * with_deposits))
    return saved.getvalue()


def statement(sale: Rehearsal) -> bytes:
    """Every investor's deposit, with their reference in the memo."""
    lines, balance = ["Ngày giao dịch,Số tham chiếu,Số tiền ghi có,Số dư,Nội dung"], 0
    at = write_moment(sale.offering.now())
    due = sa.select(Registration.reference, Registration.deposit_due)
    for reference, amount in mapping(due.filter_by(offering_id=sale.offering.id)).items():
        balance += amount
        lines.append(f"{at},FT{len(lines)},{amount},{balance},MBVCB.1.HP{reference}.CT")
    return "\n".join(lines).encode()


def hire() -> None:
    cast.hire()
    hashed = hash_password(cast.password())
    for username in CLERKS:
        staff.add_staff(OPERATOR, username, username, [Role.CLERK], None, hashed)


def open_for_registration(kind: type[R]) -> R:
    sale = kind(Record(TERMS, []), "Công ty Cổ phần Ví Dụ", "Chủ sở hữu Ví Dụ")
    sale.reach(Step.REGISTRATION_OPENS)
    return sale


def open_session(sale: Rehearsal) -> list[tuple[str, Line]]:
    """Hand every slip in and open. Return each serial with what its paper says."""
    ids = sa.select(Slip.id).filter_by(offering_id=sale.offering.id)
    with perform(Act.SIGN_FOR, sale.desk, sale.offering):
        now = sale.offering.now()
        set_many(Slip, ids, state=SlipState.RECEIVED, channel=Channel.HAND, signed_for_at=now)
    sale.reach(Step.SESSION)
    sale.open()
    rows = db.session.execute(
        ids.with_only_columns(Slip.serial, Registration.code).join(Registration)
    )
    return [(serial, paper_of(code).lines[0]) for serial, code in rows]


def key_the_rest(sale: Rehearsal) -> None:
    offering, clerks = sale.offering, [cast.playing(name) for name in cast.SIMULATED_CLERKS]
    with perform(Act.KEY, clerks[0], offering):
        left = sa.select(Slip.id, Registration.code).join(Registration)
        left = left.where(Slip.offering_id == offering.id, Slip.state != SlipState.CONFIRMED)
        papers = {number: paper_of(code) for number, code in mapping(left).items()}
        keyed = {"offering_id": offering.id, "round": 2, "at": offering.opened_at}
        for seat, clerk in enumerate(clerks, 1):
            mine = keyed | {"seat": seat, "clerk_id": clerk.staff_id}
            insert_many(
                Entry, [mine | {"slip_id": n, "paper": paper} for n, paper in papers.items()]
            )
        confirmed = {"state": SlipState.CONFIRMED, "round": 2, "confirmed_at": offering.opened_at}
        update_many(Slip, list(papers), lambda row: confirmed | {"paper": papers[row["id"]]})
    # No room keys them all in one instant, so they must not count towards the current rate.
    timetable.move_clock(sale.organiser, offering, offering.now() + 2 * RATE_WINDOW)


def give_keys(sale: Rehearsal) -> dict[int, str]:
    """Give every investor KEY, and return the references by registration id."""
    own = sa.select(Registration.id, Registration.reference).filter_by(offering_id=sale.offering.id)
    with perform(Act.RENEW_KEY, sale.desk, sale.offering):
        references = mapping(own)
        update_many(
            Registration,
            list(references),
            lambda row: {"key_hash": hash_key(row["reference"], KEY)},
        )
    return references


def paper_of(code: int | None) -> Paper:
    return bidder(code or 0).slip or Paper()
