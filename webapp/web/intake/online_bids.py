"""The investor's page for a sealed bid, its posts, and the page that checks a receipt."""

from typing import Any

from flask import Blueprint, abort, make_response, render_template, request
from flask.typing import ResponseReturnValue

from webapp.actions.intake import online_bids
from webapp.actions.permits import Act
from webapp.i18n import say
from webapp.messages import Message, Refused
from webapp.rules.judging import Violation
from webapp.rules.roles import Role
from webapp.store.offerings import Offering
from webapp.store.online_bids import box_of, posts_of
from webapp.store.registrations import Registration
from webapp.store.transactions import transaction
from webapp.web.forms.limits import against_guessing_in_a_hall
from webapp.web.forms.questions import ReasonForm, saved_or_asked
from webapp.web.guards.access import actor, allow, public
from webapp.web.intake.slip_check import for_the_script
from webapp.web.rendering.navigation import page_of
from webapp.web.rendering.responses import SILENT_POLICY

bp = Blueprint("online_bids", __name__)
bp.add_app_template_global(posts_of)
bp.add_app_template_global(box_of)
bp.add_app_template_global(online_bids.why_not_bid)


@bp.app_template_global()
def wait_for_keys(registration: Registration) -> Message | None:
    """Return the request to wait, if only the holders' keys keep this investor from bidding."""
    why = online_bids.why_not_bid(registration, registration.offering.now())
    return why if why is online_bids.KEYS_AWAITED else None


@bp.get("/status/<row:registration>/bid")
@allow(Role.INVESTOR)
def bid(registration: Registration) -> str:
    offering, posts = registration.offering, posts_of(registration)
    box = box_of(offering) or abort(404)
    sealing: dict[str, Any] = {
        "box": box.token,
        "needed": box.needed,
        "keys": [each.public_key for each in box.holders],
        "receiptKey": online_bids.receipt_key(),
        "code": registration.code,
        "reference": registration.reference,
        "sequence": len(posts) + 1,
    }
    return render_template(
        "intake/online_bids/bid.html",
        registration=registration,
        offering=offering,
        terms=offering.terms,
        box=box,
        obstacle=online_bids.why_not_bid(registration, offering.now()),
        standing=next((it for it in posts if it.is_standing and it.box_id == box.id), None),
        sealing=sealing,
        for_the_script=for_the_script(offering.terms, offering.terms),
        violations=Violation,
    )


@bp.post("/status/<row:registration>/bid")
@allow(Act.BID_ONLINE)
@against_guessing_in_a_hall
def post(registration: Registration) -> ResponseReturnValue:
    """Answer with the receipt, or with why nothing was stored."""
    sent = request.form.to_dict()
    arrived = registration.offering.now()  # the whole request is in, and no lock is awaited yet
    try:
        with transaction():  # after it, the receipt's rows would have to be read again
            stored = online_bids.post_bid(actor(), registration, _sealed(sent), arrived)
            receipt = online_bids.receipt_for(stored)
    except Refused as refusal:
        # Only a wrong password counts against the limit on guessing.
        is_password = "password" in refusal.reasons
        error = " ".join(map(say, refusal.reasons.values()))
        return {"error": error, "isPassword": is_password}, 422 if is_password else 409
    return receipt


def _sealed(sent: dict[str, str]) -> online_bids.Sealed:
    try:
        binary = (bytes.fromhex(sent.get(name, "")) for name in ("password", "seal", "shares"))
        return online_bids.Sealed(sent["box"], int(sent["sequence"]), int(sent["lots"]), *binary)
    except (KeyError, ValueError):
        raise Refused("This is not a sealed bid of this sale.") from None


@bp.get("/offerings/<row:offering>/receipt")
@public
def check_receipt(offering: Offering) -> ResponseReturnValue:
    box = box_of(offering) or abort(404)
    page = render_template("intake/online_bids/check_receipt.html", offering=offering, box=box)
    return make_response(page, {"Content-Security-Policy": SILENT_POLICY})


@bp.route("/staff/investors/<row:registration>/bid-password", methods=["GET", "POST"])
@allow(Act.RESET_BID_PASSWORD)
def reset_password(registration: Registration) -> ResponseReturnValue:
    form, back = ReasonForm(), page_of(registration)
    intro = Message(
        "See the investor's ID first. A second person must approve, and the bid stands."
    )
    return form.submit(
        lambda: online_bids.reset_password(actor(), registration, form.reason.data),
        back,
        saved_or_asked,
    ) or form.show(Message("Reset the password for bids"), intro=intro, back=back)
