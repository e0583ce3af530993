"""Errors that name their cause, and never cost the user what they typed.

An HTMX request leaves its form in place and gets a banner. A plain post gets a page that holds
its values, ready to be sent again. Neither needs the database, which may be what failed.
"""

import sqlalchemy as sa
from flask import Flask, current_app, g, redirect, render_template, url_for
from flask.typing import ResponseReturnValue
from flask_wtf.csrf import CSRFError, generate_csrf
from htmx_flask import make_response, request
from werkzeug.exceptions import HTTPException

from webapp.messages import Message, Refused
from webapp.store.engine import Busy
from webapp.subprocesses import DISK_FULL, is_disk_full
from webapp.web.guards.access import in_staff_area

_MESSAGES = {
    400: Message("The request could not be understood."),
    403: Message("Your role does not allow this page."),
    404: Message("There is no such page."),
    405: Message("This address cannot be used that way."),
    429: Message("There have been too many attempts from here. Wait a few minutes and try again."),
    500: Message("Something went wrong on our side. Try again, or tell the administrator."),
}
_RESENDABLE = (401, 429, 500, 503)


def init_app(app: Flask) -> None:
    app.register_error_handler(HTTPException, _http_error)
    app.register_error_handler(CSRFError, _stale_form)
    app.register_error_handler(401, _not_signed_in)
    app.register_error_handler(413, _too_large)
    app.register_error_handler(Refused, _refused)
    app.register_error_handler(Busy, lambda busy: _trouble(503, busy.message))
    for failure in (sa.exc.OperationalError, sa.exc.TimeoutError):
        app.register_error_handler(failure, _database_failed)


def _http_error(error: HTTPException) -> ResponseReturnValue:
    status = error.code or 500
    if isinstance(error.description, Message):
        return _trouble(status, error.description, back=_offering_page())
    return _trouble(status, _MESSAGES.get(status, _MESSAGES[400]))


def _refused(refusal: Refused) -> ResponseReturnValue:
    return _trouble(409, *refusal.reasons.values(), back=_offering_page())


def _offering_page() -> str:
    endpoint = "overview.overview" if in_staff_area() else "public.offering"
    return url_for(endpoint, offering=g.offering) if g.get("offering") else ""


def _too_large(error: HTTPException) -> ResponseReturnValue:
    most = max((request.max_content_length or 0) // 2**20, 1)
    message = Message("This is too large. At most %(most)s MB can be sent at once.", most=most)
    return _trouble(413, message)


def _stale_form(error: CSRFError) -> ResponseReturnValue:
    if not _from_this_site():
        return _trouble(400, Message("This form did not come from this site."))
    return _trouble(400, Message("This form had expired. Please send it again."), resend=True)


def _not_signed_in(error: HTTPException) -> ResponseReturnValue:
    staff = in_staff_area()
    endpoint = "sign_in.sign_in" if staff else "investor_status.look_up"
    if request.method != "POST":
        back = request.full_path.rstrip("?") if staff and not request.htmx else None
        return redirect(url_for(endpoint, next=back))
    message = Message("You are no longer signed in. Sign in again, then send this once more.")
    return _trouble(401, message, sign_in=url_for(endpoint))


def _database_failed(error: Exception) -> ResponseReturnValue:
    cause = getattr(error, "orig", error)
    current_app.logger.error("The database failed: %s", str(cause).partition("\n")[0])
    if is_disk_full(error):
        message = DISK_FULL
    else:
        message = Message("The database is not answering. Wait a moment, then send it again.")
    return _trouble(503, message)


def _from_this_site() -> bool:
    origin = request.headers.get("Origin", request.host_url.rstrip("/"))
    site = request.headers.get("Sec-Fetch-Site", "same-origin")
    return origin.partition("://")[2] == request.host and site == "same-origin"


def _trouble(
    status: int, *messages: Message, sign_in: str = "", back: str = "", resend: bool = False
) -> ResponseReturnValue:
    resend = (resend or status in _RESENDABLE) and request.method == "POST" and _from_this_site()
    if request.htmx:
        banner = render_template("frame/errors/banner.html", messages=messages, sign_in=sign_in)
        headers = {"X-CSRF-Token": generate_csrf()} if resend else {}
        return make_response(banner, status, headers, retarget="#alerts", reswap="innerHTML")
    typed = request.form.items(multi=True) if resend else []
    kept = [(name, value) for name, value in typed if name != "csrf_token"]
    if any("password" in name for name, _ in kept):
        kept = []
    title = Message("Not possible now") if back else Message("That did not work")
    return render_template(
        "frame/errors/page.html",
        title=Message("Not sent yet") if kept else title,
        messages=messages,
        sign_in=sign_in,
        back=back,
        kept=kept,
    ), status
