"""The periods that an offering's dates and duties are held to."""

from collections.abc import Iterator

from flask import Blueprint
from flask.typing import ResponseReturnValue

from webapp.actions.offering.timetable import edit_periods
from webapp.actions.permits import Act
from webapp.messages import Message
from webapp.rules.duties import Duty
from webapp.rules.periods import Period, Since
from webapp.rules.terms import Tie
from webapp.rules.timetable import Step, from_publication
from webapp.store.offerings import Offering
from webapp.web.forms.fields import Select, Whole
from webapp.web.guards.access import actor, allow
from webapp.web.offering.editing import EditForm, edit_page

bp = Blueprint("periods", __name__)
bp.add_app_template_global(from_publication)

# The ways in which each step's or duty's period can be counted, as periods of one day.
_BEFORE = [Period(-1)]
_AFTER = [Period(1), Period(1, Since.PUBLICATION)]
_COUNTINGS: dict[Step | Duty, list[Period]] = {
    Step.ANNOUNCE: _BEFORE,
    Step.DOSSIERS_CLOSE: _BEFORE,
    Step.SUPPLEMENTS_CLOSE: _BEFORE,
    Step.APPROVED_LIST: _BEFORE,
    Step.REGISTRATION_CLOSES: _BEFORE,
    Step.TOTALS: [*_BEFORE, Period(1, Since.REGISTRATION)],
    Step.PAYMENT_CLOSES: _AFTER,
    **{duty: [*_AFTER, Period(1, Since.PAYMENTS)] for duty in Duty},
    Duty.COLLECT_DEPOSITS: [Period(1, Since.REGISTRATION), *_BEFORE],
    Duty.PUBLISH_RESULT: [Period(1)],
    Duty.HOLD_REBID: _AFTER,
}


def _token(period: Period) -> str:
    return f"{period.since}{'-before' * (period.days < 0)}{'-working' * period.working}"


def _countings(what: Step | Duty) -> dict[str, Period]:
    ways = (
        each._replace(working=working) for each in _COUNTINGS[what] for working in (False, True)
    )
    return {_token(each): each for each in ways}


def _applicable(offering: Offering) -> Iterator[Step | Duty]:
    applies: dict[Step | Duty, object] = {
        **{step: step in offering.timetable for step in Step},
        Duty.COLLECT_DEPOSITS: offering.conditions.remits_deposits,
        Duty.HOLD_REBID: offering.terms.tie is Tie.REBID,
        Duty.FUND_AGENTS: offering.funds_agents,
        Duty.SETTLE_AGENTS: offering.agent_ids,
        Duty.RELEASE_ESCROW: offering.conditions.escrow,
        Duty.COLLECT_FEE: offering.tariff,
        Duty.SEND_SHAREHOLDERS: offering.conditions.goods.is_in_custody,
    }
    return (what for what in _COUNTINGS if applies.get(what, True))


def _as_answers(offering: Offering) -> dict[str, object]:
    answers: dict[str, object] = {}
    for what in _applicable(offering):
        period, ways = offering.periods.get(what), _countings(what)
        chosen = _token(period) if period and _token(period) in ways else next(iter(ways))
        answers |= {what: period and abs(period.days), f"{what}_counted": chosen}
    return answers


def periods_form(offering: Offering) -> EditForm:
    class PeriodsForm(EditForm):
        pass

    for what in _applicable(offering):
        setattr(PeriodsForm, what, Whole(what.label, optional=isinstance(what, Step)))
        setattr(PeriodsForm, f"{what}_counted", Select(Message("Counted in")))
    form = PeriodsForm(offering, data=_as_answers(offering)).edits(lambda: _as_answers(offering))
    for what in _applicable(offering):
        form[f"{what}_counted"].offer(
            {key: way.spelled("…") for key, way in _countings(what).items()}
        )
    return form


def _entered(form: EditForm, what: Step | Duty) -> Period | None:
    days, way = form[what].data, _countings(what)[form[f"{what}_counted"].data]
    return None if days is None else way._replace(days=way.days * days)


@bp.route("/staff/offerings/<row:offering>/periods", methods=["GET", "POST"])
@allow(Act.EDIT)
def edit(offering: Offering) -> ResponseReturnValue:
    form = periods_form(offering)

    def save(notice: str) -> None:
        periods: dict[str, Period | None] = {
            each: _entered(form, each) for each in _applicable(offering)
        }
        edit_periods(actor(), offering, periods, notice)

    intro = Message(
        "Enter the periods of your own regulation. Each gives the latest day for its step: a later "
        "date gets a warning, and an empty one is no limit. Payment that is counted from "
        "publication starts on that day."
    )
    return edit_page(offering, form, Message("Periods"), save, intro=intro)
