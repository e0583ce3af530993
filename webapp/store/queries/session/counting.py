"""An offering's result, worked out from its record."""

import hashlib
from collections.abc import Mapping
from typing import Any, NamedTuple

from webapp.messages import Refused
from webapp.rules.figures import Figures, summarise
from webapp.rules.position.facts import Award
from webapp.rules.record_json import write_record
from webapp.rules.recount import Outcome, recount
from webapp.rules.terms import MAX_AMOUNT
from webapp.spool import Spool
from webapp.store.offerings import Offering
from webapp.store.queries.session.record import Roll, roll_of
from webapp.store.queries.session.turnout import count_turnout
from webapp.store.results import Turnout


class Count(NamedTuple):
    record: bytes
    figures: Figures
    outcomes: Spool[dict[str, Any]]
    turnout: Turnout

    @property
    def sha256(self) -> str:
        return hashlib.sha256(self.record).hexdigest()


def count_bids(offering: Offering, roll: Roll | None = None) -> Count:
    """Build the record, unless it is given, and recount it. Writes nothing."""
    record, registration_ids, organisations = roll or roll_of(offering)
    result = recount(record)
    if result.amount > MAX_AMOUNT * 1000:
        raise Refused("The sum won has more than 18 digits. Check the highest prices keyed.")
    ranked = sorted(result.investors, key=lambda o: -o.allotments[0].price if o.allotments else 0)
    common, tied = {"offering_id": offering.id}, result.contest.tied
    outcomes = Spool(
        common
        | _columns(outcome, tied)
        | {"rank": n, "registration_id": registration_ids[outcome.code]}
        for n, outcome in enumerate(ranked, 1)
    )
    figures = summarise(record, result, organisations)
    return Count(write_record(record), figures, outcomes, count_turnout(offering, figures))


def _columns(outcome: Outcome, tied: tuple[int, ...]) -> dict[str, Any]:
    return {
        "eligible": outcome.eligible,
        "violations": outcome.violations,
        "allotments": tuple(outcome.allotments),
        "shares": sum(allotment.shares for allotment in outcome.allotments),
        "amount": outcome.amount,
        "forfeit": outcome.forfeit,
        "due": outcome.due,
        "refund": outcome.refund,
        "is_tied": outcome.code in tied or None,
    }


def award_in(outcome: Mapping[str, Any]) -> Award:
    """Read an investor's award from the columns of their outcome."""
    return Award._make(outcome[name] for name in Award._fields)
