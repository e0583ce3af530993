"""Simulated clerks, and the invented papers that they and newcomers key."""

import random
import time
from contextlib import suppress

import sqlalchemy as sa

from webapp.actions.acts import Actor
from webapp.actions.session import keying, rulings
from webapp.demo import cast
from webapp.messages import Refused
from webapp.progress import tracked
from webapp.rules.record import Line, Paper
from webapp.rules.slip_states import WITH_CLERKS, SlipState
from webapp.store.base import db, every
from webapp.store.offerings import Offering
from webapp.store.slips import RulingKind, Slip, slips_in_play
from webapp.store.working_tables import InventedPaper


def still_to_key(offering: Offering) -> sa.Select[Slip]:
    return slips_in_play(offering).where(Slip.state.in_(WITH_CLERKS)).order_by(Slip.id)


def paper_of(slip: Slip) -> Paper:
    """Return what is written on a slip: its invented paper, or else its first keyed entry.

    A slip that has neither, such as one that a person issued, gets a plausible bid.
    """
    if invented := db.session.get(InventedPaper, slip.id):
        return invented.paper
    if slip.entries:
        return slip.entries[0].paper
    terms = slip.terms
    steps = random.Random(slip.serial).randrange(20)
    return Paper((Line(terms.floor + steps * terms.price_step, slip.registration.lots),))


def key_everything(offering: Offering, seconds: float = 0) -> None:
    """Key each slip that the clerks still have, taking about `seconds` over them all."""
    if not offering.rehearsal:
        raise Refused("Simulated clerks key only rehearsals.")
    clerks = [cast.playing(username) for username in cast.SIMULATED_CLERKS]
    if not all(clerk.reaches(offering) for clerk in clerks):
        raise Refused(
            "This sale has appointed its clerks, and the simulated ones are not among them."
        )
    ids = every(still_to_key(offering).with_only_columns(Slip.id))
    for number in tracked(ids, len(ids)):
        slip = db.session.get_one(Slip, number)
        serial, paper = slip.serial, paper_of(slip)
        for clerk in clerks:
            with suppress(Refused):  # a person has got there first
                keying.key_slip(clerk, offering, serial, paper)
        time.sleep(min(seconds / len(ids), 2))


def rule_as_invented(council: Actor, offering: Offering) -> None:
    """Uphold each flagged slip as keyed, since a record holds slips as the council ruled them."""
    for slip in every(Slip.of(offering).filter_by(state=SlipState.FLAGGED)):
        rulings.rule(council, slip, RulingKind.UPHOLD, "Xử lý theo quy chế.")
