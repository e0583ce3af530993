"""An investor's position, put together from its parts."""

from typing import NamedTuple

from webapp.messages import Message
from webapp.rules.position.advice import REFUND_RETURNED, Advice, about_a_request, advice_for
from webapp.rules.position.facts import InvestorFacts, SaleFacts
from webapp.rules.position.news import headlines, money_news
from webapp.rules.position.standing import Standing, standing_of
from webapp.rules.position.steps import MarkedStep, steps_of
from webapp.rules.position.sums import Sums, sums_of
from webapp.rules.stages import BEFORE_THE_SESSION


class Position(NamedTuple):
    standing: Standing
    sums: Sums
    steps: list[MarkedStep]
    news: list[Message]
    advice: Advice


def position_of(sale: SaleFacts, investor: InvestorFacts) -> Position:
    """Work out how one investor stands now. Raise UnknownCase for facts that cannot be right."""
    sums = sums_of(sale, investor.funds)
    standing = standing_of(sale, investor, sums)
    advice = advice_for(sale, investor, sums, standing)
    news = [*headlines(sale, sums, standing), *money_news(sums, is_in_escrow=sale.is_in_escrow)]
    if investor.refund_came_back and sums.released and advice.what is not REFUND_RETURNED:
        news.append(REFUND_RETURNED)
    is_undecided = sale.stage in BEFORE_THE_SESSION and investor.funds.stands
    request = about_a_request(sale, investor) if is_undecided else None
    if request and request.what.template != advice.what.template:
        news.append(request.what)
    steps = steps_of(investor.funds, sums, standing, is_fixed=sale.terms.is_fixed)
    return Position(standing, sums, steps, news, advice)
