"""The organiser's duties once registration has closed, and their deadlines."""

from datetime import date

from webapp.messages import N_, Labelled
from webapp.rules.calendar import Calendar
from webapp.rules.periods import Period, Periods, Since, working_days
from webapp.rules.roles import Role
from webapp.rules.terms import Method
from webapp.rules.timetable import Step


class Duty(Labelled):
    COLLECT_DEPOSITS = "collect_deposits", N_("Receive the deposits from the agents")
    PUBLISH_RESULT = "publish_result", N_("Publish the result")
    HOLD_REBID = "hold_rebid", N_("Hold the second bidding")
    SEND_LETTERS = "send_letters", N_("Hand over or post the result letters")
    FUND_AGENTS = "fund_agents", N_("Send agents the deposits to be refunded")
    REFUND = "refund", N_("Refund investors")
    CLOSE_PAYMENTS = "close_payments", N_("Close payments")
    RELEASE_ESCROW = "release_escrow", N_("Record the release from escrow")
    SETTLE_AGENTS = "settle_agents", N_("Settle with the agents")
    PASS_PROCEEDS = "pass_proceeds", N_("Pass proceeds and forfeits to the owner")
    COLLECT_FEE = "collect_fee", N_("Collect the invoiced fee from the owner")
    REPORT_UNSOLD = "report_unsold", N_("Report unsold shares or the failure to the owner")
    SEND_SHAREHOLDERS = "send_shareholders", N_("Send the shareholder list to the depository")
    HAND_OVER = "hand_over", N_("Hand over the dossiers")


_USUAL: dict[str, Period] = {
    Duty.COLLECT_DEPOSITS: working_days(1, Since.REGISTRATION),
    Duty.PUBLISH_RESULT: working_days(5),
    Duty.HOLD_REBID: working_days(5),
    Duty.SEND_LETTERS: working_days(3, Since.PUBLICATION),
    Duty.FUND_AGENTS: working_days(2, Since.PUBLICATION),
    Duty.REFUND: working_days(3, Since.PAYMENTS),
    Duty.CLOSE_PAYMENTS: working_days(1, Since.PAYMENTS),
    Duty.SETTLE_AGENTS: working_days(2, Since.PAYMENTS),
    Duty.PASS_PROCEEDS: working_days(5, Since.PAYMENTS),
    Duty.REPORT_UNSOLD: working_days(3, Since.PAYMENTS),
    Duty.SEND_SHAREHOLDERS: working_days(5, Since.PAYMENTS),
    Duty.RELEASE_ESCROW: Period(15, Since.PAYMENTS),
    Duty.COLLECT_FEE: Period(30, Since.PAYMENTS),
    Duty.HAND_OVER: Period(10, Since.PAYMENTS),
}
DUTY_PERIODS = {
    Method.LOT: _USUAL | {Duty.SEND_LETTERS: working_days(3)},
    Method.PUBLIC: _USUAL
    | {Duty.PUBLISH_RESULT: working_days(1), Duty.REFUND: working_days(5, Since.PUBLICATION)},
    Method.NEGOTIATED: _USUAL
    | {
        Duty.PUBLISH_RESULT: working_days(2),
        Duty.SEND_LETTERS: Period(0, Since.PUBLICATION),
        Duty.REFUND: Period(5),
        Duty.SETTLE_AGENTS: working_days(1, Since.PAYMENTS),
        Duty.PASS_PROCEEDS: working_days(1, Since.PAYMENTS),
    },
}


WAIT_FOR_THE_RELEASE = (Duty.FUND_AGENTS, Duty.REFUND, Duty.PASS_PROCEEDS)
_DAYS_TO_UNWIND = 5  # working days, for all that a sale leaves to do when it is called off
_WHOSE = {
    Role.VETTING: (Step.APPROVED_LIST,),
    Role.COUNCIL: (Step.BIDS_ONLINE, Step.SESSION, Duty.PUBLISH_RESULT, Duty.HOLD_REBID),
    Role.DESK: (Duty.SEND_LETTERS,),
    Role.CASHIER: (
        Duty.COLLECT_DEPOSITS,
        Duty.FUND_AGENTS,
        Duty.REFUND,
        Duty.CLOSE_PAYMENTS,
        Duty.RELEASE_ESCROW,
        Duty.SETTLE_AGENTS,
        Duty.PASS_PROCEEDS,
    ),
}


def role_for(what: Step | Duty) -> Role:
    return next((role for role, theirs in _WHOSE.items() if what in theirs), Role.ORGANISER)


def after_calling_off(called_off: date, calendar: Calendar) -> dict[Duty, date]:
    return dict.fromkeys(Duty, calendar.add_working(called_off, _DAYS_TO_UNWIND))


def after_release(
    due_by: dict[Duty, date], periods: Periods, released: date, calendar: Calendar
) -> dict[Duty, date]:
    """Count the periods of the duties that pay money out from the day of its release."""
    events = dict.fromkeys(Since, released)
    waiting = ((duty, periods.get(duty)) for duty in WAIT_FOR_THE_RELEASE)
    return due_by | {duty: period.end(events, calendar) for duty, period in waiting if period}


def due_dates(
    periods: Periods,
    calendar: Calendar,
    *,
    registration_closes: date,
    session: date,
    published: date,
    payments_close: date,
) -> dict[Duty, date]:
    """Return the last day for each duty.

    For a sale that fails at its session, payments close on the day of the session.
    """
    events = {
        Since.REGISTRATION: registration_closes,
        Since.SESSION: session,
        Since.PUBLICATION: published,
        Since.PAYMENTS: payments_close,
    }
    return {duty: period.end(events, calendar) for duty in Duty if (period := periods.get(duty))}
