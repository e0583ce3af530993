"""The demo's staff, agent and investors. Every one of them is invented, and says so."""

import hmac
from datetime import date
from typing import NamedTuple

import sqlalchemy as sa
from flask import current_app

from webapp.actions.acts import OPERATOR, Actor
from webapp.actions.site import agents, staff
from webapp.actions.site.passwords import hash_password
from webapp.rules.particulars import Particulars
from webapp.rules.roles import Role
from webapp.settings import BadSetup, current_settings
from webapp.store.base import every, first
from webapp.store.offerings import Offering
from webapp.store.site import Agent, Site, find_site
from webapp.store.staff import Staff
from webapp.store.transactions import transaction

INVENTED = "(giả định)"
BANK = f"Ngân hàng Diễn Tập {INVENTED}"
SIMULATED_CLERKS = ("robot1", "robot2")

SECOND_AGENT, DELEGATE = "agent2", "delegate"  # of the rehearsal with several firms
THIRD_MEMBER = "council3"  # of the council, since online bids need three key holders
_STAFF: dict[str, tuple[str, *tuple[Role, ...]]] = {
    "organiser": ("Lê Thị Mẫu", Role.ORGANISER),
    "vetting": ("Phạm Văn Thử", Role.VETTING),
    "desk": ("Trần Thị Ví Dụ", Role.DESK),
    "agent": ("Đỗ Văn Ví Dụ", Role.DESK, Role.CASHIER),
    "clerk1": ("Nguyễn Thị Thử", Role.CLERK),
    "clerk2": ("Hoàng Văn Mẫu", Role.CLERK),
    "council": ("Vũ Thị Diễn", Role.COUNCIL),
    "cashier": ("Bùi Văn Tập", Role.CASHIER),
    "auditor": ("Đặng Thị Tập", Role.AUDITOR),
    "council2": ("Dương Văn Diễn", Role.COUNCIL),
}
_FAMILY = ["Nguyễn", "Trần", "Lê", "Phạm", "Hoàng", "Vũ", "Đặng", "Bùi", "Đỗ", "Ngô", "Dương"]
_GIVEN = ["Văn An", "Thị Bình", "Minh Châu", "Văn Đức", "Thu Hà", "Quốc Hòa", "Ngọc Lan"]


def _secret(purpose: str) -> bytes:
    return hmac.digest(current_app.config["SECRET_KEY"].encode(), purpose.encode(), "sha256")


def password() -> str:
    """Return the password that all demo staff share. Each data folder has its own."""
    return f"demo-{_secret('demo password').hex()[:8]}"


def key_of(seed: str) -> str:
    """Derive a demo investor's private-page key from `seed` and the site's secret."""
    return str(int.from_bytes(_secret(f"demo key {seed}")))[-16:]


class DemoSignIn(NamedTuple):
    member: Staff
    password: str


def demo_staff() -> list[DemoSignIn]:
    """List the staff whom the sign-in page offers: nobody, unless `homphieu demo` is serving."""
    if not current_settings().demo:
        return []
    names = ["admin", *_STAFF, SECOND_AGENT, DELEGATE, THIRD_MEMBER]
    cast = sa.select(Staff).where(Staff.username.in_(names)).order_by(Staff.id)
    return [DemoSignIn(member, password()) for member in every(cast)]


def playing(username: str) -> Actor:
    """Return the demo's staff member with this user name, as an actor."""
    member = first(sa.select(Staff).filter_by(username=username))
    assert member
    return Actor.of(member)


def the_agent() -> Agent:
    agent = first(sa.select(Agent).order_by(Agent.id))
    assert agent
    return agent


def hire() -> None:
    """Set up the demo's site and staff, unless that has been done."""
    existing = find_site()
    if first(sa.select(Offering).filter_by(rehearsal=False)) or (existing and not existing.demo):
        raise BadSetup("this data belongs to a real site; give the demo a folder of its own")
    if existing:
        return
    hashed = hash_password(password())
    organiser = Site(
        organiser=f"Sở Giao dịch Diễn Tập {INVENTED}",
        place="Hà Nội",
        address="Hội trường tầng 2, 1 Phố Thử Nghiệm, Hà Nội",
        demo=True,
    )
    with transaction():
        staff.set_up(organiser, "admin", f"Ngô Văn Mẫu {INVENTED}", hashed)
        agent = agents.save_agent(
            OPERATOR,
            None,
            name=f"Công ty Chứng khoán Ví Dụ {INVENTED}",
            code="901",
            branches="Hội sở: 2 Phố Thử Nghiệm, Hà Nội\nChi nhánh: 3 Đường Ví Dụ, TP. Hồ Chí Minh",
            bank_name=BANK,
            bank_account="9999000002",
            account_holder=f"Công ty Chứng khoán Ví Dụ {INVENTED}",
        )
        for username, (name, *roles) in _STAFF.items():
            agent_id = agent.id if username == "agent" else None
            staff.add_staff(OPERATOR, username, f"{name} {INVENTED}", roles, agent_id, hashed)
        for number, username in enumerate(SIMULATED_CLERKS, 1):
            # No password has the hash "!", so nobody can sign in as these.
            staff.add_staff(
                OPERATOR, username, f"Máy nhập mô phỏng {number}", [Role.CLERK], None, "!"
            )


def investor(number: int, *, foreign: bool = False, organisation: bool = False) -> Particulars:
    person = f"{_FAMILY[number % len(_FAMILY)]} {_GIVEN[number % len(_GIVEN)]}"
    name = f"Công ty Cổ phần Đầu tư Ví Dụ {number}" if organisation else person
    if foreign:
        name = f"Example Fund {number}" if organisation else f"Alex Example {number}"
    return Particulars(
        name=f"{name} {INVENTED}",
        id_number=f"X{number:07}" if foreign else f"{number:0{10 if organisation else 12}}",
        organisation=organisation,
        foreign=foreign,
        nationality="Singapore" if foreign else "",
        id_issued_on=date(2021, 4, 13),
        id_issued_by=f"Cơ quan cấp {INVENTED}",
        address=f"{number} Phố Thử Nghiệm, Hà Nội",
        phone=f"00{number:08}",
        bank_account=f"00{number:08}",
        bank_name=BANK,
        trading_code=f"XX{number % 10_000:04}" if foreign else "",
        representative=f"{person} {INVENTED}" if organisation else "",
        representative_id=f"9{number:011}" if organisation else "",
    )
