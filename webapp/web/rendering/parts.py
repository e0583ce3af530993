"""Parts of a page that a browser fetches after the page itself.

The template puts such a part in a block, whose outer element has the block's name as its id.
"""

from htmx_flask import request

from webapp.store.bank import BankAccount
from webapp.store.offerings import Offering
from webapp.store.queries.size import is_long_work


def wants_every_part() -> bool:
    """Say whether to leave nothing for later: for HTMX, for `?whole=1`, and for a program."""
    is_browser = "text/html" in request.accept_mimetypes.values()
    return bool(request.htmx) or "whole" in request.args or not is_browser


def comes_later(*subjects: Offering | BankAccount) -> bool:
    """Say whether the page should go out now, without the part that reads all of a subject."""
    return request.method == "GET" and not wants_every_part() and any(map(is_long_work, subjects))
