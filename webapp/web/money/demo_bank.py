"""The demo's invented statement."""

from flask import Blueprint, abort
from flask.typing import ResponseReturnValue

from webapp.demo.bank import HEADERS, invented_rows
from webapp.documents.spreadsheets import Format, Sheet
from webapp.rules.roles import Role
from webapp.store.bank import BankAccount
from webapp.store.site import the_site
from webapp.web import jobs
from webapp.web.guards.access import allow

bp = Blueprint("demo_bank", __name__)


@bp.app_template_global()
def has_invented_statement(account: BankAccount) -> bool:
    return account.rehearsal and the_site().demo


@bp.get("/staff/accounts/<row:account>/invented.csv")
@allow(Role.CASHIER)
def statement(account: BankAccount) -> ResponseReturnValue:
    if not has_invented_statement(account):
        abort(404)
    sheet = Sheet("Sao kê giả định", HEADERS, invented_rows(account), rehearsal=True)
    return jobs.send(sheet.written(Format.CSV))
