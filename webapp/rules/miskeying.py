"""Signs that a keyed line holds a typing mistake. Clerks are warned, and never stopped."""

from collections.abc import Iterator

from webapp.messages import Message
from webapp.rules.judging import is_off_step
from webapp.rules.record import Line, Paper
from webapp.rules.terms import Terms

SUSPICIOUS_PRICE, SUSPICIOUS_QUANTITY = 5, 10  # times the reserve, and the registered quantity


def doubts(terms: Terms, registered: int | None, line: Line) -> Iterator[Message]:
    """Yield a warning for each sign that the line was mistyped.

    `registered` is the investor's registered quantity, or None while the slip is not known.
    """
    price, reserve = line.price, terms.floor
    if _is_swapped(terms, registered, line) and not _is_repeated(registered, line):
        yield Message("Price and quantity may have changed places. Check the paper.")
        return
    if _is_repeated(registered, line):
        yield Message("The quantity is the same figure as the price. Check the paper.")
    if price is not None and price >= SUSPICIOUS_PRICE * reserve:
        yield Message("%(times)s times the reserve. Check the paper.", times=price // reserve)
    elif price is not None and price < reserve:
        yield Message("Below the reserve of %(reserve)s. Check the paper.", reserve=reserve)
    if price and is_off_step(terms, price):
        yield Message("Off the price step of %(step)s. Check the paper.", step=terms.price_step)
    if (times := _multiple(registered, line)) >= SUSPICIOUS_QUANTITY:
        yield Message("%(times)s times the quantity registered. Check the paper.", times=times)


def looks_miskeyed(terms: Terms, registered: int, paper: Paper) -> bool:
    """Say whether a line is so unlikely that somebody must look at the paper itself."""
    return any(
        _is_swapped(terms, registered, line)
        or _is_repeated(registered, line)
        or _multiple(registered, line) >= SUSPICIOUS_QUANTITY
        for line in paper.lines
    )


def _is_swapped(terms: Terms, registered: int | None, line: Line) -> bool:
    price, quantity, _ = line
    if not (price and quantity) or quantity < terms.floor:
        return False
    if registered is None:
        return price < terms.floor
    if price == registered:
        return quantity != registered
    is_over = registered < quantity < SUSPICIOUS_QUANTITY * registered
    return price < registered and (price < terms.floor or is_over)


def _is_repeated(registered: int | None, line: Line) -> bool:
    return bool(line.price and registered) and line.price == line.quantity != registered


def _multiple(registered: int | None, line: Line) -> int:
    return (line.quantity or 0) // registered if registered else 0
