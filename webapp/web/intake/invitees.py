"""The list of earlier participants, who alone may register in a negotiated sale."""

import sqlalchemy as sa
from flask import Blueprint, render_template, url_for
from flask.typing import ResponseReturnValue

from webapp.actions.intake import invitees
from webapp.actions.permits import Act
from webapp.documents.intake.invitees import invitations
from webapp.messages import N_, Message
from webapp.rules.particulars import Particulars
from webapp.rules.roles import Role
from webapp.store.base import db, every
from webapp.store.offerings import Offering
from webapp.store.queries.intake.invitees import Participant, participants_of
from webapp.store.vetting import Invitee
from webapp.web import jobs
from webapp.web.forms.fields import Select, ShortText
from webapp.web.forms.form import Form, press
from webapp.web.guards.access import actor, allow
from webapp.web.rendering.pages import paginate

bp = Blueprint("invitees", __name__)


class InviteeForm(Form):
    button = N_("Add")
    code = ShortText(N_("Investor code in the earlier auction"))
    name = ShortText(N_("Name"))
    id_number = ShortText(N_("ID number"))
    address = ShortText(N_("Address"), optional=True)


class EarlierForm(Form):
    button = N_("Add its participants")
    earlier = Select(N_("Earlier offering"))


def _list(offering: Offering) -> str:
    return url_for("invitees.listed", offering=offering)


def _added(count: int) -> Message:
    return Message("Participants added: %(count)s.", count=count)


@bp.get("/staff/offerings/<row:offering>/participants")
@allow(Role.ORGANISER, Role.AUDITOR)
def listed(offering: Offering) -> str:
    listing = paginate(Invitee.of(offering).order_by(Invitee.id))
    return render_template("intake/invitees/listed.html", offering=offering, listing=listing)


@bp.route("/staff/offerings/<row:offering>/participants/new", methods=["GET", "POST"])
@allow(Act.INVITE)
def add(offering: Offering) -> ResponseReturnValue:
    form = InviteeForm()
    participant = Participant(form.code.data, Particulars(**form.values("code")))
    return form.submit(
        lambda: invitees.invite(actor(), offering, [participant]), _list(offering), _added
    ) or form.show(Message("Add a participant"), back=_list(offering))


@bp.route("/staff/offerings/<row:offering>/participants/copy", methods=["GET", "POST"])
@allow(Act.INVITE)
def copy(offering: Offering) -> ResponseReturnValue:
    form = EarlierForm()
    alike = every(sa.select(Offering).filter_by(rehearsal=offering.rehearsal, erased_at=None))
    form.earlier.offer(
        {None: ""}
        | {
            each.id: Message("%(company)s, %(day)s", company=each.company, day=each.opened_at)
            for each in alike
            if each.is_published
        }
    )

    def add_all() -> int:
        earlier = db.session.get_one(Offering, form.earlier.data)
        return invitees.invite(actor(), offering, participants_of(earlier))

    intro = Message("Those who were eligible in an offering on this site, with their codes.")
    if len(form.earlier.choices) == 1:
        intro = Message(
            "No offering on this site has a result yet. Type or import the list instead."
        )
    return form.submit(add_all, _list(offering), _added) or form.show(
        Message("Take from an earlier offering"), intro=intro, back=_list(offering)
    )


@bp.post("/staff/participants/<row:invitee>/remove")
@allow(Act.INVITE)
def remove(invitee: Invitee) -> ResponseReturnValue:
    back = _list(invitee.offering)
    return press(lambda: invitees.uninvite(actor(), invitee), back, Message("Removed."))


@bp.get("/staff/offerings/<row:offering>/invitations.pdf")
@allow(Role.ORGANISER, Role.AUDITOR)
def letters(offering: Offering) -> ResponseReturnValue:
    return jobs.send_long(Message("Invitation letters"), _list(offering), invitations, offering)
