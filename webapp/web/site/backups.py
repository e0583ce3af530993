"""Making and fetching backups from the administrator's page."""

from flask import Blueprint, abort, redirect, render_template, send_file, url_for
from flask.typing import ResponseReturnValue

from webapp.actions.site.backups import permit_download
from webapp.messages import Message
from webapp.operations.backup import back_up_in_place, stored_backups
from webapp.rules.roles import Role
from webapp.store.queries.site.history import offerings_in_session
from webapp.web import jobs
from webapp.web.forms.submissions import once
from webapp.web.guards.access import actor, allow

bp = Blueprint("backups", __name__)


@bp.get("/staff/backups")
@allow(Role.ADMINISTRATOR)
def listed() -> str:
    return render_template(
        "site/backups/listed.html", backups=stored_backups(), locked=bool(offerings_in_session())
    )


@bp.post("/staff/backups")
@allow(Role.ADMINISTRATOR)
def make() -> ResponseReturnValue:
    title, then = Message("Making and checking a backup"), url_for("backups.listed")
    return redirect(
        once(lambda: jobs.start_in_subprocess(title, then, back_up_in_place, "asked")), 303
    )


@bp.get("/staff/backups/<name>")
@allow(Role.ADMINISTRATOR)
def fetch(name: str) -> ResponseReturnValue:
    file = next((each for each in stored_backups() if each.name == name), None) or abort(404)
    permit_download(actor(), name)
    return send_file(file, "application/zip", as_attachment=True)
