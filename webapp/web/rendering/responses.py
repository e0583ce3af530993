"""What every response carries: security and cache headers, and redirects that HTMX follows."""

import gzip
import mimetypes
from collections.abc import Callable
from functools import cache, lru_cache
from typing import Any

from flask import Flask, current_app, url_for
from flask.sessions import SecureCookieSessionInterface
from htmx_flask import make_response, request
from itsdangerous import SignatureExpired, TimestampSigner, URLSafeTimedSerializer
from werkzeug.wrappers import Response

from webapp.settings import ASSETS
from webapp.web.guards.access import View

_POLICY = (
    "default-src 'none'; script-src 'self'; style-src 'self'; font-src 'self'; img-src 'self'; "
    "connect-src {0}; form-action {0}; base-uri 'none'; frame-ancestors 'none'"
)
# With this policy, the browser itself keeps a page from sending anything.
SILENT_POLICY = _POLICY.format("'none'")
_HEADERS = {
    "Content-Security-Policy": _POLICY.format("'self'"),
    "Referrer-Policy": "same-origin",
    "X-Content-Type-Options": "nosniff",
}
# Python asks the system for these, and Windows often answers text/plain, which browsers refuse.
_MEDIA_TYPES = {
    ".js": "text/javascript",
    ".mjs": "text/javascript",
    ".css": "text/css",
    ".svg": "image/svg+xml",
    ".woff2": "font/woff2",
}


class _Signer(TimestampSigner):
    """A signer that accepts future timestamps, since another server's clock may be ahead."""

    def unsign(self, signed_value: Any, max_age: Any = None, return_timestamp: bool = False) -> Any:
        value, at = super().unsign(signed_value, return_timestamp=True)
        if max_age is not None and self.get_timestamp() - at.timestamp() > max_age:
            raise SignatureExpired("The signature is too old", value, at)
        return (value, at) if return_timestamp else value


class _Sessions(SecureCookieSessionInterface):
    @cache  # noqa: B019 (there is one for each application)
    def get_signing_serializer(self, app: Flask) -> URLSafeTimedSerializer | None:
        if serializer := super().get_signing_serializer(app):
            serializer.signer = _Signer
        return serializer

    def get_cookie_secure(self, app: Flask) -> bool:
        return request.is_secure


def init_app(app: Flask) -> None:
    app.config.update(
        MAX_CONTENT_LENGTH=2**20,
        SEND_FILE_MAX_AGE_DEFAULT=7 * 24 * 3600,
        SESSION_COOKIE_NAME="homphieu",
        SESSION_COOKIE_SAMESITE="Lax",
    )
    for ending, media_type in _MEDIA_TYPES.items():
        mimetypes.add_type(media_type, ending)
    app.session_interface = _Sessions()
    app.before_request(_raise_size_limit)
    app.after_request(_finish)
    app.add_template_global(static_url)


def takes_uploads(megabytes: int) -> Callable[[View], View]:
    def declare(view: View) -> View:
        view.megabytes = megabytes  # type: ignore[attr-defined]
        return view

    return declare


def _raise_size_limit() -> None:
    view = current_app.view_functions.get(request.endpoint or "")
    if megabytes := getattr(view, "megabytes", 0):
        request.max_content_length = megabytes * 2**20 + 2**16


def _finish(response: Response) -> Response:
    if request.endpoint == "static":
        _compress(response)
    else:
        if request.htmx and response.status_code in (302, 303):
            # Otherwise the whole next page, perhaps the sign-in, would land inside a fragment.
            cookies = [("Set-Cookie", each) for each in response.headers.getlist("Set-Cookie")]
            response = make_response("", 200, cookies, redirect=response.location)
        if not response.cache_control.immutable:
            response.headers["Cache-Control"] = "no-store"
        response.vary.add("HX-Request")
    for name, value in _HEADERS.items():
        response.headers.setdefault(name, value)
    if request.is_secure:
        response.headers["Strict-Transport-Security"] = "max-age=31536000"
    return response


def _compress(response: Response) -> None:
    if response.status_code != 200 or not request.path.endswith((".css", ".js", ".mjs")):
        return
    response.vary.add("Accept-Encoding")
    if request.accept_encodings["gzip"]:
        response.direct_passthrough = False
        response.set_data(_gzipped(response.get_data()))
        response.content_encoding = "gzip"


_gzipped = cache(gzip.compress)


def static_url(name: str) -> str:
    """Return a static file's URL, which changes with the file so that browsers can cache it."""
    return _static_url(request.script_root, name)


@lru_cache(maxsize=256)
def _static_url(root: str, name: str) -> str:
    return url_for("static", filename=name, v=int((ASSETS / "static" / name).stat().st_mtime))
