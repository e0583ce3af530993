"""The first administrator, and signing in and out."""

import hmac
from datetime import timedelta

from flask import Blueprint, abort, redirect, session, url_for
from flask.typing import ResponseReturnValue

from webapp.actions.site import sign_in as sign_in_actions
from webapp.actions.site.passwords import hash_password
from webapp.actions.site.staff import set_up
from webapp.demo.cast import demo_staff
from webapp.messages import N_, Message
from webapp.store import clock
from webapp.store.base import db
from webapp.store.site import Site, find_site
from webapp.store.staff import Staff
from webapp.web.forms.fields import Digits, Secret, ShortText
from webapp.web.forms.form import Form
from webapp.web.forms.limits import against_guessing
from webapp.web.guards import identity
from webapp.web.guards.access import public
from webapp.web.rendering.pages import safe_next
from webapp.web.site.passwords import NewPasswordForm

bp = Blueprint("sign_in", __name__)

_TIME_FOR_CODE = timedelta(minutes=5)


class SignInForm(Form):
    button = N_("Sign in")
    holds_password = True
    username = ShortText(N_("User name"), render_kw={"autocomplete": "username", "autofocus": True})
    password = Secret(N_("Password"), render_kw={"autocomplete": "current-password"})


class CodeForm(Form):
    button = N_("Sign in")
    holds_password = True
    code = Digits(
        N_("Code from your authenticator app"),
        hint=N_("Or one of your recovery codes."),
        render_kw={"autocomplete": "one-time-code", "autofocus": True},
    )


class SetUpForm(NewPasswordForm):
    button = N_("Set up the site")
    organiser = ShortText(N_("Organiser's name"), hint=N_("The exchange or securities company."))
    place = ShortText(N_("Town or city"), hint=N_("Papers are dated at this place."))
    address = ShortText(N_("Address"), optional=True)
    name = ShortText(N_("Your full name"))
    username = ShortText(N_("User name"), render_kw={"autocomplete": "username"})


def set_up_token() -> str:
    """Return the set-up link's token, which works only while the site has no administrator."""
    return identity.signature("set up")[:32]


@bp.route("/staff/set-up/<token>", methods=["GET", "POST"])
@public
def first_administrator(token: str) -> ResponseReturnValue:
    if find_site() or not hmac.compare_digest(token.encode(), set_up_token().encode()):
        abort(404)
    form = SetUpForm()

    def create() -> None:
        site = Site(organiser=form.organiser.data, place=form.place.data, address=form.address.data)
        password_hash = hash_password(form.password.data)
        identity.start_sign_in(set_up(site, form.username.data, form.name.data, password_hash))

    done = Message("The site is set up. Now add your staff.")
    return form.submit(create, url_for("staff.members"), done) or form.show(
        Message("Create the first administrator")
    )


@bp.route("/staff/sign-in", methods=["GET", "POST"])
@public
@against_guessing
def sign_in() -> ResponseReturnValue:
    form, destination = SignInForm(), safe_next(url_for("dashboard.dashboard"))

    def check() -> str:
        staff = sign_in_actions.authenticate(form.username.data, form.password.data)
        if not staff.totp_secret:
            identity.start_sign_in(staff)
            return destination
        session["awaits_code"] = (staff.id, _password_mark(staff), clock.now() + _TIME_FOR_CODE)
        return url_for("sign_in.second_step", next=destination)

    return form.submit(check, str) or form.show(
        Message("Staff sign-in"), template="site/sign_in/sign_in.html", demo_staff=demo_staff()
    )


@bp.route("/staff/sign-in/code", methods=["GET", "POST"])
@public
@against_guessing
def second_step() -> ResponseReturnValue:
    staff_id, mark, expires = session.get("awaits_code", (0, "", clock.now()))
    staff = db.session.get(Staff, staff_id)
    if not staff or not staff.active or mark != _password_mark(staff) or clock.now() > expires:
        return redirect(url_for("sign_in.sign_in"))
    form = CodeForm()

    def check() -> None:
        identity.start_sign_in(staff, form.code.data)
        del session["awaits_code"]

    return form.submit(check, safe_next(url_for("dashboard.dashboard"))) or form.show(
        Message("Second step")
    )


def _password_mark(staff: Staff) -> str:
    return identity.signature("password", staff.password_hash)[:16]


@bp.post("/staff/sign-out")
@public
def sign_out() -> ResponseReturnValue:
    identity.end_sign_in()
    return redirect(url_for("sign_in.sign_in"), 303)
