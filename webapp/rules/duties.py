"""What the organiser owes after the session, and by when."""

from datetime import date, timedelta
from enum import Enum, auto

from webapp.messages import N_, Labelled
from webapp.rules.calendar import Calendar
from webapp.rules.terms import Method


class Duty(Labelled):
    PUBLISH_RESULT = "publish_result", N_("Publish the result")
    SEND_LETTERS = "send_letters", N_("Hand over or post the result letters")
    FUND_AGENTS = "fund_agents", N_("Send agents the deposits to be refunded")
    REFUND = "refund", N_("Refund investors")
    CLOSE_PAYMENTS = "close_payments", N_("Close payments")
    SETTLE_AGENTS = "settle_agents", N_("Settle with the agents")
    PASS_PROCEEDS = "pass_proceeds", N_("Pass proceeds and forfeits to the owner")
    REPORT_UNSOLD = "report_unsold", N_("Report unsold shares or the failure to the owner")
    HAND_OVER = "hand_over", N_("Hand over the dossiers")


class _Since(Enum):
    SESSION = auto()
    PUBLICATION = auto()
    PAYMENTS = auto()


_WORKING, _PLAIN = True, False
_USUAL = {
    Duty.PUBLISH_RESULT: (_Since.SESSION, 5, _WORKING),
    Duty.SEND_LETTERS: (_Since.PUBLICATION, 3, _WORKING),
    Duty.FUND_AGENTS: (_Since.PUBLICATION, 2, _WORKING),
    Duty.REFUND: (_Since.PAYMENTS, 3, _WORKING),
    Duty.CLOSE_PAYMENTS: (_Since.PAYMENTS, 1, _WORKING),
    Duty.SETTLE_AGENTS: (_Since.PAYMENTS, 2, _WORKING),
    Duty.PASS_PROCEEDS: (_Since.PAYMENTS, 5, _WORKING),
    Duty.REPORT_UNSOLD: (_Since.PAYMENTS, 3, _WORKING),
    Duty.HAND_OVER: (_Since.PAYMENTS, 10, _PLAIN),
}
_PERIODS = {
    Method.LOT: _USUAL | {Duty.SEND_LETTERS: (_Since.SESSION, 3, _WORKING)},
    Method.PUBLIC: _USUAL
    | {
        Duty.PUBLISH_RESULT: (_Since.SESSION, 1, _WORKING),
        Duty.REFUND: (_Since.PUBLICATION, 5, _WORKING),
    },
    Method.NEGOTIATED: _USUAL
    | {
        Duty.PUBLISH_RESULT: (_Since.SESSION, 2, _WORKING),
        Duty.SEND_LETTERS: (_Since.PUBLICATION, 0, _PLAIN),
        Duty.REFUND: (_Since.SESSION, 5, _PLAIN),
        Duty.SETTLE_AGENTS: (_Since.PAYMENTS, 1, _WORKING),
        Duty.PASS_PROCEEDS: (_Since.PAYMENTS, 1, _WORKING),
    },
}


def due_dates(
    method: Method, calendar: Calendar, *, session: date, published: date, payments_close: date
) -> dict[Duty, date]:
    """The last day for each duty. A sale that fails at its session closes payments that day."""
    events = {_Since.SESSION: session, _Since.PUBLICATION: published}
    dates = {}
    for duty, (since, days, working) in _PERIODS[method].items():
        day = events.get(since, payments_close)
        dates[duty] = calendar.add_working(day, days) if working else day + timedelta(days=days)
    return dates
