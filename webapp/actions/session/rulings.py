"""The council's rulings on slips. A ruling picks from what is on the paper, and sets no price."""

from collections.abc import Iterable

from webapp.actions.acts import Actor, perform
from webapp.actions.intake.acceptance import cancel
from webapp.actions.permits import Act
from webapp.actions.session.keying import OF_ANOTHER_SITTING, agree, confirm, sort_envelopes
from webapp.messages import Refused
from webapp.rules import slip_states
from webapp.rules.record import Defect, Line, Paper
from webapp.rules.slip_states import TO_BE_OPENED, SlipState
from webapp.store.base import db
from webapp.store.results import drop_draft_result
from webapp.store.slips import Ruling, RulingKind, Slip
from webapp.store.transactions import transaction
from webapp.vietnamese.words import read_words

PHYSICAL_DEFECTS = tuple(
    defect for defect in Defect if defect not in (Defect.VOID_SERIAL, Defect.VOIDED_BY_COUNCIL)
)
_BY_STATE = {
    SlipState.ISSUED: [RulingKind.UNRECORDED, RulingKind.EXCLUDE],
    SlipState.LATE: [RulingKind.IN_TIME],
    SlipState.RECEIVED: [RulingKind.VOID_SERIAL, RulingKind.UNDELIVERED, RulingKind.VOID],
    SlipState.KEYED_ONCE: [RulingKind.REOPEN],
    SlipState.MISMATCH: [RulingKind.REOPEN],
    SlipState.MISSING: [RulingKind.FOUND, RulingKind.UNDELIVERED],
    SlipState.REFERRED: [RulingKind.VOID_SERIAL, RulingKind.REOPEN],
    SlipState.DISPUTED: [RulingKind.FIRST_ENTRY, RulingKind.SECOND_ENTRY, RulingKind.REOPEN],
    SlipState.FLAGGED: [RulingKind.UPHOLD, RulingKind.VOID, RulingKind.REOPEN],
    SlipState.CONFIRMED: [RulingKind.VOID, RulingKind.REOPEN],
}


def possible_rulings(slip: Slip) -> list[RulingKind]:
    if not slip.is_in_play:
        return []
    kinds = set(_BY_STATE.get(slip.state, ()))
    if slip.is_online:  # it has no envelope to find, no words, and no defect that can be waived
        return [kind for kind in RulingKind if kind in kinds - {RulingKind.FOUND}]
    if slip.state in TO_BE_OPENED and slip.state_as_signed_for is not SlipState.RECEIVED:
        kinds.add(RulingKind.EXCLUDE)  # the council had let it in
    if slip.offering.review_since:  # prices are known, so an envelope that turns up stays shut
        kinds.discard(RulingKind.FOUND)
        kinds |= {RulingKind.TURNED_UP} if slip.is_in_hand else set()
    if slip.all_entries or slip.sitting:  # a clerk has had it, or no agent carried it
        kinds.discard(RulingKind.UNDELIVERED)
    if kinds and (paper := slip.paper):
        if set(paper.defects) & set(PHYSICAL_DEFECTS):
            kinds.add(RulingKind.WAIVE)
        worded = [(line, read_words(line.price_words)) for line in paper.lines if line.price_words]
        if any(spelled is None or spelled != line.price for line, spelled in worded):
            kinds.add(RulingKind.FIGURES)
            if all(spelled is not None for _, spelled in worded):
                kinds.add(RulingKind.WORDS)
    return [kind for kind in RulingKind if kind in kinds]


def rule(actor: Actor, slip: Slip, kind: RulingKind, reason: str) -> None:
    with perform(Act.RULE, actor, slip, reason):
        if not slip.is_in_play:
            raise Refused(OF_ANOTHER_SITTING)
        if kind not in possible_rulings(slip):
            raise Refused("This ruling does not fit a slip that is “%(state)s”.", state=slip.state)
        offering = slip.offering
        drop_draft_result(offering)
        ruling = Ruling(offering=offering, slip=slip, kind=kind, reason=reason, at=offering.now())
        ruling.paper = slip.paper if kind in (RulingKind.FIGURES, RulingKind.WORDS) else None
        db.session.add(ruling)
        _carry_out(kind, slip, reason)
        if slip.state not in (SlipState.CONFIRMED, SlipState.FLAGGED):
            sort_envelopes(offering)


def uphold_all(actor: Actor, slips: Iterable[Slip], reason: str) -> None:
    with transaction():
        for slip in slips:
            rule(actor, slip, RulingKind.UPHOLD, reason)


def _carry_out(kind: RulingKind, slip: Slip, reason: str) -> None:
    paper = slip.paper or Paper()
    match kind:
        case RulingKind.UPHOLD:
            confirm(slip, paper)
        case RulingKind.VOID | RulingKind.VOID_SERIAL:
            defect = Defect.VOIDED_BY_COUNCIL if kind is RulingKind.VOID else Defect.VOID_SERIAL
            confirm(slip, paper._replace(defects=tuple(sorted({*paper.defects, defect}))))
        case RulingKind.WAIVE:
            others = tuple(defect for defect in paper.defects if defect not in PHYSICAL_DEFECTS)
            agree(slip, paper._replace(defects=others))
        case RulingKind.FIGURES | RulingKind.WORDS:
            lines = tuple(_read_by(kind, line) for line in paper.lines)
            agree(slip, paper._replace(lines=lines))
        case RulingKind.FIRST_ENTRY | RulingKind.SECOND_ENTRY:
            agree(slip, slip.entries[0 if kind is RulingKind.FIRST_ENTRY else 1].paper)
        case RulingKind.REOPEN if slip.is_online:
            _start_afresh(slip, slip_states.SEAL_AGAIN)
        case RulingKind.FOUND | RulingKind.REOPEN | RulingKind.UNRECORDED | RulingKind.IN_TIME:
            _start_afresh(slip, slip_states.SEND_TO_CLERKS)
        case RulingKind.EXCLUDE:
            _start_afresh(slip, slip_states.EXCLUDE)
        case RulingKind.UNDELIVERED | RulingKind.TURNED_UP:
            cancel(slip.registration, reason)  # the agent is liable, not the investor
            slip.registration.ended_by_council = True


def _start_afresh(slip: Slip, transition: slip_states.Transition) -> None:
    slip.move(transition)
    slip.paper = slip.confirmed_at = None
    slip.round += 1


def _read_by(kind: RulingKind, line: Line) -> Line:
    if kind is RulingKind.WORDS and line.price_words:
        return Line(read_words(line.price_words), line.quantity)
    return Line(line.price, line.quantity)
