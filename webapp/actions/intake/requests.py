"""Amending, cancelling, asking for a new slip and changing the refund account.

Until the desk has accepted an application, its owner amends or cancels it at once. After that
each of these is a request, which takes effect when the desk grants it.
"""

from collections.abc import Mapping
from datetime import datetime
from typing import Any

from webapp.actions.acts import Actor, desk_for, perform, time_received
from webapp.actions.backdating import note_backdating
from webapp.actions.intake.acceptance import cancel, check_acceptable
from webapp.actions.intake.registrations import Application, check_window
from webapp.actions.intake.slips import check_replaceable, replace_slip
from webapp.actions.mail import tell
from webapp.actions.money.paid_orders import accept_paid_orders
from webapp.actions.permits import Act
from webapp.messages import Message, Refused, refuse_if_any
from webapp.rules.particulars import Particulars, account_faults
from webapp.rules.registrations import RequestKind, RequestState, Status
from webapp.rules.terms import Admission, SaleKind, Terms
from webapp.rules.timetable import Step, last_moment_for_slips
from webapp.store.base import db
from webapp.store.parties import Party
from webapp.store.queries.intake.groups import group_fault
from webapp.store.queries.intake.invitees import admission_fault
from webapp.store.queries.money.refunds import waiting_refund
from webapp.store.registrations import Registration, Request
from webapp.store.slips import Slip, live_slip
from webapp.vietnamese.identifiers import id_key

# Only one request of each group may be open, since granting an older one would undo a newer.
_ONE_AT_A_TIME = (
    {RequestKind.AMEND, RequestKind.REFUND_ACCOUNT},
    {RequestKind.LOST_SLIP, RequestKind.DAMAGED_SLIP},
    {RequestKind.CANCEL},
)


def ask_to_amend(
    actor: Actor,
    registration: Registration,
    application: Application,
    received_at: datetime | None = None,
    desk_id: int | None = None,
) -> Request:
    """Open a request to amend a registration. An unaccepted one is usually amended at once.

    `desk_id` asks for a move to that agent, or with 0 to the organiser's own desk.
    """
    with perform(Act.REQUEST, actor, registration):
        at = _inside_window(actor, registration, received_at)
        if desk_id is not None:
            desk_id = desk_for(actor, registration.offering, desk_id or None, "desk_id") or 0
            desk_id = None if desk_id == (registration.agent_id or 0) else desk_id
        refuse_if_any(application.faults(registration.offering, registration.party.particulars))
        _check_same_listed_id(actor, registration, application.who)
        _check_group(registration, application)
        if (
            registration.offering.terms.kind is SaleKind.PLACEMENT
            and application.lots > registration.lots
        ):
            raise Refused("The issuer's decision has fixed this buyer's quantity.", field="lots")
        asked = Application.of(registration)._replace(
            lots=registration.asked_lots or registration.lots
        )
        if application == asked and desk_id is None:
            raise Refused("Nothing has been changed.")
        reprints = desk_id is not None or application.reprints(Application.of(registration))
        if live_slip(registration) and reprints:
            check_replaceable(registration)
        party = party_for(registration, application.who)
        request = _open(
            actor,
            registration,
            RequestKind.AMEND,
            at,
            party,
            lots=application.lots,
            desk_id=desk_id,
        )
        second_person_needed = registration.held and _changes_account(request)
        if registration.status is Status.APPLIED and not (actor.staff_id and second_person_needed):
            _grant(request)
        return request


def ask_to_cancel(
    actor: Actor, registration: Registration, reason: str, received_at: datetime | None = None
) -> Request:
    with perform(Act.REQUEST, actor, registration, reason):
        at = _inside_window(actor, registration, received_at)
        request = _open(actor, registration, RequestKind.CANCEL, at, reason=reason)
        if registration.status is Status.APPLIED:
            _grant(request)
        return request


def ask_for_new_slip(
    actor: Actor, registration: Registration, kind: RequestKind, received_at: datetime | None = None
) -> Request:
    with perform(Act.REQUEST, actor, registration):
        at = time_received(actor, registration.offering, received_at)
        slip = check_replaceable(registration)
        if at > (deadline := last_moment_for_slips(registration.offering.timetable)):
            raise Refused("The deadline passed at %(deadline)s.", deadline=deadline)
        return _open(actor, registration, kind, at, slip_id=slip.id)


def ask_to_change_account(
    actor: Actor, registration: Registration, bank_account: str, bank_name: str, reason: str
) -> Request:
    with perform(Act.CHANGE_ACCOUNT, actor, registration, reason):
        who = registration.party.particulars._replace(
            bank_account=bank_account, bank_name=bank_name
        )
        refuse_if_any(dict(account_faults(bank_account)))
        party, now = party_for(registration, who), registration.offering.now()
        return _open(actor, registration, RequestKind.REFUND_ACCOUNT, now, party, reason=reason)


def granting_act(request: Request) -> Act:
    return Act.GRANT_ACCOUNT if request.kind is RequestKind.REFUND_ACCOUNT else Act.GRANT


def needs_second_person(actor: Actor, request: Request) -> bool:
    return _changes_account(request) and request.entered_by_id == actor.staff_id


def grant(actor: Actor, request: Request, consent: str = "") -> None:
    with perform(granting_act(request), actor, request):
        _check_open(request)
        if needs_second_person(actor, request):
            raise Refused(
                "A change of refund account needs a second person: a cashier or the desk."
            )
        _grant(request, consent)
        tell(request.registration, Message("Your request is granted: %(kind)s.", kind=request.kind))


def deny(actor: Actor, request: Request, answer: str) -> None:
    act = Act.DENY_ACCOUNT if request.kind is RequestKind.REFUND_ACCOUNT else Act.DENY
    with perform(act, actor, request, answer):
        _check_open(request)
        request.state, request.answer = RequestState.DENIED, answer
        tell(request.registration, Message("Your request is denied: %(kind)s.", kind=request.kind))


def withdraw(actor: Actor, request: Request, reason: str = "") -> None:
    with perform(Act.WITHDRAW_REQUEST, actor, request, reason):
        _check_open(request)
        request.state = RequestState.WITHDRAWN
        tell(
            request.registration, Message("Your request is withdrawn: %(kind)s.", kind=request.kind)
        )


def top_up_for(registration: Registration, lots: int) -> int:
    """Return the further deposit that a paid-up investor needs for `lots`, or 0 for others."""
    wanted = quantity_columns(registration.offering.terms, _quantity_of(registration), lots)
    return wanted["asked_deposit"] - registration.deposit_paid if wanted["asked_lots"] else 0


def _quantity_of(registration: Registration) -> dict[str, int]:
    return {name: getattr(registration, name) for name in ("lots", "deposit_due", "deposit_paid")}


def quantity_columns(terms: Terms, row: Mapping[str, Any], lots: int) -> dict[str, Any]:
    """Return a registration's columns once it asks for `lots`.

    A paid-up investor's larger quantity waits for its further deposit.
    """
    due = terms.deposit_for(lots * terms.lot_size)
    if row["deposit_due"] <= row["deposit_paid"] < due:
        stands = {"lots": row["lots"], "deposit_due": row["deposit_due"]}
        return stands | {"earlier_lots": row["lots"], "asked_lots": lots, "asked_deposit": due}
    none_asked = dict.fromkeys(("earlier_lots", "asked_lots", "asked_deposit"))
    return none_asked | {"lots": lots, "deposit_due": due}


def _check_group(registration: Registration, application: Application) -> None:
    offering, stake = registration.offering, application.stake(registration.offering.terms)
    if registration.group_id and (
        fault := group_fault(offering, registration.group_id, {registration.id: stake})
    ):
        raise Refused(fault, field="lots")


def amend(registration: Registration, party: Party, lots: int, consent: str = "") -> None:
    offering, asked = registration.offering, Application(party.particulars, lots)
    _check_group(registration, asked)
    wanted = quantity_columns(offering.terms, _quantity_of(registration), lots)
    if wanted["asked_lots"]:
        refuse_if_any(asked.faults(offering, party.particulars))
    lots = wanted["lots"]
    application = Application(party.particulars, lots)
    reprint = live_slip(registration) is not None and application.reprints(
        Application.of(registration)
    )
    if reprint:
        check_replaceable(registration)
    if registration.status is Status.ACCEPTED:
        registration.proxy_consent = consent or registration.proxy_consent
        check_acceptable(registration, application, registration.proxy_consent)
        registration.accepted_id = party.id_key
    registration.assign(application.columns(offering.terms) | wanted).party = party
    if reprint:
        replace_slip(registration)


def _grant(request: Request, consent: str = "") -> None:
    registration, party = request.registration, request.party
    if _changes_account(request) and waiting_refund(registration.id):
        raise Refused(
            "A refund to the present account is in an unpaid batch. First cancel that transfer, "
            "or mark the batch as paid."
        )
    request.state = RequestState.GRANTED
    if request.kind is RequestKind.CANCEL:
        cancel(registration, request.reason)
    elif party and request.lots:
        if request.desk_id is not None:
            _move(registration, request.desk_id or None)
        amend(registration, party, request.lots, consent)
    elif party:
        # Only the account is taken: a list may have amended other particulars meanwhile.
        account: dict[str, Any] = {"bank_account": party.bank_account, "bank_name": party.bank_name}
        who = registration.party.particulars._replace(**account)
        registration.party = party_for(registration, who)
    elif not is_slip_gone(request):
        check_replaceable(registration)
        replace_slip(registration)
    accept_paid_orders(registration.offering)  # one may now be covered, or no longer a duplicate


def is_slip_gone(request: Request) -> bool:
    """Tell whether the slip that a request asks to replace has since become void anyway."""
    return bool(request.slip_id) and not db.session.get_one(Slip, request.slip_id).is_live


def _move(registration: Registration, agent_id: int | None) -> None:
    """Move a registration to another desk. Its money stays booked to whoever took it."""
    if live_slip(registration):
        check_replaceable(registration)
    if agent_id and agent_id not in registration.offering.agent_ids:
        raise Refused("Choose one of this offering's agents.")
    registration.agent_id = agent_id


def _open(
    actor: Actor,
    registration: Registration,
    kind: RequestKind,
    at: datetime,
    party: Party | None = None,
    **details: Any,
) -> Request:
    rivals = next(kinds for kinds in _ONE_AT_A_TIME if kind in kinds)
    for other in registration.requests:
        if other.kind in rivals and other.state is RequestState.OPEN:
            raise Refused("A request is already waiting for a decision: %(kind)s.", kind=other.kind)
    request = Request(
        offering_id=registration.offering_id,
        registration=registration,
        kind=kind,
        party=party,
        received_at=at,
        entered_by_id=actor.staff_id,
        **details,
    )
    db.session.add(request)
    tell(registration, Message("Your request has been received: %(kind)s.", kind=kind))
    return request


def party_for(registration: Registration, who: Particulars) -> Party:
    language = registration.party.language
    return Party(offering_id=registration.offering_id, language=language, **who.columns())


def _inside_window(actor: Actor, registration: Registration, stated: datetime | None) -> datetime:
    if not registration.is_standing:
        raise Refused("This registration has ended: %(status)s.", status=registration.status)
    at = time_received(actor, registration.offering, stated)
    check_window(registration.offering, at, None if actor.staff_id else registration.agent_id)
    closes = registration.offering.timetable[Step.REGISTRATION_CLOSES]
    note_backdating(Act.REQUEST, actor, registration, at, closes)
    return at


def _check_same_listed_id(actor: Actor, registration: Registration, who: Particulars) -> None:
    offering = registration.offering
    if offering.conditions.admission is Admission.ANYONE:
        return
    changed = id_key(who.id_number) != registration.party.id_key
    if changed and (not actor.staff_id or admission_fault(offering, who.id_number, None)):
        raise Refused("The ID number must stay the one that was admitted.", field="id_number")


def _check_open(request: Request) -> None:
    if request.state is not RequestState.OPEN:
        raise Refused("This request is already decided: %(state)s.", state=request.state)


def _changes_account(request: Request) -> bool:
    now, wanted = request.registration.party, request.party
    return wanted is not None and (
        (wanted.bank_account, wanted.bank_name) != (now.bank_account, now.bank_name)
    )
