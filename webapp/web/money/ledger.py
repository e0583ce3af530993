"""The ledger: searched, filtered and exported."""

import sqlalchemy as sa
from flask import Blueprint, render_template, url_for
from flask.typing import ResponseReturnValue
from sqlalchemy.orm import joinedload

from webapp.documents.money.ledger import ledger_sheet
from webapp.documents.spreadsheets import Format
from webapp.messages import Message
from webapp.store.bank import Explanation
from webapp.store.base import every
from webapp.store.money import LedgerEntry
from webapp.store.offerings import Offering
from webapp.store.queries.money.ledger import Sort, sought
from webapp.store.registrations import Registration
from webapp.web import jobs
from webapp.web.guards.access import SEE_THE_BOOKS, actor, allow
from webapp.web.rendering.pages import chosen, paginate, search_text

bp = Blueprint("ledger", __name__)


@bp.get("/staff/offerings/<row:offering>/ledger")
@allow(*SEE_THE_BOOKS)
def entries(offering: Offering) -> str:
    query = sa.select(LedgerEntry).where(
        *sought(offering, actor().agent_id, chosen(Sort), search_text())
    )
    query = query.order_by(LedgerEntry.id.desc()).options(
        joinedload(LedgerEntry.registration).joinedload(Registration.party),
        joinedload(LedgerEntry.reversal),
        joinedload(LedgerEntry.agent),
    )
    listing = paginate(query)
    listed = Explanation.entry_id.in_([entry.id for entry in listing.items])
    return render_template(
        "money/ledger/entries.html",
        offering=offering,
        listing=listing,
        shown_by=every(sa.select(Explanation).where(listed, ~Explanation.is_undone)),
        sorts=Sort,
    )


@bp.get("/staff/offerings/<row:offering>/ledger.<any(xlsx, csv):ending>")
@allow(*SEE_THE_BOOKS)
def export(offering: Offering, ending: str) -> ResponseReturnValue:
    wanted = (offering, actor().agent_id, chosen(Sort), search_text(), Format(ending))
    return jobs.send_long(
        Message("Ledger"), url_for("ledger.entries", offering=offering), ledger_sheet, *wanted
    )
