"""The days of rest."""

from datetime import date

from flask import Blueprint, abort, render_template, request, url_for
from flask.typing import ResponseReturnValue
from flask_babel import get_locale

from webapp.actions.permits import Act
from webapp.actions.site.calendar import set_holiday
from webapp.messages import N_, Message
from webapp.rules.roles import Role
from webapp.store import clock
from webapp.store.site import Holidays
from webapp.web.forms.fields import Day, ShortText
from webapp.web.forms.form import Form, press
from webapp.web.guards.access import actor, allow

bp = Blueprint("calendar", __name__)


class HolidayForm(Form):
    day = Day(N_("Date"))
    name = ShortText(N_("Name of the holiday"))


@bp.get("/staff/calendar")
@allow(Role.ADMINISTRATOR, Role.ORGANISER, Role.AUDITOR)
def calendar() -> str:
    year = min(max(request.args.get("year", clock.now().year, type=int), 2000), 2099)
    return render_template(
        "site/calendar/year.html", year=year, days=Holidays(str(get_locale())).of_year(year)
    )


@bp.route("/staff/calendar/day", methods=["GET", "POST"])
@allow(Act.EDIT_CALENDAR)
def add_holiday() -> ResponseReturnValue:
    form = HolidayForm()
    return form.submit(
        lambda: set_holiday(actor(), form.day.data, form.name.data),
        lambda _: url_for("calendar.calendar", year=form.day.data.year),
        Message("Saved."),
    ) or form.show(Message("Add a holiday"), back=url_for("calendar.calendar"))


@bp.post("/staff/calendar/remove")
@allow(Act.EDIT_CALENDAR)
def remove_holiday() -> ResponseReturnValue:
    day = request.args.get("day", type=date.fromisoformat) or abort(404)
    back = url_for("calendar.calendar", year=day.year)
    return press(lambda: set_holiday(actor(), day, ""), back, Message("Removed."))
