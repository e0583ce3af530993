"""Rate limits. Only failures count against guessing, so a whole office can share an address."""

from functools import partial
from typing import cast

from flask import Flask, request
from flask_limiter import Limiter
from flask_limiter.util import get_remote_address
from werkzeug.wrappers import Response

from webapp.rules.registrations import bare_reference
from webapp.settings import Settings
from webapp.web.forms.counters import SCHEME
from webapp.web.forms.form import checked_field
from webapp.web.guards.access import View, in_staff_area

limiter = Limiter(get_remote_address)
limiter.request_filter(lambda: request.method != "POST")  # only posts are limited


def init_app(app: Flask, settings: Settings) -> None:
    app.config.update(
        RATELIMIT_STORAGE_URI=SCHEME + settings.redis_url if settings.redis_url else "memory://",
        RATELIMIT_KEY_PREFIX="homphieu",
    )
    limiter.init_app(app)


def _failed(response: Response) -> bool:
    return response.status_code == 422


def _is_exempt() -> bool:
    return checked_field() is not None or in_staff_area()


def _address_and_account() -> str:
    account = request.form.get("username") or request.form.get("reference") or ""
    return f"{get_remote_address()} {bare_reference(account[:60]) or request.path}"


def against_guessing(view: View, from_one_address: int = 200) -> View:
    failures = partial(limiter.limit, methods=["POST"], deduct_when=_failed)
    of_one_account = failures("10/15minutes", key_func=_address_and_account)
    return cast(View, of_one_account(failures(f"{from_one_address}/15minutes")(view)))


def against_guessing_in_a_hall(view: View) -> View:
    """Limit guessing, but allow many failures from one address.

    After a result, thousands mistype behind a hall's one address, and a key of 16 digits still
    cannot be guessed.
    """
    return against_guessing(view, 25_000)


def public_form(view: View) -> View:
    limit = limiter.shared_limit("600/hour", "forms", methods=["POST"], exempt_when=_is_exempt)
    return cast(View, limit(view))
