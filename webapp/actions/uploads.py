"""An uploaded table is first kept, then previewed, and imported once it is confirmed."""

from collections import defaultdict
from collections.abc import Callable, Mapping
from datetime import datetime
from typing import Any, NamedTuple

import sqlalchemy as sa

from webapp.actions.acts import (
    Actor,
    agent_for,
    desk_for,
    require,
    time_received,
)
from webapp.actions.files import Attachment
from webapp.actions.fingerprints import Changed, Item, Shown, check_fingerprint, fingerprint, items
from webapp.actions.intake.lists import invitees, registration_plan
from webapp.actions.intake.lists import registrations as enrolment
from webapp.actions.intake.registrations import check_window
from webapp.actions.money import statements
from webapp.actions.permits import Act
from webapp.i18n import say
from webapp.imports.findings import Question
from webapp.imports.layouts import Kind
from webapp.imports.plan import SHOWN, Plan
from webapp.imports.reading import Problem, Reading, read_file
from webapp.messages import Message, Refused
from webapp.store import clock, journal
from webapp.store.bank import BankAccount
from webapp.store.base import db, mapping
from webapp.store.offerings import Offering
from webapp.store.transactions import transaction
from webapp.store.working_tables import ColumnName, Upload
from webapp.subprocesses import run_in_subprocess
from webapp.vietnamese.text import clean

Examined = tuple[Plan[Any, Any], dict[str, Any]]  # a plan, and its preview

_PLACES_SHOWN = 10 * SHOWN
_previewed: dict[str, Examined] = {}  # this process's latest list, by what its plan follows from


class Importer(NamedTuple):
    act: Act
    draw_up: Callable[[Upload, Reading], Plan[Any, Any]]
    carry_out: Callable[[Actor, Upload, Any], Message]


IMPORTERS = {
    Kind.REGISTRATIONS: Importer(Act.IMPORT, registration_plan.draw_up, enrolment.carry_out),
    Kind.PARTICIPANTS: Importer(Act.INVITE, invitees.draw_up, invitees.carry_out),
    Kind.STATEMENT: Importer(Act.LOAD_STATEMENT, statements.draw_up, statements.carry_out),
}


def keep(
    actor: Actor,
    offering: Offering,
    kind: Kind,
    file: Attachment,
    agent_id: int | None = None,
    received_at: datetime | None = None,
    closing_balance: int | None = None,
) -> Upload:
    with transaction():
        require(IMPORTERS[kind].act, actor, offering)
        at = time_received(actor, offering, received_at)
        if kind is Kind.REGISTRATIONS:
            check_window(offering, at)
            desk_for(actor, offering, agent_id)
        agent_id = agent_for(actor, offering, agent_id)
        return _kept(
            actor,
            kind,
            file,
            offering=offering,
            agent_id=agent_id,
            received_at=at,
            closing_balance=closing_balance,
        )


def keep_statement(
    actor: Actor, account: BankAccount, file: Attachment, closing_balance: int | None
) -> Upload:
    """Keep a statement that was uploaded for a bank account and not for one offering."""
    with transaction():
        require(Act.LOAD_STATEMENT, actor, account)
        return _kept(
            actor,
            Kind.STATEMENT,
            file,
            agent_id=account.agent_id,
            account_id=account.id,
            closing_balance=closing_balance,
        )


def _kept(actor: Actor, kind: Kind, file: Attachment, **values: Any) -> Upload:
    upload = Upload(staff_id=actor.staff_id, kind=kind, at=clock.now(), **values)
    upload.file_name, upload.content = clean(file.name)[-120:], file.content
    db.session.add(upload)
    db.session.flush()
    return upload


def remember(upload: Upload, meanings: Mapping[str, str]) -> None:
    """Keep what a user said that some headers mean, for this file and their desk's later ones."""
    with transaction():
        for header, column in meanings.items():
            owner = upload.agent_id or 0
            db.session.merge(
                ColumnName(kind=upload.kind, owner=owner, header=header, column=column)
            )


def _column_names(upload: Upload) -> dict[str, str]:
    names = sa.select(ColumnName.header, ColumnName.column)
    return mapping(names.filter_by(kind=upload.kind, owner=upload.agent_id or 0))


def answer(upload: Upload, answers: Mapping[str, str]) -> None:
    """Keep the answers to the questions about a file. They hold for this file alone."""
    with transaction():
        upload.answers = {**(upload.answers or {}), **answers}


def examine(upload: Upload) -> Examined:
    """Read the file and draw up its plan, with the preview of it. Writes nothing."""
    kind = Kind(upload.kind)
    content, answers, remembered = upload.content, upload.answers or {}, _column_names(upload)
    account = statements.account_for(upload).bank_account if kind is Kind.STATEMENT else ""
    db.session.rollback()  # reading takes a while; the plan should see the latest
    reading = read_file(kind, content, remembered, answers=answers, account=account)
    plan = IMPORTERS[kind].draw_up(upload, reading)
    faults = sorted(reading.faults + plan.problems, key=lambda each: each.row or 0)
    plan.problems += reading.problems
    return plan, {
        "counts": [len(plan.added), len(plan.changed), plan.unchanged, len(faults)],
        "checksum": plan.checksum,
        "samples": {
            group: [(row, what, say(detail)) for row, what, detail in samples]
            for group, samples in plan.samples.items()
        },
        "problems": _grouped(faults),
        "questions": list(map(_as_shown, reading.questions)),
        "notices": [(row, column, say(text)) for row, column, text in reading.notices],
        "passed_over": [(row, column, say(text)) for row, column, text in reading.passed_over],
        "compared": [list(map(say, row)) for row in plan.compared],
        "warnings": list(map(say, plan.warnings)),
        "has_effect": plan.has_effect,
        "proof": say(reading.proof),
        "headers": [[h.text, h.key, h.column_key or "", say(h.sample)] for h in reading.headers],
        "incomplete": bool(reading.missing),
    }


def _as_shown(question: Question) -> dict[str, Any]:
    row, column, text = question.doubt
    place = [Message("Row %(number)s", number=str(row))] if row else []
    place += [Message("Column %(name)s", name=column)] if column else []
    return {
        "key": question.key,
        "text": say(text),
        "place": say(place),
        "choices": {value: say(label) for value, label in question.choices.items()},
        "answer": question.answer,
    }


def _grouped(problems: list[Problem]) -> list[dict[str, Any]]:
    groups = defaultdict(list)
    for problem in problems:
        groups[problem.message.template, problem.column].append(problem)
    return [
        {
            "column": column,
            "count": len(group),
            "examples": [(each.row, say(each.message)) for each in group[:3]],
            "rows": [each.row for each in group[3:_PLACES_SHOWN]],
        }
        for (_, column), group in groups.items()
    ]


def _for_a_preview(upload: Upload) -> tuple[Plan[Any, Any] | None, dict[str, Any]]:
    """With the plan only if it may be kept: a statement's depends on the clock."""
    plan, shown = examine(upload)
    return (None if plan.problems or upload.kind == Kind.STATEMENT else plan), shown


def preview(upload: Upload) -> None:
    forget_plan()
    basis = _basis(upload)
    plan, shown = run_in_subprocess(_for_a_preview, upload)
    _store_preview(upload, shown)
    if plan:
        _previewed[basis] = plan, shown


def _basis(upload: Upload) -> str:
    """All that a list's plan follows from. While it holds, a second reading would find the same."""
    return repr((upload.id, upload.at, upload.answers, _column_names(upload), journal.head()))


def forget_plan() -> None:
    _previewed.clear()


def _store_preview(upload: Upload, shown: dict[str, Any]) -> None:
    with transaction():
        upload.preview = shown


def preview_shown(preview: Mapping[str, Any]) -> Shown:
    added, changed, unchanged, faults = preview["counts"]
    return items(
        Item(Message("To be added"), added),
        Item(Message("To be changed"), changed),
        Item(Message("Already there"), unchanged),
        Item(Message("Problems"), faults),
        Item(Message("the rows to be imported"), preview["checksum"], is_opaque=True),
    )


def confirm(actor: Actor, upload: Upload, seen: str = "") -> Message:
    """Do what the preview showed, all of it, or nothing. If that has changed, preview it anew.

    `seen` is the fingerprint of the `preview_shown`. Without one, the latest preview is meant.
    """
    importer, latest = IMPORTERS[Kind(upload.kind)], upload.preview
    require(importer.act, actor, upload.offering or statements.account_for(upload))
    kept = _previewed.pop(_basis(upload), None)
    plan, shown = kept or run_in_subprocess(examine, upload)
    _store_preview(upload, shown)
    if not latest:
        raise Changed
    check_fingerprint(seen or fingerprint(preview_shown(latest)), preview_shown(shown))
    if not all(question["answer"] for question in shown["questions"]):
        raise Refused("Answer the questions about this file first.")
    if plan.problems:
        raise Refused("Nothing is imported until every row is right. Correct the file first.")
    try:
        done = importer.carry_out(actor, upload, plan)
    except Changed:
        preview(upload)
        raise
    with transaction():
        db.session.execute(sa.delete(Upload).filter_by(id=upload.id))
    return done
