"""Whether work on a whole offering or bank account is light enough for the server's own process."""

from collections.abc import Callable
from typing import ParamSpec, TypeVar

import sqlalchemy as sa

from webapp.store.bank import BankAccount, BankLine
from webapp.store.base import first
from webapp.store.offerings import Offering
from webapp.store.parties import Party
from webapp.subprocesses import run_in_subprocess

P = ParamSpec("P")
T = TypeVar("T")

LARGE = 100  # people: investors, applicants and invitees
_MANY_LINES = 2000


def is_large(offering: Offering) -> bool:
    return first(sa.select(Party.id).filter_by(offering_id=offering.id).offset(LARGE)) is not None


def is_long_work(subject: Offering | BankAccount) -> bool:
    if isinstance(subject, Offering):
        return is_large(subject)
    lines = sa.select(BankLine.id).filter_by(account_id=subject.id)
    return first(lines.offset(_MANY_LINES)) is not None


def sized_call(
    subject: Offering | BankAccount, function: Callable[P, T], *args: P.args, **kwargs: P.kwargs
) -> T:
    """Call what only reads: here for a small subject, in a subprocess for a large one."""
    if is_long_work(subject):
        return run_in_subprocess(function, *args, **kwargs)
    return function(*args, **kwargs)
