"""Issuing and printing slips."""

from collections.abc import Collection

from flask import Blueprint, abort, url_for
from flask.typing import ResponseReturnValue

from webapp.actions.intake import slips
from webapp.actions.permits import Act
from webapp.documents.intake import slips as papers
from webapp.documents.intake.key_sheets import Keys
from webapp.messages import N_, Message
from webapp.store.offerings import Offering
from webapp.store.registrations import Registration
from webapp.store.slips import Slip
from webapp.web import jobs
from webapp.web.forms.fields import Tick
from webapp.web.forms.form import press
from webapp.web.guards.access import actor, allow
from webapp.web.intake.investor_keys import issue_keys, needs_key_sheets
from webapp.web.printing import CodesForm, print_batch
from webapp.web.rendering.pages import safe_next, ticked_codes

bp = Blueprint("slips", __name__)


class SlipsForm(CodesForm):
    with_keys = Tick(N_("Follow each slip with a key sheet, if it needs one"), optional=True)


@bp.post("/staff/investors/<row:registration>/slip")
@allow(Act.ISSUE_SLIP)
def issue_slip(registration: Registration) -> ResponseReturnValue:
    return press(
        lambda: slips.issue_slip(actor(), registration),
        url_for("desk.investor", registration=registration),
        lambda slip: Message("Slip %(serial)s is issued. Print and stamp it.", serial=slip.serial),
    )


@bp.post("/staff/offerings/<row:offering>/slips")
@allow(Act.ISSUE_SLIP)
def issue_all(offering: Offering) -> ResponseReturnValue:
    return press(
        lambda: slips.issue_all(actor(), offering, ticked_codes()),
        safe_next(url_for("desk.investors", offering=offering)),
        lambda count: Message("Slips issued: %(count)s.", count=count),
    )


@bp.get("/staff/slips/<row:slip>.pdf")
@allow(Act.ISSUE_SLIP, Act.REPLACE_SLIP)
def print_slip(slip: Slip) -> ResponseReturnValue:
    is_of_use = slip.is_in_hand and slip.is_before_opening
    return jobs.send(papers.one_slip(slip if is_of_use else abort(404)))


@bp.route("/staff/offerings/<row:offering>/slips/print", methods=["GET", "POST"])
@allow(Act.ISSUE_SLIP)
def print_slips(offering: Offering) -> ResponseReturnValue:
    title, back = Message("Print slips"), url_for("desk.investors", offering=offering)
    intro = Message("Every slip that is issued and not yet handed in, or a range of them.")
    form = SlipsForm()
    if not needs_key_sheets(offering):
        del form.with_keys

    def prepare(codes: Collection[int]) -> dict[str, Keys]:
        return issue_keys(offering, codes) if form.given("with_keys") else {}

    return print_batch(title, intro, back, papers.many_slips, offering, form, prepare)
