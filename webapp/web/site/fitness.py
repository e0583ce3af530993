"""The administrator's page that says whether the site is fit for the day."""

import sqlalchemy as sa
from flask import Blueprint, render_template, url_for
from flask.typing import ResponseReturnValue

from webapp.actions.permits import Act
from webapp.actions.site.fitness import discard_mail, resend_mail, reset_time
from webapp.messages import Message
from webapp.operations.fitness import Verdict, examine, time_stands_still
from webapp.rules.roles import Role
from webapp.store.base import every
from webapp.store.queries.money.payees import payees_without_qr
from webapp.store.queries.offering.deadlines import passed_only_in_journal
from webapp.store.working_tables import FAILED_MAIL, Mail
from webapp.web.forms.form import press
from webapp.web.forms.questions import ReasonForm
from webapp.web.guards.access import actor, allow

bp = Blueprint("fitness", __name__)
bp.add_app_template_global(time_stands_still)

_FAILURES_SHOWN = 50
_SUMMARIES = {
    Verdict.UNFIT: Message("The site is not fit for the day."),
    Verdict.DOUBTFUL: Message("The site works, but something needs attention."),
    Verdict.FIT: Message("The site is fit for the day."),
}


@bp.get("/staff/fitness")
@allow(Role.ADMINISTRATOR)
def findings() -> str:
    found = examine()
    verdicts = {finding.verdict for _, finding in found}
    worst = next(verdict for verdict in _SUMMARIES if verdict in verdicts)
    failed = sa.select(Mail).where(FAILED_MAIL).order_by(Mail.id.desc()).limit(_FAILURES_SHOWN)
    return render_template(
        "site/fitness/findings.html",
        findings=found,
        worst=worst,
        summary=_SUMMARIES[worst],
        failed=every(failed),
        payees=payees_without_qr(),
    )


@bp.route("/staff/fitness/time", methods=["GET", "POST"])
@allow(Act.RESET_TIME)
def time() -> ResponseReturnValue:
    form, back = ReasonForm(), url_for("fitness.findings")
    return form.submit(
        lambda: reset_time(actor(), form.reason.data),
        back,
        Message("The site's time follows the server's clock again."),
    ) or form.show(
        Message("Set the site's time back"),
        template="site/fitness/time.html",
        back=back,
        reopened=passed_only_in_journal(),
    )


@bp.post("/staff/fitness/mail/resend")
@allow(Act.CLEAR_MAIL)
def resend() -> ResponseReturnValue:
    done = Message("The failed messages will be tried again now.")
    return press(lambda: resend_mail(actor()), url_for("fitness.findings"), done)


@bp.post("/staff/fitness/mail/discard")
@allow(Act.CLEAR_MAIL)
def discard() -> ResponseReturnValue:
    done = Message("The messages that were given up are discarded.")
    return press(lambda: discard_mail(actor()), url_for("fitness.findings"), done)
