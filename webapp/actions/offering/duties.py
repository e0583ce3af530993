"""Duties that the site cannot see done, so the organiser marks them."""

from webapp.actions.acts import Actor, perform
from webapp.actions.permits import Act
from webapp.rules.duties import Duty
from webapp.store.offerings import Offering
from webapp.store.queries.money.balances import books_of


def mark_done(actor: Actor, offering: Offering, duty: Duty) -> None:
    with perform(Act.MARK_DUTY, actor, offering):
        offering.duties_done = tuple(sorted({*offering.duties_done, duty}))
        if duty is Duty.COLLECT_FEE:  # which falls due again if the fee changes
            offering.fee_collected = books_of(offering).fee_invoiced


def unmark_done(actor: Actor, offering: Offering, duty: Duty) -> None:
    with perform(Act.UNMARK_DUTY, actor, offering):
        offering.duties_done = tuple(each for each in offering.duties_done if each is not duty)
        if duty is Duty.COLLECT_FEE:
            offering.fee_collected = None
