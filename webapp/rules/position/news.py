"""How an investor stands, in the sentences that their page and their letter both use."""

from collections.abc import Iterator

from webapp.messages import Message, Plural
from webapp.rules import counts
from webapp.rules.position.facts import SaleFacts
from webapp.rules.position.standing import Standing
from webapp.rules.position.sums import Sums, TopUp

_HEADLINES = {
    Standing.MERGED: Message("This application was merged into another of yours, with its money."),
    Standing.REJECTED: Message("Your application was not accepted."),
    Standing.CANCELLED: Message("Your registration is cancelled."),
    Standing.CALLED_OFF: Message("The sale will not go ahead, and nothing is forfeited."),
    Standing.LEFT_OUT: Message("You were not eligible when the session opened."),
    Standing.LOST: Message("You have won no shares."),
    Standing.FORFEITED: Message("You have won no shares."),
    Standing.DECLINED: Message("Your refusal to buy has been recorded."),
    Standing.PAYMENT_MISSED: Message("The time to pay has passed."),
}


def headlines(sale: SaleFacts, sums: Sums, standing: Standing) -> Iterator[Message]:
    """Say what has happened, before anything is said about money."""
    if sale.failure and standing in (Standing.LOST, Standing.FORFEITED):
        yield Message("The sale failed: %(why)s.", why=sale.failure)
    elif standing in _HEADLINES:
        yield _HEADLINES[standing]
    elif sums.won:
        yield Message("You have won %(shares)s.", shares=counts.shares(sums.won))
    elif sums.top_up is TopUp.LAPSED and sale.awaits_result:
        yield Message(
            "Your larger quantity has not taken effect. You are registered for %(shares)s.",
            shares=counts.shares(sums.lots * sale.terms.lot_size),
        )


def money_news(sums: Sums, *, is_in_escrow: bool = False) -> Iterator[Message]:
    """Say what is kept, forfeited and refunded. What there is to pay is on the bill."""
    if sums.kept < sums.won:
        yield Plural(
            "You keep %(kept)s of the %(count)s share won. The rest count as refused, and "
            "the deposit on them is forfeited.",
            "You keep %(kept)s of the %(count)s shares won. The rest count as refused, and "
            "the deposit on them is forfeited.",
            sums.won,
            kept=sums.kept,
        )
    elif sums.won and not sums.due:
        yield Message("Your shares are paid for in full.")
    if sums.forfeit:
        yield Message("%(sum)s đồng of deposit is forfeited.", sum=sums.forfeit)
    if sums.advanced and sums.due:
        yield Message(
            "Your bill includes %(sum)s đồng that was refunded, or ordered to be, before the "
            "result was corrected.",
            sum=sums.advanced,
        )
    elif sums.refunded:
        yield Message("%(sum)s đồng has been refunded.", sum=sums.refunded)
    if sums.to_refund and is_in_escrow:
        yield Message(
            "%(sum)s đồng will be refunded to your account once the money is released from escrow.",
            sum=sums.to_refund,
        )
    elif sums.to_refund > sums.released:
        yield Message(
            "%(sum)s đồng will be refunded to your account once payments have closed.",
            sum=sums.to_refund,
        )
    elif sums.to_refund:
        yield Message("%(sum)s đồng will be refunded to your account.", sum=sums.to_refund)
