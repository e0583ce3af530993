"""An investor's private page, reached by reference and key."""

from flask import Blueprint, abort, flash, redirect, render_template, request, url_for
from flask.typing import ResponseReturnValue

from webapp.actions.intake import investor_keys
from webapp.i18n import say
from webapp.messages import N_, Message, Refused
from webapp.rules.registrations import bare_reference
from webapp.rules.roles import Role
from webapp.store.queries.intake.investor_status import InvestorStatus
from webapp.store.queries.money.bills import bill_for
from webapp.store.registrations import Registration
from webapp.store.site import the_site
from webapp.vietnamese.codes import read_code
from webapp.web.forms.fields import Digits
from webapp.web.forms.form import Form
from webapp.web.forms.limits import against_guessing_in_a_hall
from webapp.web.guards import identity
from webapp.web.guards.access import allow, public
from webapp.web.rendering.drawings import qr_picture
from webapp.web.rendering.pages import download

bp = Blueprint("investor_status", __name__)


class LookUpForm(Form):
    button = N_("Look up")
    holds_password = True
    reference = Digits(N_("Reference"))
    key = Digits(N_("Key"), hint=N_("Lost it? The desk replaces it when you show your ID."))


@bp.route("/status", methods=["GET", "POST"])
@public
@against_guessing_in_a_hall
def look_up() -> ResponseReturnValue:
    form = LookUpForm()

    def find() -> str:
        key = read_code(form.key.data)
        holder = investor_keys.holder_of(bare_reference(form.reference.data))
        if holder is None or not investor_keys.opens(key, holder):
            raise Refused("This reference and key do not go together. Check both.")
        identity.hold_key(key)
        return _page_of(holder)

    return form.submit(find, str) or form.show(
        Message("Look up your application"),
        template="intake/investor_status/look_up.html",
        held=[(holder, _page_of(holder)) for holder in identity.held()],
    )


def _page_of(holder: investor_keys.Holder) -> str:
    if isinstance(holder, Registration):
        return url_for("investor_status.registration", registration=holder)
    return url_for("vetting.status", dossier=holder)


@bp.post("/status/forget/<reference>")
@public
def forget(reference: str) -> ResponseReturnValue:
    for holder in identity.held():
        if holder.reference == reference:
            identity.drop_key(holder)
    return redirect(url_for("investor_status.look_up"), 303)


@bp.get("/status/<row:registration>/qr.png")
@allow(Role.INVESTOR)
def qr(registration: Registration) -> ResponseReturnValue:
    bill = bill_for(registration)
    picture = qr_picture((bill and bill.qr) or abort(404))
    return download(f"vietqr-{registration.reference}.png", "image/png", picture)


@bp.get("/status/<row:registration>")
@allow(Role.INVESTOR)
def registration(registration: Registration) -> str:
    return render_template(
        "intake/investor_status/registration.html",
        registration=registration,
        status=InvestorStatus(registration),
        desk_address=registration.agent.branches if registration.agent else the_site().address,
        key=identity.key_of(registration),
        is_whole="whole" in request.args,
    )


@bp.post("/status/close")
@public
def close() -> ResponseReturnValue:
    identity.drop_keys()
    flash(say(Message("Your private page is closed on this device.")))
    return redirect(url_for("investor_status.look_up"), 303)
