"""Bringing in a spreadsheet: upload, map its columns if need be, look, confirm."""

from zlib import crc32

from flask import Blueprint, abort, redirect, request, url_for
from flask.typing import ResponseReturnValue

from webapp.actions import uploads
from webapp.actions.acts import require
from webapp.actions.fingerprints import fingerprint
from webapp.actions.permits import Act
from webapp.documents.import_templates import import_template
from webapp.documents.spreadsheets import Format
from webapp.imports import limits
from webapp.imports.layouts import LAYOUTS, Kind
from webapp.messages import N_, Message, Refused, verbatim
from webapp.store.bank import BankAccount
from webapp.store.offerings import Offering
from webapp.store.site import HasBankAccount, the_site
from webapp.store.working_tables import Upload
from webapp.subprocesses import have_a_worker_ready
from webapp.web import jobs
from webapp.web.forms.fields import Balance, Choice, Files, Select
from webapp.web.forms.form import Form, form_of, shown_in_post
from webapp.web.forms.questions import received_at_field
from webapp.web.forms.submissions import once
from webapp.web.guards.access import actor, allow
from webapp.web.rendering.pages import one_of
from webapp.web.rendering.responses import takes_uploads

bp = Blueprint("uploads", __name__)

IMPORTS = (Act.IMPORT, Act.INVITE, Act.LOAD_STATEMENT)
_KIND = one_of(Kind, "kind")
_MEGABYTES = limits.MAX_BYTES // limits.MEGABYTE
_HOME = {
    Kind.REGISTRATIONS: "desk.investors",
    Kind.PARTICIPANTS: "invitees.listed",
    Kind.STATEMENT: "work_list.of_offering",
}


class UploadForm(Form):
    button = N_("Read the file")
    files = Files(
        N_("File"),
        hint=Message(
            "xlsx, xls, ods or CSV; at most %(size)s MB and %(rows)s rows.",
            size=_MEGABYTES,
            rows=limits.MAX_ROWS,
        ),
        megabytes=_MEGABYTES,
    )
    desk = Choice(N_("Whose list or account it is"))
    received_at = received_at_field()
    closing_balance = Balance(
        N_("The bank's closing balance"),
        hint=N_("Only if the file has no balances."),
        optional=True,
    )

    def __init__(self) -> None:
        super().__init__()
        have_a_worker_ready()  # it starts while the person looks for their file


def _home(offering: Offering | None, kind: str) -> str:
    return url_for(_HOME[Kind(kind)], offering=offering) if offering else url_for("work_list.lines")


def _with_account(name: str, payee: HasBankAccount) -> str:
    return f"{name} · {payee.bank_account}"


def _examine(upload: Upload) -> str:
    then = url_for("uploads.preview", upload=upload)
    return jobs.start(Message("Reading the file"), then, uploads.preview, upload)


@bp.route(f"/staff/offerings/<row:offering>/import/{_KIND}", methods=["GET", "POST"])
@allow(*IMPORTS)
@takes_uploads(_MEGABYTES)
def upload(offering: Offering, kind: str) -> ResponseReturnValue:
    form, which = UploadForm(), Kind(kind)
    require(uploads.IMPORTERS[which].act, actor(), offering)
    if which is Kind.PARTICIPANTS or actor().agent_id or not offering.agent_ids:
        del form.desk
    else:
        # Nothing is chosen beforehand: money booked to the wrong account is hard to notice.
        has_own = offering.has_own_desk or which is not Kind.REGISTRATIONS
        own = {0: _with_account(the_site().organiser, offering)} if has_own else {}
        form.desk.offer(own | {each.id: _with_account(each.name, each) for each in offering.agents})
    if which is not Kind.REGISTRATIONS:
        del form.received_at
    if which is not Kind.STATEMENT:
        del form.closing_balance
    return form.submit(
        lambda: uploads.keep(
            actor(),
            offering,
            which,
            form.files.data[0],
            form.given("desk") or None,
            form.given("received_at"),
            form.given("closing_balance"),
        ),
        _examine,
    ) or form.show(
        Message("Import: %(kind)s", kind=which),
        template="uploads/upload.html",
        kind=which,
        back=_home(offering, kind),
    )


@bp.route("/staff/accounts/<row:account>/import", methods=["GET", "POST"])
@allow(Act.LOAD_STATEMENT)
@takes_uploads(_MEGABYTES)
def statement(account: BankAccount) -> ResponseReturnValue:
    form, back = UploadForm(), url_for("accounts.reconciliation", account=account)
    del form.desk, form.received_at
    return form.submit(
        lambda: uploads.keep_statement(
            actor(), account, form.files.data[0], form.closing_balance.data
        ),
        _examine,
    ) or form.show(
        Message("A statement of %(account)s", account=account.title),
        template="uploads/upload.html",
        kind=Kind.STATEMENT,
        back=back,
    )


@bp.get(f"/staff/templates/{_KIND}.<any(xlsx, csv):ending>")
@allow(*IMPORTS)
def template(kind: str, ending: str) -> ResponseReturnValue:
    return jobs.send(import_template(Kind(kind), Format(ending)))


@bp.route("/staff/uploads/<row:upload>", methods=["GET", "POST"])
@allow(*IMPORTS)
def preview(upload: Upload) -> ResponseReturnValue:
    shown, questions = upload.preview or abort(404), upload.questions
    if shown["incomplete"]:
        return redirect(url_for("uploads.columns", upload=upload))
    # A field is named for its question, so a stale page cannot answer another one.
    asked = {f"q{crc32(each['key'].encode())}": each for each in questions}
    fields = {
        name: Choice(
            verbatim(each["text"]),
            hint=each["place"] and verbatim(each["place"]),
            default=each["answer"],
        )
        for name, each in asked.items()
    }
    form = form_of(fields, N_("Read again with these answers"))
    for name, each in asked.items():
        form[name].offer(each["choices"])

    def answer() -> Upload:
        uploads.answer(upload, {each["key"]: form[name].data for name, each in asked.items()})
        return upload

    return form.submit(answer, _examine) or form.show(
        verbatim(upload.file_name),
        template="uploads/preview.html",
        upload=upload,
        preview=shown,
        fingerprint=fingerprint(uploads.preview_shown(shown)),
        # Confirming imports the last reading, so it is never offered beside editable answers.
        is_asking=bool(questions)
        and (
            form.is_submitted()
            or "change" in request.args
            or not all(each["answer"] for each in questions)
        ),
        back=_home(upload.offering, upload.kind),
    )


@bp.route("/staff/uploads/<row:upload>/columns", methods=["GET", "POST"])
@allow(*IMPORTS)
def columns(upload: Upload) -> ResponseReturnValue:
    headers = (upload.preview or abort(404))["headers"]
    known = LAYOUTS[Kind(upload.kind)].columns

    fields = {
        f"c{index}": Select(
            verbatim(text),
            hint=Message("For example: %(text)s", text=sample),
            optional=True,
            default=current or None,
        )
        for index, (text, _, current, sample) in enumerate(headers)
    }
    form = form_of(fields, N_("Remember these columns, and read again"))
    for field in form:
        field.offer(
            {None: Message("Ignore this column")} | {c.key: Message(c.label) for c in known}
        )

    def remember() -> Upload:
        meant = [field for field in form if field.data]
        if twice := [
            field for field in meant if [each.data for each in meant].count(field.data) > 1
        ]:
            raise Refused("Another column has been given this meaning too.", field=twice[-1].name)
        chosen = zip(headers, form, strict=True)
        changed = {h[1]: field.data or "" for h, field in chosen if (field.data or "") != h[2]}
        uploads.remember(upload, changed)
        return upload

    needed = [Message(column.label) for column in known if column.required]
    intro = Message("Say what each column holds. These are needed: %(columns)s.", columns=needed)
    return form.submit(remember, _examine) or form.show(
        Message("Columns of %(name)s", name=upload.file_name),
        intro=intro,
        back=_home(upload.offering, upload.kind),
    )


@bp.post("/staff/uploads/<row:upload>/confirm")
@allow(*IMPORTS)
def confirm(upload: Upload) -> ResponseReturnValue:
    then = jobs.Onward(
        _home(upload.offering, upload.kind), url_for("uploads.preview", upload=upload)
    )
    title, seen = Message("Importing"), shown_in_post()
    return redirect(
        once(lambda: jobs.start(title, then, uploads.confirm, actor(), upload, seen)), 303
    )
