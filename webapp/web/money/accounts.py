"""The site's bank accounts: their statements, and each one's reconciliation."""

from datetime import date
from functools import cache

import sqlalchemy as sa
from flask import Blueprint, render_template, request, url_for
from flask.typing import ResponseReturnValue
from sqlalchemy.orm import undefer

from webapp.actions.money import accounts, undoing
from webapp.actions.permits import Act
from webapp.documents.money.reconciliation import reconciliation_paper
from webapp.messages import N_, Message
from webapp.store.bank import BankAccount, Statement
from webapp.store.base import every
from webapp.store.money import LedgerEntry
from webapp.store.queries.money import claims
from webapp.store.queries.money.accounts import all_accounts, is_unused
from webapp.store.queries.money.older_data import possible_repeats
from webapp.store.queries.money.reconciliation import reconcile
from webapp.store.queries.size import sized_call
from webapp.vietnamese.dates import read_date
from webapp.web import jobs
from webapp.web.forms.fields import Balance, Tick
from webapp.web.forms.form import Form, press
from webapp.web.forms.questions import ReasonForm, consequence_shown, saved_or_asked
from webapp.web.guards.access import SEE_THE_BOOKS, actor, allow
from webapp.web.rendering.pages import paginate
from webapp.web.rendering.parts import comes_later

bp = Blueprint("accounts", __name__)


class BalanceForm(Form):
    closing = Balance(N_("The bank's closing balance"))


class KeepingForm(ReasonForm):
    last = ("reason",)
    elsewhere = Tick(N_("This account's books are kept elsewhere"), optional=True)


def _page_of(account: BankAccount) -> str:
    return url_for("accounts.reconciliation", account=account)


def _day_asked() -> date | None:
    return request.args.get("day", type=lambda text: read_date(text)[0])


@bp.get("/staff/accounts")
@allow(*SEE_THE_BOOKS)
def listed() -> str:
    theirs = all_accounts(actor().agent_id)
    found = None if comes_later(*theirs) else [sized_call(each, reconcile, each) for each in theirs]
    return render_template("money/accounts/listed.html", found=found)


@bp.get("/staff/accounts/<row:account>")
@allow(*SEE_THE_BOOKS)
def reconciliation(account: BankAccount) -> str:
    listing, overdue = paginate(claims.awaited_entries(account)), claims.overdue_on(account)
    shown = LedgerEntry.id.in_([entry.id for entry in listing.items])
    loaded = sa.select(Statement).filter_by(account_id=account.id)
    loaded = loaded.options(undefer(Statement.line_ids))
    return render_template(
        "money/accounts/reconciliation.html",
        account=account,
        found=None
        if comes_later(account)
        else sized_call(account, reconcile, account, _day_asked()),
        is_bad_day=bool(request.args.get("day")) and _day_asked() is None,
        statements=every(loaded.order_by(Statement.last_day.desc(), Statement.id.desc()).limit(40)),
        listing=listing,
        overdue=set(every(sa.select(LedgerEntry.id).where(shown, overdue))),
        let_stand=set(every(claims.LET_STAND)),
        repeats=possible_repeats(account),
        is_unused=is_unused(account),
    )


@bp.get("/staff/accounts/<row:account>/reconciliation.pdf")
@allow(*SEE_THE_BOOKS)
def paper(account: BankAccount) -> ResponseReturnValue:
    found = sized_call(account, reconcile, account, _day_asked())
    return jobs.send(reconciliation_paper(found))


@bp.route("/staff/accounts/<row:account>/keeping", methods=["GET", "POST"])
@allow(Act.EDIT_ACCOUNT)
def keeping(account: BankAccount) -> ResponseReturnValue:
    form, back = KeepingForm(elsewhere=account.kept_elsewhere), _page_of(account)
    intro = Message(
        "Transfers that are typed or listed for such an account stand without the bank's "
        "confirmation."
    )
    return form.submit(
        lambda: accounts.set_kept_elsewhere(actor(), account, **form.values()),
        back,
        Message("Saved."),
    ) or form.show(Message("Where the books are kept"), intro=intro, back=back)


@bp.post("/staff/accounts/<row:account>/remove")
@allow(Act.REMOVE_ACCOUNT)
def remove(account: BankAccount) -> ResponseReturnValue:
    done, back = Message("The account is removed."), _page_of(account)
    return press(lambda: accounts.remove(actor(), account), url_for("accounts.listed"), done, back)


@bp.route("/staff/statements/<row:statement>/balance", methods=["GET", "POST"])
@allow(Act.TYPE_BALANCE)
def type_balance(statement: Statement) -> ResponseReturnValue:
    form, back = (
        BalanceForm(closing=statement.closing).edits_row(statement),
        _page_of(statement.account),
    )
    intro = Message(
        "As the bank gives it after the last line of “%(name)s”, on %(day)s.",
        name=statement.file_name,
        day=statement.last_day,
    )
    return form.submit(
        lambda: accounts.type_balance(actor(), statement, form.closing.data),
        back,
        Message("Saved."),
    ) or form.show(Message("The bank's closing balance"), intro=intro, back=back)


@bp.route("/staff/statements/<row:statement>/unload", methods=["GET", "POST"])
@allow(Act.UNLOAD)
def unload(statement: Statement) -> ResponseReturnValue:
    form, back = ReasonForm(), _page_of(statement.account)
    # It reads every line, so once is enough. For a post, that is inside the act's transaction.
    consequence = cache(lambda: _what_unloading_does(statement))
    form.shows(lambda: consequence_shown(consequence()))
    return form.submit(
        lambda: undoing.unload(actor(), statement, form.reason.data), back, saved_or_asked
    ) or form.show(
        Message("Unload “%(name)s”", name=statement.file_name), intro=consequence(), back=back
    )


def _what_unloading_does(statement: Statement) -> Message:
    lines = undoing.own_lines(statement)
    booked = [each for each in undoing.explanations_of(lines) if each.made_entry]
    return Message(
        "Lines that no other statement shows are taken out: %(lines)s. Ledger entries that they "
        "made are reversed: %(entries)s, for %(sum)s đồng. Investors may lose their eligibility "
        "by that.",
        lines=len(lines),
        entries=len(booked),
        sum=sum(each.amount for each in booked),
    )
