"""What `homphieu demo` sets up, and what it prints."""

from collections.abc import Iterator
from dataclasses import replace

import sqlalchemy as sa
from flask import url_for

from webapp.actions.acts import INVESTOR
from webapp.actions.intake import requests, vetting
from webapp.actions.intake.investor_keys import opens
from webapp.demo import cast, clerks
from webapp.demo.firms import WithOtherFirms
from webapp.demo.online import WithOnlineBids
from webapp.demo.play import Rehearsal
from webapp.demo.records import invented_record
from webapp.demo.subscription import Subscription
from webapp.messages import spell
from webapp.rules.record import Investor, Record
from webapp.rules.registrations import RequestKind
from webapp.rules.terms import SaleKind
from webapp.store.base import every, first
from webapp.store.offerings import Offering
from webapp.store.registrations import Registration

_OWNER = f"Chủ sở hữu vốn {cast.INVENTED}"
_SLIPS_LISTED = 5
_TRY_ONLINE = (
    "To try that sale:",
    "  1. Look up its investor 1 with the reference and key above, and bid online.",
    "  2. As organiser, move its clock past the start of the session.",
    "  3. As council, close its box under Online bids, and hand in two keys.",
    "  4. Compute the result, and publish it.",
)


def put_on(
    record: Record | None, title: str, until: str | None, *, online: bool = False
) -> list[str]:
    """Set up whatever the data folder lacks, and return the lines to print."""
    cast.hire()
    skipped, keys = [], []
    if record and first(sa.select(Offering).filter_by(company=title)):
        skipped = [f"Skipped the record: this folder already holds a rehearsal called {title}."]
    elif record:
        rehearsal = (WithOnlineBids if online else Rehearsal)(record, title, _OWNER)
        keys = rehearsal.printed_keys() if isinstance(rehearsal, WithOnlineBids) else []
        rehearsal.play(until or "slips-in")
        skipped = [f"Skipped {each}" for each in rehearsal.skipped]
    elif not first(sa.select(Offering)):
        _three_rehearsals(until)
        company = f"Công ty Cổ phần Cảng Ví Dụ {cast.INVENTED}"
        firms = WithOtherFirms(invented_record(SaleKind.PUBLIC, 9), company, _OWNER)
        firms.play(until or "slips-in")
        _subscription(until)
        keys = [*_online_auction(until).printed_keys(), *([] if until else _TRY_ONLINE)]
    return [*skipped, *_programme(), *keys, "\nStop with Ctrl+C."]


def _three_rehearsals(until: str | None) -> None:
    lot, negotiated, public = (
        Rehearsal(invented_record(method, investors), company, _OWNER, with_agent=with_agent)
        for method, investors, company, with_agent in (
            (SaleKind.LOT, 3, "Công ty Cổ phần Phát Tài", False),
            (SaleKind.NEGOTIATED, 24, "Tổng Công ty Thương mại Hà Nội (Hapro)", False),
            (SaleKind.PUBLIC, 12, "Công ty Cổ phần Xi măng Bút Sơn", True),
        )
    )
    if until:
        for rehearsal in (lot, negotiated, public):
            rehearsal.play(until)
        return

    approved, *_ = [lot.submit_dossier(investor, []) for investor in lot.investors]
    vetting.check_papers(cast.playing("vetting"), approved, approved.checklist)
    vetting.decide(cast.playing("vetting"), approved, approved=True)

    negotiated.bring_slips_in()
    negotiated.open()

    public.register()
    for code in (13, 14, 15):
        public.apply(Investor(code, 1000 * code, 0))
    loser = first(Registration.of(public.offering).filter_by(code=2))
    assert loser
    requests.ask_for_new_slip(INVESTOR, loser, RequestKind.LOST_SLIP)


def _subscription(until: str | None) -> None:
    company = f"Công ty Cổ phần Nông Sản Ví Dụ {cast.INVENTED}"
    sale = Subscription(invented_record(SaleKind.SUBSCRIPTION, 16), company, company)
    if until:
        sale.play(until)
        return
    sale.register()
    for code in (17, 18):
        sale.order_online(code, 1000)


def _online_auction(until: str | None) -> WithOnlineBids:
    """Set up an auction in which everybody has bid but investor 1, who is left for the visitor."""
    record = invented_record(SaleKind.PUBLIC, 6)
    visitor, *others = record.investors
    record = replace(record, investors=[visitor if until else visitor._replace(slip=None), *others])
    sale = WithOnlineBids(record, f"Công ty Cổ phần Điện Ví Dụ {cast.INVENTED}", _OWNER)
    if until:
        sale.play(until)
    else:
        sale.register()
        sale.hand_in_on_time()
    return sale


def _programme() -> Iterator[str]:
    yield f"Hòm Phiếu is at {url_for('public.index', _external=True)}"
    yield "Every offering here is a rehearsal. All people and bank accounts are invented."
    yield f"\nStaff sign in at {url_for('sign_in.sign_in', _external=True)}"
    yield f"  {'user name':<11}{'password':<15}roles"
    for member, password in cast.demo_staff():
        yield f"  {member.username:<11}{password:<15}{spell(member.roles)}"
    for offering in every(sa.select(Offering).order_by(Offering.id.desc())):
        yield f"\n{offering.company}: {spell([offering.terms.kind, offering.stage]).lower()}"
        yield f"  Room screen: {url_for('screen.room', key=offering.screen_key, _external=True)}"
        yield f"  Staff page: {url_for('overview.overview', offering=offering, _external=True)}"
        yield from _first_investor(offering)
        for slip in every(clerks.still_to_key(offering).limit(_SLIPS_LISTED)):
            yield f"  Slip {slip.serial} is investor {slip.registration.code}'s"
    yield "\nThe cashier finds an invented statement to load on each account's page, under Bank."
    yield "The keying page links to the invented papers."


def _first_investor(offering: Offering) -> Iterator[str]:
    registration = first(Registration.of(offering).filter_by(code=1))
    key = cast.key_of(f"{offering.id} 1")
    if registration and opens(key, registration):
        yield f"  Investor 1: reference {registration.reference}, key {key}"
