"""Choosing the key holders, and the one page on which a holder makes and checks their key."""

from flask import Blueprint, abort, render_template, request, url_for
from flask.typing import ResponseReturnValue

from webapp.actions.offering import key_holders
from webapp.actions.permits import Act
from webapp.i18n import say
from webapp.messages import N_, Message, Refused
from webapp.rules.roles import Role
from webapp.rules.terms import Bidding
from webapp.store.offerings import Offering
from webapp.store.online_bids import box_of
from webapp.store.queries.offering.appointments import appointees
from webapp.web.forms.fields import Choice, Choices, Moment, Whole
from webapp.web.forms.questions import saved_or_asked
from webapp.web.guards.access import actor, allow
from webapp.web.offering.editing import EditForm
from webapp.web.rendering.navigation import overview_of

bp = Blueprint("key_holders", __name__)


class HoldersForm(EditForm):
    member_ids = Choices(
        N_("Key holders"),
        hint=N_("Three to seven members. Appoint them to the council first."),
        only="online",
    )
    needed = Whole(N_("How many of their keys open the box"), only="online")

    def __init__(self, offering: Offering) -> None:
        box = box_of(offering)
        chosen = {"member_ids": [it.member_id for it in box.holders] if box else []}
        known = {"bidding": offering.conditions.bidding, "needed": box.needed if box else 2}
        super().__init__(offering, data=chosen | known)
        members = appointees(offering, Role.COUNCIL)
        self.member_ids.offer({each.member.id: each.member.name for each in members})

    def answers(self) -> set[str]:
        return set() if self.given("bidding") is Bidding.PAPER else {"online"}


class SetUpForm(HoldersForm):
    last = ("member_ids", "needed", "notice")
    bidding = Choice(N_("Bids are made"), Bidding)


class NewBoxForm(HoldersForm):
    session = Moment(
        N_("Time of the session"), hint=N_("The other dates are proposed from this one.")
    )


def _page_of(offering: Offering) -> str:
    return url_for("bid_box.show", offering=offering) if box_of(offering) else overview_of(offering)


@bp.route("/staff/offerings/<row:offering>/online/holders", methods=["GET", "POST"])
@allow(Act.SET_UP_BOX)
def set_up(offering: Offering) -> ResponseReturnValue:
    form = SetUpForm(offering)
    return form.submit(
        lambda: key_holders.set_up_box(actor(), offering, **form.values()),
        lambda _: _page_of(offering),
        Message("Saved."),
    ) or form.show(
        Message("Online bids"),
        template="offering/key_holders/set_up.html",
        offering=offering,
        back=_page_of(offering),
    )


@bp.route("/staff/offerings/<row:offering>/online/new-box", methods=["GET", "POST"])
@allow(Act.NEW_BOX)
def new_box(offering: Offering) -> ResponseReturnValue:
    form, back = NewBoxForm(offering), _page_of(offering)
    intro = Message(
        "This is for when too few keys are left. The sale is postponed, every online bid lapses, "
        "and each bidder is told. A second person must approve."
    )
    return form.submit(
        lambda: key_holders.start_new_box(actor(), offering, **form.values()), back, saved_or_asked
    ) or form.show(Message("Start a new box for online bids"), intro=intro, back=back)


@bp.get("/staff/offerings/<row:offering>/online/key")
@allow(Act.CHECK_KEY)
def own_key(offering: Offering) -> str:
    holder = key_holders.holder_for(actor(), offering) or abort(404)
    return render_template(
        "offering/key_holders/own_key.html", offering=offering, holder=holder, box=box_of(offering)
    )


@bp.post("/staff/offerings/<row:offering>/online/key/<any(made, checked):state>")
@allow(Act.MAKE_KEY, Act.CHECK_KEY)
def report_key(offering: Offering, state: str) -> ResponseReturnValue:
    """Take the public key that the page's script has made, or has read back."""
    try:
        key, earlier = (bytes.fromhex(request.form.get(n, "")) for n in ("public_key", "replaces"))
        if state == "made":
            key_holders.give_key(actor(), offering, key, earlier)
        else:
            key_holders.confirm_key(actor(), offering, key)
    except Refused as refusal:
        return {"error": " ".join(map(say, refusal.reasons.values()))}, 409
    except ValueError:
        abort(400)
    return {}
