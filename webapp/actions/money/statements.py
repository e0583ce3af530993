"""Loading a bank statement: finding its new lines, and booking those whose match is certain."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from datetime import date, timedelta
from itertools import chain
from typing import Any

import sqlalchemy as sa

from webapp.actions.acts import Actor, perform
from webapp.actions.fingerprints import Changed
from webapp.actions.money import explaining
from webapp.actions.permits import Act
from webapp.imports import findings
from webapp.imports.plan import Plan, Sample
from webapp.imports.reading import Problem, Reading
from webapp.messages import Message
from webapp.rules.money.arrivals import arrival
from webapp.rules.money.pairing import NEAR, PARTY, Pair, StatementLine, pair, plain, reference_of
from webapp.rules.money.proposals import CERTAIN, Ground, Proposal, Proposer
from webapp.rules.terms import MAX_AMOUNT
from webapp.spool import Spool
from webapp.store import journal
from webapp.store.bank import IS_LOADED, LINE_FACTS, BankAccount, BankLine, LineState, Statement
from webapp.store.base import db, every
from webapp.store.bulk import batches, insert_many, next_ids, update_many
from webapp.store.queries.changed_rows import has_changed
from webapp.store.queries.money import claims
from webapp.store.queries.money.accounts import account_of, now_at, statements_of
from webapp.store.queries.money.proposals import proposer_for
from webapp.store.transactions import transaction
from webapp.store.working_tables import Upload
from webapp.vietnamese.dates import day_of

_COMPARED = 50  # rows shown side by side
_SAME = Message("They are the same transfers: add only the other lines")
_DIFFERENT = Message("They are different transfers: add them too")
_ADD = Message("Add the new lines and keep the stored ones. (If either file is wrong, stop here.)")


@dataclass
class StatementPlan(Plan[StatementLine, None]):
    """What loading a statement would add and change.

    Until a line is stored, its id is its place in the file, counted down from -1.
    """

    order: list[int] = field(default_factory=list)  # every line's id, stored or not
    enriched: dict[int, dict[str, Any]] = field(default_factory=dict)
    statement: dict[str, Any] = field(default_factory=dict)


def account_for(upload: Upload) -> BankAccount:
    if upload.account_id:
        return db.session.get_one(BankAccount, upload.account_id)
    account = account_of(upload.agent or upload.offering, rehearsal=upload.offering.rehearsal)
    assert account, "an announced offering's accounts are open"
    return account


def draw_up(upload: Upload, reading: Reading) -> StatementPlan:
    plan, account = StatementPlan(journal.head().number), account_for(upload)
    read = reading.statement or findings.Statement()
    plan.problems += _impossible(read.lines, account, reading)
    if reading.faults or plan.problems or not (read.lines or read.period):
        return plan
    lines = [StatementLine(-place, *each[1:]) for place, each in enumerate(read.lines, 1)]
    plan.statement = _describe(read, upload, account, reading, plan)
    paired = _pair_with_stored(lines, account, reading, plan)
    plan.order = [paired[line.id].id if line.id in paired else line.id for line in lines]
    plan.unchanged = len(paired)
    plan.enriched = {
        old.id: more
        for line in lines
        if (old := paired.get(line.id)) and (more := _more_in(line, old))
    }
    new = [line for line in lines if line.id not in paired]
    proposer, now, elsewhere = proposer_for(account, new), journal.now(), 0
    for line, proposal in proposer.proposals(lambda _: now):
        elsewhere += proposal.ground is Ground.ELSEWHERE
        said = _outcome(proposal, proposer)
        detail = Message("%(amount)s đồng: %(state)s", amount=line.amount, state=said)
        plan.add(line, Sample(read.lines[-line.id - 1].row, line.memo, detail))
    if elsewhere:
        wrong = Message(
            "Another account already shows %(count)s of these lines. Is this its statement?",
            count=elsewhere,
        )
        plan.warnings.append(wrong)
    known = [
        (each.first_day, each.last_day, each.closing, each.line_ids)
        for each in statements_of(account)
    ]
    own = (
        *(plan.statement[name] for name in ("first_day", "last_day", "closing")),
        tuple(plan.order),
    )
    plan.has_effect = own not in known
    return plan


def _outcome(proposal: Proposal, proposer: Proposer) -> object:
    if proposal.ground not in CERTAIN:
        return Message("To explain. %(ground)s", ground=proposal.ground)
    payer, at = proposal.payer, proposal.at
    if payer and at and not arrival(proposer.offerings[payer.offering_id], at).counts:
        return Message("Matched, but too late to count")
    return Message("Matched. %(ground)s", ground=proposal.ground)


def _impossible(
    lines: Sequence[findings.StatementLine], account: BankAccount, reading: Reading
) -> list[Problem]:
    today, found = day_of(now_at(account)), []
    for line in lines:
        if line.date > today:
            fault = Message("%(day)s is still to come. Dates must be day first.", day=line.date)
            found.append(Problem(line.row, reading.place_of("date"), fault))
        elif max(abs(line.amount), abs(line.balance or 0) // 1000) > MAX_AMOUNT:
            fault = Message("Enter a number from 1 to %(most)s.", most=MAX_AMOUNT)
            found.append(Problem(line.row, reading.place_of("amount"), fault))
    return found


def _describe(
    read: findings.Statement,
    upload: Upload,
    account: BankAccount,
    reading: Reading,
    plan: StatementPlan,
) -> dict[str, Any]:
    """Return the column values of the file's `Statement`: its days and its balances."""
    days = [line.date for line in read.lines] + [
        min(day, day_of(now_at(account))) for day in read.period or ()
    ]
    net, typed = sum(line.amount for line in read.lines), upload.closing_balance
    opening, closing = read.opening_balance, read.closing_balance
    if closing is None and read.lines:  # balances that do not add up are still the bank's
        closing = read.lines[-1].balance
    if opening is None and read.lines and read.lines[0].balance is not None:
        opening = read.lines[0].balance - read.lines[0].amount
    if None not in (closing, typed) and closing != typed:
        fault = Message(
            "You typed a closing balance of %(typed)s, but the file has %(found)s.",
            typed=typed,
            found=closing,
        )
        plan.problems.append(Problem(None, "", fault))
    is_typed, closing = closing is None and typed is not None, typed if closing is None else closing
    if closing is None:
        reading.note(
            Message(
                "The file has no balance. Type the closing one on the account's page, to "
                "reconcile it."
            )
        )
    return {
        **{"first_day": min(days), "last_day": max(days), "states_period": read.period is not None},
        **{"net": net, "closing": closing, "is_typed": is_typed},
        "opening": closing - net if opening is None and closing is not None else opening,
    }


def _pair_with_stored(
    lines: list[StatementLine], account: BankAccount, reading: Reading, plan: StatementPlan
) -> dict[int, StatementLine]:
    """Map the id of each line that is already stored to the stored line.

    All doubtful pairs and conflicts are put to the user in one question.
    """
    own, earlier = plan.statement, statements_of(account)
    start, end, near = own["first_day"], own["last_day"], timedelta(days=NEAR)
    query = sa.select(*LINE_FACTS).where(
        BankLine.account_id == account.id, IS_LOADED, ~claims.IS_COPY
    )
    stored = list(
        map(
            StatementLine._make,
            db.session.execute(
                query.where(BankLine.day.between(start - near, end + near)).order_by(
                    BankLine.explained == 0, BankLine.id
                )
            ),
        )
    )
    adjoins = own["closing"] is not None and any(
        (each.closing == own["opening"] and each.last_day <= start)
        or (each.opening == own["closing"] and each.first_day >= end)
        for each in earlier
    )
    pairs = pair(lines, stored, adjoins=adjoins)
    doubtful = [each for each in pairs if not each.is_sure]
    conflicts = _conflicts(lines, stored, pairs, earlier, (start, end))
    answer = None
    if doubtful or conflicts:
        rows = [*((each.new, each.stored) for each in doubtful), *conflicts]
        plan.compared = [tuple(map(_shown, row)) for row in rows[:_COMPARED]]
        asked = Message(
            "The file cannot be squared with what is stored. Lines that may be stored already: "
            "%(pairs)s. Lines that only one side has for the same days: %(others)s.",
            pairs=len(doubtful),
            others=len(conflicts),
        )
        answer = reading.ask(
            "squaring",
            asked,
            choices={"same": _SAME, "different": _DIFFERENT} if doubtful else {"same": _ADD},
        )
    return {each.new.id: each.stored for each in pairs if each.is_sure or answer != "different"}


def _conflicts(
    lines: list[StatementLine],
    stored: list[StatementLine],
    pairs: list[Pair],
    earlier: list[Statement],
    days: tuple[date, date],
) -> list[tuple[StatementLine | None, StatementLine | None]]:
    """List the lines that only the file or only the stored statements have, for days both cover.

    A statement's first and last day may be cut short, so only the days between are compared.
    """
    paired = {number for each in pairs for number in (each.new.id, each.stored.id)}
    shown = {number for each in earlier for number in each.line_ids}
    has_debits = any(line.amount < 0 for line in lines)
    missing = [
        line
        for line in stored
        if line.id in shown
        and line.id not in paired
        and days[0] < line.day < days[1]
        and (line.amount > 0 or has_debits)
    ]
    spans = [
        (each.first_day, each.last_day, each.closing is not None and not each.is_typed)
        for each in earlier
    ]
    extra = [
        line
        for line in lines
        if line.id not in paired
        and any(
            first < line.day < last and (line.amount > 0 or whole) for first, last, whole in spans
        )
    ]
    return [*((line, None) for line in extra), *((None, line) for line in missing)]


def _shown(line: StatementLine | None) -> Message | None:
    if line is None:
        return None
    when = [line.day, *filter(None, [line.clock])]
    return Message(
        "%(when)s · %(amount)s đồng · %(memo)s",
        when=when,
        amount=line.amount,
        memo=f"{line.memo} {line.reference}".strip(),
    )


def _more_in(new: StatementLine, old: StatementLine) -> dict[str, Any]:
    """Return the fields in which the new export tells more about a line than the stored one."""
    more: dict[str, Any] = {}
    if old.balance is None and new.balance is not None:
        more["balance"] = new.balance
    if reference_of(new) and not reference_of(old):
        more["reference"] = new.reference
    if len(plain(new.memo)) > len(plain(old.memo)) > 0:
        more["memo"] = new.memo
    more |= {name: it for name in PARTY if (it := getattr(new, name)) and not getattr(old, name)}
    for day, clock in ((new.day, new.clock), (new.other_day, new.other_clock)):
        if day == old.day and clock and not old.clock:
            more["clock"] = clock
        elif day and day != old.day and old.other_day in (None, old.day):
            more |= {"other_day": day, "other_clock": clock}
    return more


def carry_out(actor: Actor, upload: Upload, plan: StatementPlan) -> Message:
    with transaction():
        account, now = account_for(upload), journal.now()
        with perform(Act.LOAD_STATEMENT, actor, account, upload.description):
            if has_changed(plan.since, None, Statement):
                raise Changed
            _enrich(plan.enriched)
            ids, again = next_ids(BankLine, len(plan.added)), _still_waiting(list(plan.enriched))
            lines = Spool(chain(again, map(_numbered, plan.added, ids)))
            certain, paid = explaining.Bookings(), set[int]()
            for line, found in proposer_for(account, lines).proposals(lambda _: now):
                if found.ground in CERTAIN:
                    certain.add(line, found)
                    # These come by the thousand, so each is written just once, as matched.
                    if found.payer and line.id in ids:
                        paid.add(line.id)
            common = {
                "account_id": account.id,
                "loaded_at": now,
                "loaded_for_id": upload.offering_id,
            }
            new, numbers = (line for line in lines if line.id in ids), iter(ids)
            insert_many(BankLine, (_row(line, line.id in paid) | common for line in new))
            order = tuple(next(numbers) if each < 0 else each for each in plan.order)
            statement = Statement(account=account, file_name=upload.file_name, line_ids=order)
            db.session.add(statement.assign(plan.statement | {"loaded_at": now}))
        certain.carry_out(actor, Act.LOAD_STATEMENT, account, marked=paid)
    return Message(
        "Rows matched: %(matched)s. To match by hand: %(waiting)s.",
        matched=len(certain),
        waiting=len(lines) - len(certain),
    )


def _numbered(line: StatementLine, number: int) -> StatementLine:
    return StatementLine(number, *line[1:])


def _row(line: StatementLine, is_matched: bool) -> dict[str, Any]:
    matched = {"explained": line.amount, "state": LineState.MATCHED}
    return line._asdict() | (matched if is_matched else {})


def _enrich(more: dict[int, dict[str, Any]]) -> None:
    names = ("balance", "reference", "memo", "clock", "other_day", "other_clock", *PARTY)
    update_many(
        BankLine, list(more), lambda row: {name: row[name] for name in names} | more[row["id"]]
    )


def _still_waiting(ids: list[int]) -> list[StatementLine]:
    untouched = sa.select(BankLine).filter_by(
        state=LineState.WAITING, explained=0, is_disputed=False
    )
    return [
        line.facts
        for batch in batches(ids)
        for line in every(untouched.where(BankLine.id.in_(batch)))
    ]
