"""Every act has a way back or a reason for having none, and every way back works."""

import pytest
import sqlalchemy as sa

from tests.every_act import remedies_after, remedies_before  # noqa: F401 (they declare the cases)
from tests.every_act.remedy_cases import CASES
from tests.support.sales import applicant, registering
from webapp.actions.permits import Act
from webapp.actions.remedies import REMEDIES, WHY_FINAL
from webapp.store import journal
from webapp.store.base import db, every
from webapp.store.journal import JournalEntry
from webapp.store.offerings import Offering
from webapp.store.queries.money.balances import books_of

_PUBLISHING = (Act.PUBLISH, Act.PUBLISH_REBID, Act.RECORD_DRAW)
_THAT_MATTERS = [
    "SELECT phone FROM site",
    "SELECT id, active FROM staff",
    "SELECT phone FROM agents",
    "SELECT day, holiday FROM calendar_days",
    """SELECT id, reached, venue, remarks, record_is_public, payment_account_id,
        CAST(duties_done AS TEXT), CAST(appointed AS TEXT), CAST(contracts AS TEXT),
        CAST(tariff AS TEXT), paused_at IS NULL, review_since IS NULL, escrow_released_at IS NULL
        FROM offerings WHERE reached != 'called_off'""",
    "SELECT name FROM files WHERE purpose = 'disclosure'",
    "SELECT code FROM invitees",
    "SELECT signer FROM sign_offs ORDER BY id DESC LIMIT 1",
    "SELECT state, CAST(papers_seen AS TEXT) FROM dossiers",
    """SELECT r.id, status, lots, disqualified, declined, letter, deposit_paid, paid, held,
        bank_account, securities_account, group_id
        FROM registrations r JOIN parties p ON p.id = party_id WHERE status != 'rejected'""",
    "SELECT registration_id, kind FROM requests WHERE state = 'open'",
    "SELECT serial, state, box_id IS NULL, CAST(paper AS TEXT) FROM slips WHERE state != 'void'",
    "SELECT seal, received_at IS NULL FROM boxes WHERE unsealed_at IS NULL",
    "SELECT answer FROM objections",
    "SELECT needed FROM bid_boxes WHERE dropped_at IS NULL",
    "SELECT drawn FROM sittings WHERE ended_at IS NOT NULL AND dropped_at IS NULL",
    "SELECT registration_id, shares, amount, forfeit FROM outcomes",
    "SELECT notice FROM reviews WHERE ending IS NULL",
    "SELECT matter FROM approvals WHERE state = 'open'",
    "SELECT id FROM bank_accounts WHERE kept_elsewhere",
    "SELECT first_row FROM bank_templates",
    "SELECT closing FROM statements WHERE unloaded_at IS NULL",
    "SELECT amount, state FROM bank_lines WHERE state != 'unloaded'",
    "SELECT amount, state FROM refunds WHERE state IN ('pending', 'paid')",
]


def state():
    rows = [sorted(map(repr, db.session.execute(sa.text(query)))) for query in _THAT_MATTERS]
    books = map(books_of, every(sa.select(Offering).filter_by(id=1)))
    return rows, [(each.balance, each.organiser_cash) for each in books]


def acts_since(number):
    return every(sa.select(JournalEntry.act).where(JournalEntry.number > number))


def test_every_act_declares_its_remedy_or_why_it_is_final():
    assert [act for act in Act if (act in REMEDIES) == (act in WHY_FINAL)] == []


@pytest.mark.parametrize("act", REMEDIES)
def test_the_remedy_brings_back_what_matters_and_the_journal_has_both(sqlite_store, act):
    steps = CASES[act]()
    next(steps)
    before, start = state(), journal.head().number
    next(steps)
    assert state() != before
    done = journal.head().number
    assert (Act.CONFIRM if act in _PUBLISHING else act) in acts_since(start)
    next(steps, None)
    assert (state(), REMEDIES[act] in acts_since(done)) == (before, True)


def test_the_journal_names_each_entrys_way_back(site, staff):
    applicant(registering(), 1)
    page = staff("auditor").get("/staff/journal").text
    assert (
        "Way back: Reject an application" in page and "Final. The public has relied on it." in page
    )
