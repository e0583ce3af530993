"""The papers and records of a result's earlier versions."""

from flask import Blueprint, abort
from flask.typing import ResponseReturnValue

from webapp.rules.roles import Role
from webapp.store.base import db
from webapp.store.offerings import File, Offering
from webapp.store.registrations import Registration
from webapp.store.reviews import Review, earlier_versions
from webapp.web.guards.access import SEE_INVESTORS, allow, public
from webapp.web.rendering.pages import download

bp = Blueprint("versions", __name__)
bp.add_app_template_global(earlier_versions)

_VERSION = "versions/<int(max=999999999):number>"
_RECORD = "<any(record, 'record-settled'):record>.json"


def send_paper(review: Review, name: str) -> ResponseReturnValue:
    # Erasure deletes the minutes' file, which then gives a 404.
    return send_file(db.session.get(File, review.paper_ids[name]))


def send_file(file: File | None) -> ResponseReturnValue:
    return download(file.name, file.media_type, file.content) if file else abort(404)


def _version(offering: Offering, number: int) -> Review:
    found = (each for each in earlier_versions(offering) if each.version == number)
    return next(found, None) or abort(404)


def _send_record(offering: Offering, number: int, record: str) -> ResponseReturnValue:
    version = _version(offering, number)
    return send_file(version.record if record == "record" else version.final_record)


@bp.get(f"/offerings/<row:offering>/{_VERSION}/result.pdf")
@public
def notice(offering: Offering, number: int) -> ResponseReturnValue:
    return send_paper(_version(offering, number), "notice_marked")


@bp.get(f"/staff/offerings/<row:offering>/{_VERSION}/minutes.pdf")
@allow(Role.COUNCIL, Role.ORGANISER, Role.AUDITOR)
def minutes(offering: Offering, number: int) -> ResponseReturnValue:
    return send_paper(_version(offering, number), "minutes_marked")


@bp.get(f"/offerings/<row:offering>/{_VERSION}/{_RECORD}")
@public
def record(offering: Offering, number: int, record: str) -> ResponseReturnValue:
    return _send_record(offering if offering.record_is_public else abort(404), number, record)


@bp.get(f"/staff/offerings/<row:offering>/{_VERSION}/{_RECORD}")
@allow(*SEE_INVESTORS, for_agents=False)
def staff_record(offering: Offering, number: int, record: str) -> ResponseReturnValue:
    return _send_record(offering, number, record)


@bp.get(f"/status/<row:registration>/{_VERSION}/{_RECORD}")
@allow(Role.INVESTOR)
def participants_record(
    registration: Registration, number: int, record: str
) -> ResponseReturnValue:
    return _send_record(registration.offering if registration.code else abort(404), number, record)
