"""What the organiser puts before the public: notices, documents and registration totals."""

from flask import Blueprint, abort, url_for
from flask.typing import ResponseReturnValue

from webapp.actions.offering import notices
from webapp.actions.permits import Act
from webapp.messages import N_, Message, Refused
from webapp.rules.roles import SIGNED_IN
from webapp.store.offerings import File, Offering, Purpose
from webapp.store.queries.session.tallies import registration_totals, undecided
from webapp.web.forms.editions import is_older_post
from webapp.web.forms.fields import LongText, Tick
from webapp.web.forms.form import Form, press
from webapp.web.forms.questions import UPLOAD_MEGABYTES, files_field
from webapp.web.guards.access import actor, allow, public
from webapp.web.offering.editing import EditForm
from webapp.web.offering.regulation import articles_to_check
from webapp.web.rendering.navigation import overview_of
from webapp.web.rendering.pages import download
from webapp.web.rendering.responses import takes_uploads

bp = Blueprint("notices", __name__)


class NoticeForm(Form):
    button = N_("Publish")
    notice = LongText(N_("Public notice"))


class CallOffForm(NoticeForm):
    button = N_("Call off the offering")
    sure = Tick(N_("I understand that this cannot be undone"))


class DocumentsForm(Form):
    button = N_("Upload")
    files = files_field()


class TotalsForm(Form):
    button = N_("Publish the totals")


@bp.route("/staff/offerings/<row:offering>/notice", methods=["GET", "POST"])
@allow(Act.POST_NOTICE)
def post(offering: Offering) -> ResponseReturnValue:
    form, back = NoticeForm(), url_for("overview.overview", offering=offering)
    return form.submit(
        lambda: notices.post_notice(actor(), offering, form.notice.data),
        back,
        Message("The notice is published."),
    ) or form.show(Message("Post a notice"), back=back)


@bp.route("/staff/offerings/<row:offering>/call-off", methods=["GET", "POST"])
@allow(Act.CALL_OFF)
def call_off(offering: Offering) -> ResponseReturnValue:
    form, back = CallOffForm(), url_for("overview.overview", offering=offering)
    intro = Message("No bid is opened, and everybody's money is to be refunded.")
    return form.submit(
        lambda: notices.call_off(actor(), offering, form.notice.data),
        back,
        Message("The offering has been called off"),
    ) or form.show(Message("Call off the offering"), intro=intro, back=back)


@bp.route("/staff/offerings/<row:offering>/documents", methods=["GET", "POST"])
@allow(Act.ADD_DOCUMENT)
@takes_uploads(UPLOAD_MEGABYTES)
def add_documents(offering: Offering) -> ResponseReturnValue:
    form, back = DocumentsForm(), url_for("overview.overview", offering=offering)
    intro = Message("Anyone can download these once the offering is announced.")
    return form.submit(
        lambda: notices.add_documents(actor(), offering, form.files.data), back, Message("Saved.")
    ) or form.show(Message("Disclosure documents"), intro=intro, back=back)


@bp.get("/staff/documents/<row:file>")
@allow(*SIGNED_IN)
def staff_document(file: File) -> ResponseReturnValue:
    return send_disclosure(file)


@bp.route("/staff/documents/<row:file>/remove", methods=["GET", "POST"])
@allow(Act.DROP_DOCUMENT)
def drop_document(file: File) -> ResponseReturnValue:
    if file.purpose is not Purpose.DISCLOSURE:
        abort(404)
    form, back = EditForm(file.offering), url_for("overview.overview", offering=file.offering)
    form.button = N_("Remove")
    return form.submit(
        lambda: notices.drop_document(actor(), file, form.given("notice", "")),
        back,
        Message("Removed."),
    ) or form.show(Message("Remove “%(name)s”", name=file.name), back=back)


@bp.route("/staff/offerings/<row:offering>/totals", methods=["GET", "POST"])
@allow(Act.PUBLISH_TOTALS)
def totals(offering: Offering) -> ResponseReturnValue:
    form, back = TotalsForm(), url_for("overview.overview", offering=offering)
    return form.submit(
        lambda: notices.publish_totals(actor(), offering),
        back,
        Message("The totals are published."),
    ) or form.show(
        Message("Registration totals"),
        template="offering/notices/totals.html",
        totals=registration_totals(offering),
        undecided=undecided(offering),
        back=back,
    )


def send_disclosure(file: File) -> ResponseReturnValue:
    if file.purpose is not Purpose.DISCLOSURE:
        abort(404)
    return download(file.name, file.media_type, file.content)


@bp.post("/staff/offerings/<row:offering>/announce")
@allow(Act.ANNOUNCE)
def announce(offering: Offering) -> ResponseReturnValue:
    done = Message("The offering is announced, and its page is public.")

    def announce_if_checked() -> None:
        if not is_older_post() and (unchecked := articles_to_check(offering)):
            titles = [each.heading for each in unchecked]
            raise Refused("First check your wording of these articles: %(titles)s.", titles=titles)
        notices.announce(actor(), offering)

    return press(announce_if_checked, overview_of(offering), done)


@bp.get("/documents/<row:file>")
@public
def document(file: File) -> ResponseReturnValue:
    return send_disclosure(file)
