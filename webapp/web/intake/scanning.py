"""Signing for an envelope with one scan of its label. Each answer is a line of the page's list."""

from collections.abc import Iterator

from flask import Blueprint, render_template, request

from webapp.actions.intake import envelopes
from webapp.actions.permits import Act
from webapp.messages import Message, Refused
from webapp.store.base import first
from webapp.store.offerings import Offering
from webapp.store.queries.intake.boxes import count_unboxed
from webapp.store.slips import SERIAL_DIGITS, Channel, Slip, live_slip
from webapp.vietnamese.codes import is_code, read_code
from webapp.web.guards.access import actor, allow

bp = Blueprint("scanning", __name__)


def _slips(offering: Offering, serial: str) -> tuple[Slip, Slip]:
    """Return the slip with this serial, and its investor's live slip, which may be the same."""
    if not is_code(serial, SERIAL_DIGITS):
        raise Refused("This serial is mistyped: check its %(count)s digits.", count=SERIAL_DIGITS)
    scanned = first(Slip.of(offering).filter_by(serial=serial))
    if scanned is None or not actor().reaches(scanned):
        raise Refused("No slip of this desk has this serial.")
    live = scanned if scanned.is_live else live_slip(scanned.registration)
    if live is None:
        raise Refused("This serial is void: the slip was replaced or cancelled.")
    if live is not scanned and live.signed_for_at:
        raise Refused(
            "This label is of a void slip, and the envelope with slip %(serial)s was signed for at "
            "%(at)s. Do not take a second envelope.",
            serial=live.serial,
            at=live.signed_for_at,
        )
    return scanned, live


def _doubts(scanned: Slip, live: Slip, channel: Channel) -> Iterator[Message]:
    if scanned is not live:
        yield Message(
            "This label is of a void slip. Ask whether the envelope holds slip %(serial)s: with "
            "the void one, the deposit is lost.",
            serial=live.serial,
        )
    if live.is_reported_lost:
        yield Message(
            "This slip is reported lost, so somebody else may have filled it in. Once it is signed "
            "for, it binds the investor, and their request for a new one lapses."
        )
    if live.offering.now() > (deadline := live.deadline_by(channel)):
        yield Message(
            "The deadline passed at %(at)s. Recorded now, it is late, and the deposit is lost.",
            at=deadline,
        )


@bp.post("/staff/offerings/<row:offering>/envelopes/scan")
@allow(Act.SIGN_FOR)
def scan(offering: Offering) -> str:
    label = read_code(request.form.get("label", ""))[:40]
    channel = request.form.get("channel", Channel.HAND, type=Channel)
    slip, doubts, reasons, was_in = None, [], [], False
    try:
        scanned, slip = _slips(offering, label)
        was_in = slip.signed_for_at is not None
        if not (was_in or request.form.get("despite")):
            doubts = list(_doubts(scanned, slip, channel))
        if not (was_in or doubts):
            envelopes.sign_for(actor(), slip, channel)
    except Refused as refusal:
        reasons = list(refusal.reasons.values())
    return render_template(
        "intake/scanning/scanned.html",
        offering=offering,
        label=label,
        channel=channel,
        slip=slip,
        doubts=doubts,
        reasons=reasons,
        was_in=was_in,
        unboxed=count_unboxed(offering, actor().agent_id, actor().branch),
    )
