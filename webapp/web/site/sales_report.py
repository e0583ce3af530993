"""The report across sales: a page with a chart, and its export."""

from collections.abc import Mapping
from datetime import date

from flask import Blueprint, render_template, request
from flask.typing import ResponseReturnValue

from webapp.documents.site.sales_report import report_sheet
from webapp.documents.spreadsheets import Format
from webapp.messages import N_, Message, refuse_if_any, verbatim
from webapp.rules.sales_report import SalesReport
from webapp.store import clock
from webapp.store.queries.site.sales_report import sales_report
from webapp.store.site import the_site
from webapp.vietnamese.dates import day_of
from webapp.vietnamese.numbers import write_percent
from webapp.web import jobs
from webapp.web.forms.fields import Day, Tick
from webapp.web.forms.form import Form
from webapp.web.guards.access import SEE_THE_BOOKS, allow
from webapp.web.rendering.axes import Axis

bp = Blueprint("sales_report", __name__)
bp.add_app_template_global(write_percent)

_CHART_HEIGHT = 260


class PeriodForm(Form):
    first_day = Day(N_("From day"))
    last_day = Day(N_("To day"))
    rehearsals = Tick(N_("Show the demo's rehearsals instead"), optional=True)

    def __init__(self) -> None:
        year = day_of(clock.now()).year
        whole_year = {"first_day": f"01/01/{year}", "last_day": f"31/12/{year}"}
        asked = request.args.copy()
        for name, usual in whole_year.items():
            asked.setdefault(name, usual)
        super().__init__(formdata=asked)
        if not the_site().demo:
            del self.rehearsals
        if self.validate():
            self.refuse(self.faults())

    def faults(self) -> Mapping[str, Message]:
        if self.first_day.data <= self.last_day.data:
            return {}
        return {"last_day": Message("The last day cannot be before the first.")}

    @property
    def period(self) -> tuple[date, date]:
        return self.first_day.data, self.last_day.data

    def report(self) -> SalesReport:
        return sales_report(*self.period, of_rehearsals=self.given("rehearsals", False))


@bp.get("/staff/report")
@allow(*SEE_THE_BOOKS, for_agents=False)
def show() -> ResponseReturnValue:
    form = PeriodForm()
    report = None if form.errors else form.report()
    highest = max((each.value for each in report.by_month.values()), default=0) if report else 0
    page = render_template(
        "site/sales_report/show.html",
        form=form,
        report=report,
        axis=Axis.over(0, highest, _CHART_HEIGHT) if highest else None,
    )
    return page, 422 if form.errors else 200


@bp.get("/staff/report.<any(xlsx, csv):ending>")
@allow(*SEE_THE_BOOKS, for_agents=False)
def export(ending: str) -> ResponseReturnValue:
    form = PeriodForm()
    refuse_if_any({field.name: verbatim(field.errors[0]) for field in form if field.errors})
    sheet = report_sheet(form.report(), *form.period)
    return jobs.send(
        sheet._replace(rehearsal=form.given("rehearsals", False)).written(Format(ending))
    )
