"""Reading, filtering, exporting and verifying the journal."""

from functools import partial
from typing import Any

import sqlalchemy as sa
from flask import Blueprint, redirect, render_template, request, url_for
from flask.typing import ResponseReturnValue

from webapp.actions.permits import Act
from webapp.actions.remedies import way_back
from webapp.documents.site.journal import journal_export
from webapp.documents.spreadsheets import Format
from webapp.messages import N_, Message
from webapp.operations import verification
from webapp.rules.roles import Role
from webapp.store import journal
from webapp.store.base import mapping
from webapp.store.journal import JournalEntry
from webapp.store.offerings import Offering
from webapp.store.queries.site.history import JournalFilter, offerings_in_session
from webapp.store.staff import Staff
from webapp.web import jobs
from webapp.web.forms.fields import Day, Select, ShortText
from webapp.web.forms.form import Form
from webapp.web.guards.access import allow
from webapp.web.rendering.pages import paginate

bp = Blueprint("journal", __name__)

READERS = (Role.AUDITOR, Role.ADMINISTRATOR, Role.ORGANISER)


class FilterForm(Form):
    offering_id = Select(N_("Offering"), optional=True)
    act = Select(N_("Act"), optional=True)
    staff_id = Select(N_("Who"), optional=True)
    subject = ShortText(N_("Reference or serial"), optional=True)
    first_day = Day(N_("From day"), optional=True)
    last_day = Day(N_("To day"), optional=True)

    def __init__(self) -> None:
        super().__init__(formdata=request.args)
        anything: dict[Any, object] = {None: Message("All")}
        companies = mapping(sa.select(Offering.id, Offering.company))
        self.offering_id.offer(anything | {n: f"#{n} {name}" for n, name in companies.items()})
        self.act.offer(anything | {act: act for act in Act})
        self.staff_id.offer(anything | mapping(sa.select(Staff.id, Staff.name)))
        self.validate()


class VerifyForm(Form):
    button = N_("Verify")
    head = ShortText(N_("Head printed on the minutes"), hint=N_("As NUMBER:HASH."), optional=True)

    def printed(self) -> journal.Head | None:
        return verification.read_head(self.head.data) if self.head.data else None

    def faults(self) -> dict[str, Message]:
        try:
            self.printed()
        except ValueError:
            return {
                "head": Message("Enter the number, a colon, and at least 16 digits of the hash.")
            }
        return {}


@bp.get("/staff/journal")
@allow(*READERS)
def entries() -> str:
    form = FilterForm()
    query = JournalFilter(**form.values()).query().order_by(JournalEntry.number.desc())
    withheld = offerings_in_session()

    def reason_for(entry: JournalEntry) -> Message | str | None:
        if entry.reason and entry.offering_id in withheld:
            return Message("Withheld until the result")
        return entry.reason.text if entry.reason else None

    return render_template(
        "site/journal/entries.html",
        form=form,
        listing=paginate(query),
        who_did=_who_did,
        way_back=way_back,
        reason_for=reason_for,
        head=journal.head(),
    )


@bp.get("/staff/journal/export.<any(xlsx, csv):ending>")
@allow(*READERS)
def export(ending: str) -> ResponseReturnValue:
    wanted, back = JournalFilter(**FilterForm().values()), url_for("journal.entries")
    work = partial(journal_export, wanted, Format(ending), list(Act))
    return redirect(jobs.start_in_subprocess(Message("Journal"), back, work))


@bp.route("/staff/journal/verify", methods=["GET", "POST"])
@allow(*READERS)
def verify() -> ResponseReturnValue:
    form, title, back = VerifyForm(), Message("Verify the journal"), url_for("journal.entries")
    intro = Message(
        "Checks the chain, compares every table with it, and recounts each published result."
    )
    return form.submit(
        lambda: jobs.start_in_subprocess(title, back, verification.verify, form.printed()), str
    ) or form.show(title, intro=intro, back=back)


def _who_did(entry: JournalEntry) -> Message | str:
    if entry.staff:
        return entry.staff.name
    return Message("Investor") if entry.offering_id else Message("Server operator")
