"""Sealing and receiving ballot boxes."""

from functools import partial
from typing import Any

from flask import Blueprint, request
from flask.typing import ResponseReturnValue

from webapp.actions.intake import boxes
from webapp.actions.permits import Act
from webapp.documents.intake.boxes import manifest
from webapp.messages import N_, Caution, Labelled, Message, Plural
from webapp.store.offerings import Offering
from webapp.store.queries.intake.boxes import box_with_seal, manifest_codes, waiting_envelopes
from webapp.store.queries.session.tallies import envelopes_in
from webapp.store.slips import Box
from webapp.vietnamese.codes import codes_in
from webapp.web import jobs
from webapp.web.forms.editions import is_older_post
from webapp.web.forms.fields import Choice, Choices, Hidden, LongText, Select, ShortText
from webapp.web.forms.form import Form
from webapp.web.forms.questions import offer_agents, with_a_reason
from webapp.web.guards.access import actor, allow
from webapp.web.intake.envelopes import READERS, counter_of

bp = Blueprint("boxes", __name__)


_MOST_LISTED = 2000


class SealForm(Form):
    """The form for sealing a box.

    A post without `listed_for` was shown no list, so it takes every waiting envelope.
    """

    button = N_("Seal the box")
    added = ("witness",)
    agent_id = Select(N_("Envelopes of"), optional=True)
    branch = ShortText(N_("Branch"), optional=True)
    seal = ShortText(N_("Seal number"))
    witness = ShortText(
        N_("Witness of the sealing"), hint=N_("Their name, and whom they represent.")
    )
    listed_for = Hidden("", optional=True)
    slips = Choices(N_("The envelopes in this box"), optional=True)

    def __init__(self, offering: Offering) -> None:
        super().__init__(agent_id=request.args.get("agent", type=int))
        offer_agents(self, offering.agents)
        self.offering = offering
        self.desk = actor().agent_id or self.given("agent_id")
        if "agent_id" in self:
            # The desk is chosen above the form, because the choice changes the list.
            self.agent_id.control = "hidden"
        if actor().branch:
            del self.branch
        rows = waiting_envelopes(offering, self.desk, actor().branch, _MOST_LISTED)
        if self.is_submitted() and self.listed_for.data != str(self.desk or 0):
            del self.slips
            return
        self.slips.offer({row.id: _described(row) for row in rows})
        if not self.is_submitted():
            mine = [row for row in rows if row.signed_by_id == actor().staff_id]
            self.slips.data = tuple(row.id for row in mine or rows)
            self.listed_for.data = str(self.desk or 0)

    def faults(self) -> dict[str, Message]:
        found = {"slips": Message("Choose at least one.")} if self.given("slips") == () else {}
        if not is_older_post() and (box := box_with_seal(self.offering, self.seal.data)):
            found["seal"] = Message("Box %(number)s has this seal number.", number=box.number)
        return found


def _described(row: Any) -> Message:
    facts = [row.serial, row.signed_for_at, *filter(None, [row.name])]
    return Message("Code %(code)s: %(facts)s", code=str(row.code), facts=facts)


class Named(Labelled):
    MISSING = "missing", N_("The envelopes that are missing (none, if I leave it empty)")
    FOUND = "found", N_("The envelopes that are in the box")


class Scans(LongText):
    longest = 400_000


class ReceiveForm(Form):
    button = N_("Receive the box")
    seal = ShortText(N_("Seal number"), hint=N_("As it reads on the box."))
    listing = Choice(N_("Below I list"), Named, default=Named.MISSING)
    named = Scans(
        N_("Investor codes or serials"),
        hint=N_("Scan them, or type them with commas between."),
        optional=True,
    )
    remark = ShortText(N_("Remark on the box or its seal"), optional=True)


@bp.route("/staff/offerings/<row:offering>/boxes/new", methods=["GET", "POST"])
@allow(Act.SEAL_BOX)
def seal(offering: Offering) -> ResponseReturnValue:
    form = SealForm(offering)
    intro = Message(
        "Tick only the envelopes that are in your hands. Those that you signed for are ticked "
        "already."
    )
    return form.submit(
        lambda: boxes.seal_box(
            actor(),
            offering,
            form.seal.data,
            form.given("branch", ""),
            form.desk,
            form.given("slips"),
            form.witness.data,
        ),
        counter_of(offering),
        lambda box: Plural(
            "Box %(number)s is sealed with %(count)s envelope. Print its manifest.",
            "Box %(number)s is sealed with %(count)s envelopes. Print its manifest.",
            box.envelopes,
            number=box.number,
        ),
    ) or form.show(
        Message("Seal a ballot box of %(branch)s", branch=actor().branch)
        if actor().branch
        else Message("Seal a ballot box"),
        template="intake/boxes/seal.html",
        intro=intro,
        back=counter_of(offering),
    )


@bp.route("/staff/boxes/<row:box>/unseal", methods=["GET", "POST"])
@allow(Act.UNSEAL_BOX)
def unseal(box: Box) -> ResponseReturnValue:
    return with_a_reason(
        Message("Unseal a ballot box"),
        Message("Its envelopes wait for a box again, and its manifest is void. Use a new seal."),
        partial(boxes.unseal_box, actor(), box),
        counter_of(box.offering),
    )


@bp.route("/staff/boxes/<row:box>/receive/undo", methods=["GET", "POST"])
@allow(Act.UNDO_RECEIPT)
def undo_receipt(box: Box) -> ResponseReturnValue:
    return with_a_reason(
        Message("Take back a box's receipt"),
        Message("Receive it again before the opening, or its envelopes will count as missing."),
        partial(boxes.undo_receipt, actor(), box),
        counter_of(box.offering),
    )


@bp.get("/staff/boxes/<row:box>/manifest.pdf")
@allow(*READERS)
def print_manifest(box: Box) -> ResponseReturnValue:
    return jobs.send_long(Message("Manifest"), counter_of(box.offering), manifest, box)


@bp.route("/staff/boxes/<row:box>/receive", methods=["GET", "POST"])
@allow(Act.RECEIVE_BOX)
def receive(box: Box) -> ResponseReturnValue:
    form, back = ReceiveForm(), counter_of(box.offering)
    # An older post may part three investor codes with spaces alone, which looks like a serial.
    serials = manifest_codes(box) if is_older_post() else None
    typed = codes_in(form.named.data, lambda code: serials is None or code in serials)
    named = [code.lstrip("0") for code in typed]
    present = form.listing.data is Named.FOUND
    intro = Message("Envelopes on its manifest: %(count)s.", count=envelopes_in(box))
    return form.submit(
        lambda: boxes.receive_box(
            actor(), box, form.seal.data, named, found=present, remark=form.remark.data
        ),
        back,
        lambda missing: (Caution if missing else Message)(
            N_("The box is received. Envelopes missing: %(n)s."), n=missing
        ),
    ) or form.show(Message("Receive box %(number)s", number=box.number), intro=intro, back=back)
