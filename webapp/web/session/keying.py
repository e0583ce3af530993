"""Keying slips. The page's script queues entries; each answer is a piece of HTML."""

import json
from contextlib import suppress
from typing import NamedTuple

from flask import Blueprint, abort, render_template, request
from flask.typing import ResponseReturnValue

from webapp.actions.acts import require
from webapp.actions.permits import Act
from webapp.actions.session import keying
from webapp.actions.session.rulings import PHYSICAL_DEFECTS
from webapp.messages import Message, Refused
from webapp.rules.miskeying import doubts
from webapp.rules.record import Line, Paper
from webapp.rules.roles import Role
from webapp.rules.slip_states import SlipState
from webapp.rules.terms import MAX_AMOUNT, MAX_PRICE_LEVELS
from webapp.store.engine import Busy
from webapp.store.offerings import Offering
from webapp.vietnamese.numbers import read_number
from webapp.vietnamese.text import clean
from webapp.vietnamese.words import write_dong
from webapp.web.forms.submissions import once
from webapp.web.guards.access import actor, allow

bp = Blueprint("keying", __name__)

MOST_LINES = MAX_PRICE_LEVELS + 2  # clerks key what is written, even if it is too much
_LONGEST_WORDS = 300
# Without this header, the page assumes that a proxy answered, and keeps the entry to resend.
_ANSWERED = {"X-Answered": "1"}
_PAUSED = Message("The session is paused. Your entry is kept, and is sent when it resumes.")


@bp.get("/staff/offerings/<row:offering>/entry")
@allow(Role.CLERK)
def station(offering: Offering) -> str:
    return render_template(
        "session/keying/station.html",
        offering=offering,
        rechecks=keying.to_recheck(offering, actor()),
        afresh=keying.to_key_afresh(offering, actor()),
        defects=PHYSICAL_DEFECTS,
        most_lines=MOST_LINES,
    )


@bp.get("/staff/offerings/<row:offering>/entry/slip")
@allow(Role.CLERK)
def look_up(offering: Offering) -> str:
    """Echo the investor, and say what this slip needs from this clerk."""
    slip, serial = None, clean(request.args.get("serial", ""))[:40]
    try:
        if not offering.paused_at:
            require(Act.KEY, actor(), offering)
        slip = keying.find_slip(offering, serial)
        echo = _echo(keying.assignment(slip, actor()))
        if offering.paused_at:
            echo = echo._replace(colour="busy", sentences=[*echo.sentences, _PAUSED])
    except Refused as refused:
        echo = Echo("bad", list(refused.reasons.values()), {"data-refused": ""})
    referable = slip and keying.referable(slip)
    return render_template(
        "session/keying/echo.html", serial=serial, slip=slip, referable=referable, **echo._asdict()
    )


class Echo(NamedTuple):
    colour: str
    sentences: list[Message]
    for_the_script: dict[str, str]


def _echo(assignment: keying.Assignment) -> Echo:
    if assignment.fields:
        again = Message("The two entries differ here. Read the paper again, and key only this.")
        return Echo("busy", [again], {"data-fields": json.dumps(assignment.fields)})
    if assignment.own:
        already = Message(
            "You have already keyed this slip, and another clerk must key it too. You may correct "
            "your entry."
        )
        return Echo("busy", [already], {"data-own": json.dumps(_as_fields(assignment.own.paper))})
    return Echo("next", [], {})


@bp.post("/staff/offerings/<row:offering>/entry/words")
@allow(Act.KEY)
def words(offering: Offering) -> str:
    """Render a typed line's price in words, with any warnings.

    The line is posted, so that a price never stands in a URL or a log.
    """
    try:
        line = Line(
            _number(request.form.get("price", "")), _number(request.form.get("quantity", ""))
        )
    except Refused as refused:
        return render_template(
            "session/keying/words.html", words="", warnings=refused.reasons.values()
        )
    if line.price is None and line.quantity is None:
        return ""
    terms, registered = offering.terms, None
    with suppress(Refused):
        if line.quantity or offering.is_published:
            slip = keying.find_slip(offering, request.form.get("serial", ""))
            terms, registered = slip.terms, slip.registration.lots
    return render_template(
        "session/keying/words.html",
        words="" if line.price is None else write_dong(line.price),
        warnings=doubts(terms, registered, line),
    )


@bp.post("/staff/offerings/<row:offering>/entry")
@allow(Act.KEY)
def save(offering: Offering) -> ResponseReturnValue:
    """Save a clerk's entry, and answer with its receipt.

    A retry carries the same submission, and gets the same answer without keying twice.
    """
    if request.form.get("clerk", actor().staff_id, type=int) != actor().staff_id:
        abort(401)  # typed by someone else, who has since signed out of this browser
    serial = clean(request.form.get("serial", ""))[:40]

    def key() -> str:
        if request.form.get("refer"):
            keying.refer_void_slip(actor(), offering, serial)
            return _receipt(serial, None, [])
        paper = _paper()
        keyed = keying.key_slip(actor(), offering, serial, paper)
        warnings = [
            each
            for line in keyed.paper.lines
            for each in doubts(keyed.terms, keyed.registered, line)
        ]
        return _receipt(serial, keyed, warnings)

    try:
        return once(key), _ANSWERED
    except Busy:
        abort(
            503,
            Message(
                "The database is busy. Your entry is kept and will be sent again: do not key it "
                "again."
            ),
        )
    except Refused as refused:
        if offering.paused_at:  # without `_ANSWERED`, the entry stays in the clerk's queue
            abort(409, _PAUSED)
        reasons = refused.reasons.values()
        return (
            render_template("session/keying/refusal.html", serial=serial, reasons=reasons),
            422,
            _ANSWERED,
        )


def _receipt(serial: str, keyed: keying.Keyed | None, warnings: list[Message]) -> str:
    differs = keyed is not None and keyed.state is SlipState.MISMATCH
    return render_template(
        "session/keying/receipt.html",
        serial=serial,
        keyed=keyed,
        warnings=warnings,
        colour="bad" if differs else "busy" if warnings else "good",
        what_next=_what_next(keyed),
    )


def _what_next(keyed: keying.Keyed | None) -> Message:
    match keyed:
        case keying.Keyed(SlipState.MISMATCH, keying.Task.RECHECK):
            return Message("They still differ. Pass the slip to the other clerk.")
        case keying.Keyed(SlipState.MISMATCH):
            return Message("The entries differ. Scan this slip again.")
        case keying.Keyed(SlipState.KEYED_ONCE):
            return Message("Saved. Pass the slip to a second clerk.")
        case keying.Keyed(SlipState.CONFIRMED):
            return Message("Saved and confirmed.")
    return Message("Saved. Give the slip to the council.")


def _paper() -> Paper:
    form = request.form.to_dict()  # most fields are absent, which costs a MultiDict an exception
    lines = [
        Line(
            _number(form.get(f"price-{index}", "")),
            _number(form.get(f"quantity-{index}", "")),
            clean(form.get(f"words-{index}", ""))[:_LONGEST_WORDS] or None,
        )
        for index in range(MOST_LINES)
    ]
    ticked = request.form.getlist("defects")
    return Paper(tuple(lines), tuple(defect for defect in PHYSICAL_DEFECTS if defect in ticked))


def _as_fields(paper: Paper) -> list[tuple[str, object]]:
    parts = [
        (f"{name}-{index}", value)
        for index, line in enumerate(paper.lines)
        for name, value in zip(("price", "quantity", "words"), line, strict=True)
        if value is not None
    ]
    return [*parts, *(("defects", defect) for defect in paper.defects)]


def _number(text: str) -> int | None:
    """Read a keyed number. A blank gives None, which is not the same as zero."""
    if not text.strip():
        return None
    try:
        if (number := read_number(text)) <= MAX_AMOUNT:
            return number
    except ValueError:
        pass
    raise Refused(
        "“%(text)s” is not a whole number of at most 15 digits. If the paper says so, leave it "
        "blank and mark it illegible.",
        text=clean(text)[:40],
    )
