"""An agent's registration list: which rows would be added, changed or refused."""

from collections import defaultdict
from collections.abc import Iterator
from typing import Any, NamedTuple

import sqlalchemy as sa

from webapp.actions.intake.registrations import Application
from webapp.actions.intake.slips import ENVELOPE_IN
from webapp.imports.layouts import LAYOUTS, Kind
from webapp.imports.plan import SHOWN, Plan, Sample
from webapp.imports.reading import Problem, Reading
from webapp.imports.rows import RegistrationRow
from webapp.messages import Message
from webapp.progress import tracked
from webapp.rules.ownership import Stake
from webapp.rules.particulars import Particulars
from webapp.rules.registrations import Status
from webapp.rules.slip_states import SlipState
from webapp.rules.terms import MAX_AMOUNT, Admission
from webapp.store import journal
from webapp.store.base import db
from webapp.store.parties import Party
from webapp.store.queries.intake.groups import group_fault
from webapp.store.queries.intake.invitees import listed, not_admitted
from webapp.store.registrations import Registration
from webapp.store.slips import Slip, has_slip
from webapp.store.working_tables import Upload
from webapp.vietnamese.identifiers import id_key

_READ = tuple(name for name in Particulars._fields if name in RegistrationRow._fields)
# What a bad optional value is replaced with, by its field.
_BLANKS: dict[str, Any] = {
    each.key: "" if each.is_text else None
    for each in LAYOUTS[Kind.REGISTRATIONS].columns
    if each.is_dispensable
}


class Stored(NamedTuple):
    id: int
    agent_id: int | None
    lots: int
    deposit_paid: int
    held: int
    handed_in: bool
    asked_lots: int | None
    group_id: int | None
    who: Particulars


class Newcomer(NamedTuple):
    application: Application
    deposit: int


class Change(NamedTuple):
    stored: Stored
    application: Application
    top_up: int


RegistrationPlan = Plan[Newcomer, Change]
Faults = Iterator[tuple[str, Message]]


def draw_up(upload: Upload, reading: Reading) -> RegistrationPlan:
    plan = RegistrationPlan(journal.head().number)
    planner, dropped = _Planner(upload, reading, plan), list[Problem]()
    for row in tracked(reading.rows, len(reading.rows)):
        assert isinstance(row, RegistrationRow)
        faults = planner.consider(row)
        if bad := {name: why for name, why in faults if name in _BLANKS}:
            dropped += [Problem(row.row, reading.place_of(name), why) for name, why in bad.items()]
            row = row._replace(**{name: _BLANKS[name] for name in bad})
            faults = planner.consider(row)
        for name, fault in faults:
            column = reading.place_of("quantity" if name == "lots" else name)
            plan.problems.append(Problem(row.row, column, fault))
    reading.warn_of_dropped(dropped)
    planner.check_groups()
    planner.warn_of_omissions()
    return plan


class _Planner:
    def __init__(self, upload: Upload, reading: Reading, plan: RegistrationPlan) -> None:
        self.offering, self.agent_id, self.plan = upload.offering, upload.agent_id, plan
        self.columns = set(reading.places)
        if "nationality" in self.columns:
            self.columns.add("foreign")
        self.first_seen: dict[str, int] = {}
        self.accepted = self._accepted()
        self.for_the_desk = self._for_the_desk()
        open_to_all = self.offering.conditions.admission is Admission.ANYONE
        self.admitted = None if open_to_all else set(listed(self.offering).values())

    def consider(self, row: RegistrationRow) -> list[tuple[str, Message]]:
        key = id_key(row.id_number)
        if (earlier := self.first_seen.setdefault(key, row.row)) != row.row:
            return [("id_number", Message("Row %(row)s has the same ID number.", row=str(earlier)))]
        if (row.deposit or 0) > MAX_AMOUNT:
            return [("deposit", Message("Enter a number from 1 to %(most)s.", most=MAX_AMOUNT))]
        stored = self.accepted.get(key)
        return self._change(row, stored) if stored else self._add(row, key)

    def _add(self, row: RegistrationRow, key: str) -> list[tuple[str, Message]]:
        application = Application(Particulars(**{n: getattr(row, n) for n in _READ}), row.quantity)
        faults = application.faults(self.offering)
        if self.admitted is not None and key not in self.admitted:
            faults["id_number"] = not_admitted(self.offering, with_code=False)
        if key in self.for_the_desk:
            faults["id_number"] = self.for_the_desk[key]
        if not faults:
            due = application.columns(self.offering.terms)["deposit_due"]
            self.plan.add(Newcomer(application, row.deposit or 0), _added(row, due))
        return list(faults.items())

    def _change(self, row: RegistrationRow, stored: Stored) -> list[tuple[str, Message]]:
        if stored.agent_id != self.agent_id:
            return [("id_number", Message("This ID number is registered at another desk."))]
        # An empty cell leaves the stored value as it is.
        given = {n: getattr(row, n) for n in _READ if n in self.columns and n != "id_number"}
        who = stored.who._replace(**{n: v for n, v in given.items() if v not in ("", None)})
        top_up = 0 if row.deposit is None else row.deposit - stored.deposit_paid
        change = Change(stored, Application(who, row.quantity), top_up)
        if (who, row.quantity, top_up) == (stored.who, stored.asked_lots or stored.lots, 0):
            self.plan.unchanged += 1
            return []
        faults = [
            *change.application.faults(self.offering, stored.who).items(),
            *_forbidden(change),
        ]
        if not faults:
            self.plan.change(change, _changed(row, change))
        return faults

    def check_groups(self) -> None:
        """Refuse the changes that together take a group of related persons over its limit."""
        wanted = defaultdict[int, dict[int, Stake]](dict)
        for stored, application, _ in self.plan.changed:
            if stored.group_id:
                wanted[stored.group_id][stored.id] = application.stake(self.offering.terms)
        faults = {n: group_fault(self.offering, n, stakes) for n, stakes in wanted.items()}
        for stored, *_ in self.plan.changed:
            if fault := faults.get(stored.group_id or 0):
                row = self.first_seen[id_key(stored.who.id_number)]
                self.plan.problems.append(Problem(row, "", fault))

    def warn_of_omissions(self) -> None:
        """Say what the file leaves out that the sale expects of it."""
        if self.offering.conditions.asks_for_holdings and "holding" not in self.columns:
            said = Message(
                "The file has no column of holdings, so new investors count as holding none."
            )
            self.plan.warnings.append(said)
        missing = [
            f"{each.who.name} ({each.who.id_number})"
            for key, each in self.accepted.items()
            if each.agent_id == self.agent_id and key not in self.first_seen
        ]
        if missing and self.offering.terms.is_fixed:  # where each list is the desk's whole list
            said = Message(
                "Orders that this list leaves out: %(count)s. They still stand, and only the desk "
                "cancels them: %(names)s",
                count=len(missing),
                names=missing[:SHOWN] + ["…"] * (len(missing) > SHOWN),
            )
            self.plan.warnings.append(said)

    def _accepted(self) -> dict[str, Stored]:
        handed_in = has_slip(Slip.state.not_in([SlipState.ISSUED, SlipState.VOID]))
        own = (
            Registration.id,
            Registration.agent_id,
            Registration.lots,
            Registration.deposit_paid,
            Registration.held,
        )
        rows = db.session.execute(
            sa.select(
                Party.id_key,
                *own,
                handed_in,
                Registration.asked_lots,
                Registration.group_id,
                *(getattr(Party, n) for n in Particulars._fields),
            )
            .join_from(Registration, Party)
            .where(Registration.offering_id == self.offering.id)
            .where(Registration.status == Status.ACCEPTED)
        )
        return {row[0]: Stored._make([*row[1:9], Particulars._make(row[9:])]) for row in rows}

    def _for_the_desk(self) -> dict[str, Message]:
        """Return the ID numbers that a person must decide on at the desk, each with the reason."""
        here = sa.select(Party).join(Registration).where(Party.offering_id == self.offering.id)
        own = here.where(Registration.agent_id == self.agent_id).with_only_columns(Party.id_key)
        cases = [
            (
                own.where(Registration.status == Status.CANCELLED),
                Message("This investor cancelled. Remove the row, or register them at the desk."),
            ),
            (
                own.where(Registration.status == Status.APPLIED, Registration.held > 0),
                Message("This investor has a paid application waiting. Decide it at the desk."),
            ),
        ]
        if self.offering.conditions.sole_proxy:
            accepted = here.where(Registration.status == Status.ACCEPTED)
            acts = Message("This person also acts for another investor. Register them at the desk.")
            cases += [
                (accepted.with_only_columns(column), acts)
                for column in (Party.proxy_key, Party.representative_key)
            ]
        return {key: why for keys, why in cases for key in db.session.scalars(keys)}


def _forbidden(change: Change) -> Faults:
    stored, who = change.stored, change.application.who
    if change.top_up < 0:
        yield "deposit", Message("%(paid)s đồng is already recorded.", paid=stored.deposit_paid)
    if change.top_up > 0 and stored.held > stored.deposit_paid:
        yield "deposit", Message("Late money is held for this investor. Settle this at the desk.")
    account = (stored.who.bank_account, stored.who.bank_name)
    if stored.who.bank_account and account != (who.bank_account, who.bank_name):
        yield "bank_account", Message("A change of refund account is made at the desk.")
    if stored.handed_in and change.application.reprints(Application(stored.who, stored.lots)):
        yield "name", ENVELOPE_IN


def _who(row: RegistrationRow) -> str:
    """Describe a row's investor as they were read, in Vietnamese like the list itself."""
    kind = ["Tổ chức"] * row.organisation + ["Nước ngoài"] * row.foreign
    return " · ".join(filter(None, [row.name, row.id_number, *kind, row.bank_account]))


def _added(row: RegistrationRow, due: int) -> Sample:
    deposit = row.deposit or 0
    detail = Message("Quantity %(lots)s, deposit %(deposit)s", lots=row.quantity, deposit=deposit)
    if deposit < due:
        detail = Message("%(detail)s, which is %(sum)s short", detail=detail, sum=due - deposit)
    if not row.bank_account:
        detail = Message("%(detail)s; no account for refunds", detail=detail)
    return Sample(row.row, _who(row), detail)


def _changed(row: RegistrationRow, change: Change) -> Sample:
    stored = change.stored
    differing = change.application.changes(Application(stored.who, stored.lots))
    if change.top_up:
        differing.append((Message("Deposit"), stored.deposit_paid, row.deposit))
    parts = [Message("%(what)s: %(old)s → %(new)s", what=w, old=o, new=n) for w, o, n in differing]
    return Sample(row.row, row.name, Message("%(text)s", text=parts))
