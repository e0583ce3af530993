"""The box of online bids: how it stands, closing it, handing in keys, and its list."""

from functools import partial
from typing import ClassVar

from flask import Blueprint, abort, render_template, url_for
from flask.typing import ResponseReturnValue

from webapp.actions.permits import Act
from webapp.actions.session import bid_box, opening, unsealing
from webapp.messages import N_, Message, Refused
from webapp.rules.keys import PrivateKey, read_key
from webapp.rules.roles import Role
from webapp.store.base import every
from webapp.store.offerings import Offering
from webapp.store.online_bids import Fault, Post, box_of, closed_box
from webapp.store.registrations import Registration
from webapp.web.forms.fields import Files, Secret
from webapp.web.forms.form import Form, press
from webapp.web.guards.access import SEE_INVESTORS, actor, allow, public
from webapp.web.rendering.pages import download
from webapp.web.session.opening import OpeningForm
from webapp.web.session.proceedings import desk_of

bp = Blueprint("bid_box", __name__)


class _Digits(Secret):
    says_optional = False  # either this or the file is needed


class _KeyFile(Files):
    says_optional = False


class KeyForm(Form):
    button = N_("Hand in the key")
    holds_password = True
    key = _Digits(
        N_("The key"),
        hint=N_("Scan the sheet's QR code, or type its digits."),
        optional=True,
        render_kw={"autocomplete": "off"},
    )
    files = _KeyFile(N_("Or the key's file"), megabytes=1, optional=True)

    def private_key(self) -> PrivateKey:
        saved = b"".join(each.content for each in self.files.data).decode(errors="replace")
        return read_key(saved or self.key.data)


class LastKeyForm(KeyForm, OpeningForm):
    button = N_("Hand in the key, and open the session")
    sections: ClassVar = OpeningForm.sections | {"key": N_("The last key")}
    last = ("key", "files")  # since a scanner ends with Enter, which sends the form


class ReceiptForm(Form):
    button = N_("Open the bid")
    files = Files(N_("The investor's receipt"), megabytes=1)


def _page_of(offering: Offering) -> str:
    return url_for("bid_box.show", offering=offering)


@bp.get("/staff/offerings/<row:offering>/online")
@allow(Role.COUNCIL, Role.ORGANISER, Role.AUDITOR)
def show(offering: Offering) -> str:
    box = box_of(offering) or abort(404)
    damaged = Post.of(offering).filter_by(box_id=box.id, fault=Fault.DAMAGED).order_by(Post.id)
    return render_template(
        "session/bid_box/show.html",
        offering=offering,
        box=box,
        own=next((each for each in box.holders if each.member_id == actor().staff_id), None),
        obstacle=box.closed_at and not offering.opened_at and bid_box.why_no_key_now(offering),
        damaged=every(damaged.limit(100)),
    )


@bp.post("/staff/offerings/<row:offering>/online/close")
@allow(Act.CLOSE_BOX)
def close(offering: Offering) -> ResponseReturnValue:
    done = Message("The box is closed. Its hash is on the room's screen.")
    return press(lambda: bid_box.close_box(actor(), offering), _page_of(offering), done)


@bp.route("/staff/offerings/<row:offering>/online/enter", methods=["GET", "POST"])
@allow(Act.ENTER_KEY)
def enter_key(offering: Offering) -> ResponseReturnValue:
    box = box_of(offering) or abort(404)
    if why := bid_box.why_no_key_now(offering):
        raise Refused(why)
    number = len(box.entered) + 1
    form = LastKeyForm(offering) if number == box.needed else KeyForm()

    def enter() -> Message:
        open_session = None
        if isinstance(form, LastKeyForm):
            present = form.attendees.data, form.witnesses()
            open_session = partial(opening.open_session, actor(), offering, *present)
        holder = bid_box.enter_key(actor(), offering, form.private_key(), open_session)
        return Message("The key of %(name)s is in.", name=holder.member.name)

    then = desk_of(offering) if number == box.needed else _page_of(offering)
    title = Message("Key %(number)s of %(needed)s", number=number, needed=box.needed)
    intro = Message("The key is used at once on every listed bid, and is not stored.")
    template = "session/opening/open.html" if number == box.needed else "frame/form_page.html"
    return form.submit(enter, then, lambda said: said) or form.show(
        title, template=template, offering=offering, intro=intro, back=_page_of(offering)
    )


@bp.route("/staff/offerings/<row:offering>/online/receipt", methods=["GET", "POST"])
@allow(Act.OPEN_FROM_RECEIPT)
def from_receipt(offering: Offering) -> ResponseReturnValue:
    form, back = ReceiptForm(), _page_of(offering)
    return form.submit(
        lambda: unsealing.open_from_receipt(actor(), offering, form.files.data[0].content),
        back,
        Message("Saved."),
    ) or form.show(Message("Open a bid from its receipt"), back=back)


def _send_list(offering: Offering) -> ResponseReturnValue:
    file = (closed_box(offering) or abort(404)).list_file or abort(404)
    return download(file.name, file.media_type, file.content)


@bp.get("/offerings/<row:offering>/box.json")
@public
def listed(offering: Offering) -> ResponseReturnValue:
    return _send_list(offering if offering.record_is_public else abort(404))


@bp.get("/staff/offerings/<row:offering>/box.json")
@allow(*SEE_INVESTORS, for_agents=False)
def staff_listed(offering: Offering) -> ResponseReturnValue:
    return _send_list(offering)


@bp.get("/status/<row:registration>/box.json")
@allow(Role.INVESTOR)
def participants_list(registration: Registration) -> ResponseReturnValue:
    return _send_list(registration.offering if registration.code else abort(404))
