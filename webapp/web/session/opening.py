"""Opening the session, or declaring that it is not held."""

from typing import ClassVar

from flask import Blueprint, redirect, url_for
from flask.typing import ResponseReturnValue

from webapp.actions.permits import Act
from webapp.actions.session import opening
from webapp.documents.session.announcement import announcement
from webapp.messages import N_, Message
from webapp.rules.roles import Role
from webapp.store.offerings import Offering
from webapp.store.queries.money.remittances import deposits_not_in
from webapp.store.queries.session.opening import envelopes_not_in_the_room
from webapp.store.slips import received_boxes
from webapp.web.forms.editions import is_older_post
from webapp.web.forms.fields import ShortText, Tick
from webapp.web.guards.access import actor, allow
from webapp.web.jobs import send
from webapp.web.session.proceedings import AttendanceForm, desk_of

bp = Blueprint("opening", __name__)


class OpeningForm(AttendanceForm):
    sections: ClassVar = {"of_seals": N_("The boxes' seals")}
    added = (*AttendanceForm.added, "of_seals")
    of_seals = ShortText(N_("Who witnessed the check of the seals"))
    on_seals = ShortText(
        N_("What is wrong with any seal"), hint=N_("Leave empty if all are intact."), optional=True
    )
    despite = Tick("")
    despite_deposits = Tick("")

    def __init__(self, offering: Offering) -> None:
        super().__init__(offering)
        self.boxes = received_boxes(offering)
        if not self.boxes or "of_seals" in self.lacking:
            del self.of_seals, self.on_seals
        else:
            seals = [f"{box.number} ({box.seal})" for box in self.boxes]
            self.of_seals.hint = Message("Boxes and their seal numbers: %(seals)s.", seals=seals)
        absent = envelopes_not_in_the_room(offering)
        self.despite.caption = Message(
            "Open anyway. Envelopes in no received box (%(count)s) will count as missing.",
            count=absent,
        )
        if not absent:
            del self.despite
        lacking = deposits_not_in(offering)
        self.despite_deposits.caption = Message(
            "Open anyway. %(sum)s đồng of deposits count on the agents' word alone: the "
            "organiser's bank has not shown them.",
            sum=lacking,
        )
        if not lacking or is_older_post():
            del self.despite_deposits


@bp.route("/staff/offerings/<row:offering>/session/open", methods=["GET", "POST"])
@allow(Act.OPEN)
def open_session(offering: Offering) -> ResponseReturnValue:
    if offering.takes_online_bids:  # the last key opens it
        return redirect(url_for("bid_box.show", offering=offering), 303)
    form = OpeningForm(offering)
    intro = Message("From this moment, who is eligible is fixed.")
    return form.submit(
        lambda: opening.open_session(actor(), offering, form.attendees.data, form.witnesses()),
        desk_of(offering),
        Message("The orders are final. Compute the result.")
        if offering.terms.is_fixed
        else Message("The session is open. Clerks can key."),
    ) or form.show(
        Message("Open the session"),
        template="session/opening/open.html",
        offering=offering,
        intro=intro,
        back=desk_of(offering),
    )


@bp.route("/staff/offerings/<row:offering>/session/not-held", methods=["GET", "POST"])
@allow(Act.NOT_HELD)
def not_held(offering: Offering) -> ResponseReturnValue:
    form = AttendanceForm(offering)
    form.button = N_("Declare the session not held")
    intro = Message(
        "The envelopes stay sealed. A notice that the sale is not held is published at once, and "
        "fixes what happens to each deposit."
    )
    if offering.conditions.two_people:
        intro = Message("The envelopes stay sealed. A second member then publishes the notice.")
    if offering.terms.is_fixed:
        intro = Message("A notice says that the sale is not held, and deposits are refunded.")
    # A program that posts the older form goes on to compute and publish by itself.
    declare = opening.declare_not_held if is_older_post() else opening.announce_not_held
    return form.submit(
        lambda: declare(actor(), offering, form.attendees.data, form.witnesses()),
        lambda is_out: url_for("results.staff", offering=offering) if is_out else desk_of(offering),
    ) or form.show(Message("Declare the session not held"), intro=intro, back=desk_of(offering))


@bp.get("/staff/offerings/<row:offering>/session/announcement.pdf")
@allow(Role.COUNCIL, Role.ORGANISER)
def read_aloud(offering: Offering) -> ResponseReturnValue:
    return send(announcement(offering))
