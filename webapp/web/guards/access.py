"""Who may use a route. Every view says so with `@public` or `@allow`; the rest are refused.

Under /staff the caller is a signed-in member of staff. Anywhere else they are an investor,
who reaches a registration or a dossier only with its key. Where a route names a row of an
offering, `actor()` has the caller's roles in that offering.
"""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cache
from typing import Any, TypeVar

import sqlalchemy as sa
from flask import Flask, abort, current_app, g, redirect, request, url_for
from sqlalchemy.orm import joinedload
from werkzeug.routing import IntegerConverter
from werkzeug.wrappers import Response

from webapp.actions.acts import INVESTOR, Actor, offering_of, require
from webapp.actions.permits import Act
from webapp.rules.appointments import BODIES
from webapp.rules.roles import Role
from webapp.store.approvals import Approval
from webapp.store.bank import BankAccount, BankLine, Explanation, Statement
from webapp.store.bank_templates import BankTemplate
from webapp.store.base import Base, db
from webapp.store.issued_papers import IssuedPaper
from webapp.store.money import LedgerEntry, Refund, RefundBatch
from webapp.store.offerings import File, Notice, Offering, OfferingRow
from webapp.store.registrations import Registration, Request
from webapp.store.sign_offs import SignOff
from webapp.store.site import Agent
from webapp.store.sittings import Sitting
from webapp.store.slips import Box, Objection, Slip
from webapp.store.staff import Staff
from webapp.store.vetting import Dossier, Invitee
from webapp.store.working_tables import Job, Upload
from webapp.web.guards import identity

View = TypeVar("View", bound=Callable[..., Any])

STAFF_AREA = "/staff"
SEE_INVESTORS = (Role.DESK, Role.CASHIER, Role.ORGANISER, Role.COUNCIL, Role.AUDITOR)
SEE_THE_BOOKS = (Role.CASHIER, Role.ORGANISER, Role.AUDITOR)

# `<row:slip>` in a route hands the view that Slip, if the caller may reach it.
ROWS: dict[str, type[Base]] = {
    "account": BankAccount,
    "agent": Agent,
    "approval": Approval,
    "batch": RefundBatch,
    "box": Box,
    "dossier": Dossier,
    "entry": LedgerEntry,
    "explanation": Explanation,
    "file": File,
    "invitee": Invitee,
    "job": Job,
    "line": BankLine,
    "member": Staff,
    "notice": Notice,
    "objection": Objection,
    "offering": Offering,
    "paper": IssuedPaper,
    "investor_request": Request,
    "refund": Refund,
    "registration": Registration,
    "sign_off": SignOff,
    "sitting": Sitting,
    "slip": Slip,
    "statement": Statement,
    "template": BankTemplate,
    "upload": Upload,
}
# The blueprints and endpoints that a sale at a fixed price does without.
_OF_SLIPS = {
    *("slips", "slip_check", "envelopes", "scanning", "boxes", "keying", "rulings", "ties", "demo"),
    *("opening.read_aloud", "requests.new_slip", "requests.staff_new_slip", "key_holders"),
}

READ_PAPERS = (Role.INVESTOR, *SEE_INVESTORS)


@dataclass(frozen=True, slots=True)
class Access:
    roles: frozenset[Role] = frozenset()
    acts: tuple[Act, ...] = ()
    is_public: bool = False
    for_agents: bool = True

    def admits(self, actor: Actor) -> bool:
        if actor.agent_id and not self.for_agents:
            return False
        by_role = not self.roles.isdisjoint(actor.roles)
        return self.is_public or by_role or any(map(actor.holds_role_for, self.acts))

    def is_open(self, actor: Actor, offering: Offering | None) -> bool:
        """Say whether to offer a link: both the caller's role and the stage must fit."""
        in_stage = not self.acts or any(actor.may(act, offering) for act in self.acts)
        return self.admits(actor) and in_stage


def allow(*who: Role | Act, for_agents: bool = True) -> Callable[[View], View]:
    """Open a view to these roles, or to those who may do these acts."""
    roles = frozenset(each for each in who if isinstance(each, Role))
    acts = tuple(each for each in who if isinstance(each, Act))
    return lambda view: _declare(view, Access(roles, acts, for_agents=for_agents))


def public(view: View) -> View:
    return _declare(view, Access(is_public=True))


def _declare(view: View, access: Access) -> View:
    view.access = access  # type: ignore[attr-defined]
    return view


def access_of(endpoint: str) -> Access:
    return getattr(current_app.view_functions[endpoint], "access", Access())


def in_staff_area() -> bool:
    return request.path.startswith(STAFF_AREA)


def actor() -> Actor:
    return g.actor


def agents_in_sight(offering: Offering) -> list[Agent]:
    """List the offering's agents whose investors the caller may see."""
    return [agent for agent in offering.agents if actor().agent_id in (None, agent.id)]


AGENT = "agents/<int(max=999999999):number>"  # in a route, for `agent_of`


def agent_of(offering: Offering, number: int) -> Agent:
    return next((each for each in agents_in_sight(offering) if each.id == number), None) or abort(
        404
    )


def can(endpoint: str, offering: Offering | None = None) -> bool:
    me = actor().within(offering) if offering else actor()
    offering = offering or g.get("offering")
    return _is_part_of(offering, endpoint) and access_of(endpoint).is_open(me, offering)


def _is_part_of(offering: Offering | None, endpoint: str) -> bool:
    """Tell whether a sale has this page at all."""
    is_of_slips = not _OF_SLIPS.isdisjoint({endpoint, endpoint.partition(".")[0]})
    return not (offering and offering.terms.is_fixed and is_of_slips)


class RowConverter(IntegerConverter):
    regex = "[0-9]{1,9}"

    def to_url(self, value: Any) -> str:
        return str(getattr(value, "id", value))


def init_app(app: Flask) -> None:
    app.url_map.converters["row"] = RowConverter
    app.before_request(_guard)


def _guard() -> Response | None:
    if request.endpoint in (None, "static") or request.view_args is None:
        return None
    access = access_of(request.endpoint or "")
    g.actor = INVESTOR
    if in_staff_area() and not access.is_public:
        staff = identity.signed_in_staff() or abort(401)
        g.actor = Actor.of(staff)
        if identity.owes_second_factor() and request.blueprint != "own_account":
            return redirect(url_for("own_account.second_factor"))
    if not access.admits(_at_most(actor())):
        abort(403)
    row = None
    for name in request.view_args.keys() & ROWS.keys():
        request.view_args[name] = row = _load(ROWS[name], request.view_args[name])
        g.offering = offering_of(row) or g.get("offering")
    if not _is_part_of(g.get("offering"), request.endpoint or ""):
        abort(404)
    g.actor = actor().within(g.get("offering"))
    if not access.admits(actor()):
        abort(403)
    if row and request.method == "GET" and not access.is_open(actor(), g.offering):
        require(next(filter(actor().holds_role_for, access.acts)), actor(), row)
    return None


def _at_most(me: Actor) -> Actor:
    """Return the caller with every role that an appointment might give them."""
    if me is INVESTOR or me.agent_id:
        return me
    return replace(me, roles=me.roles | {Role.OWNER, *BODIES * me.is_outsider})


@cache
def _with_its_offering(model: Any) -> sa.Select[Base]:
    query = sa.select(model).filter_by(id=sa.bindparam("id"))
    return query.options(joinedload(model.offering)) if issubclass(model, OfferingRow) else query


def _load(model: type[Base], number: int) -> Any:
    row, me = db.session.scalar(_with_its_offering(model), {"id": number}), actor()
    if me is INVESTOR and model in (Registration, Dossier):
        # The same answer whether or not it exists.
        if not isinstance(row, Registration | Dossier) or not identity.key_of(row):
            abort(401)
        identity.note_opened(row)
        return row
    if row is None or not me.reaches(row) or getattr(row, "staff_id", me.staff_id) != me.staff_id:
        abort(404)
    if me is INVESTOR and (offering := offering_of(row)) and not offering.announced_at:
        abort(404)
    return row
