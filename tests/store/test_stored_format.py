"""What an earlier version stored opens whole, and can be worked on.

Each `format-N.zip` is a backup of `homphieu demo --until settled`, with its invented people and its
throwaway key. The third also has a bank statement, corrections of money and of a result, and a
tie. The fourth has appointments, fees, regulations, a subscription and an opened box. Those in
`slips-in/` are of `--until slips-in`. Never make one again: add another for each new format.
"""

import json
import zipfile
from pathlib import Path

import pytest
import sqlalchemy as sa

from tests.support.databases import inside
from tests.support.pages import serving, signed_in
from tests.support.sales import close, pay_the_owner, refund, three_bids
from tests.support.servers import homphieu
from webapp.actions.money import transfers
from webapp.actions.money.books import take_money
from webapp.actions.session import screen
from webapp.demo.cast import playing
from webapp.demo.play import Rehearsal
from webapp.headless import create_headless_app
from webapp.operations.restore import restore
from webapp.operations.verification import verify
from webapp.rules.money.movements import Means, Movement
from webapp.rules.record_json import write_record
from webapp.rules.terms import Conditions
from webapp.rules.timetable import Step
from webapp.settings import Settings
from webapp.store import schema
from webapp.store.base import Packed, db, every
from webapp.store.offerings import Offering
from webapp.store.queries.money.balances import books_of
from webapp.store.queries.money.positions import sums_for
from webapp.store.queries.session import counting
from webapp.store.registrations import Registration

STORE = Path(__file__).parent
RESULTS = {"format-1": 3, "format-2": 3, "format-3": 7, "format-4": 6}


def act_on_every_offering():
    for offering in every(sa.select(Offering)):
        screen.renew_screen_key(playing("organiser"), offering)


@pytest.mark.parametrize("backup", sorted(STORE.glob("format-*.zip")), ids=lambda path: path.stem)
def test_a_backup_of_every_format_is_restored_shown_and_verified(backup, tmp_path):
    settings = Settings(tmp_path)
    restore(backup, settings, replace=False)
    with serving(settings) as site:
        act_on_every_offering()
        assert f"{RESULTS[backup.stem]} results recounted" in str(verify())
        assert "189.894.730.000" in signed_in(site, "auditor").get("/staff/offerings/3/result").text


def test_a_folder_of_the_first_release_verifies_unchanged_and_is_backed_up_before_migrating(
    tmp_path,
):
    with zipfile.ZipFile(STORE / "format-1.zip") as archive:
        archive.extractall(tmp_path)
    assert "3 results recounted" in homphieu("verify", "--data", tmp_path).stdout
    with inside(create_headless_app(Settings(tmp_path))):
        assert schema.revision_of(db.session.connection()) == "0001"
    assert homphieu("recover", "admin", "--data", tmp_path).returncode == 0
    assert len(list(tmp_path.glob("backups/*-before-migration.zip"))) == 1


def test_keys_that_a_later_version_adds_do_not_break_the_chain(on_sqlite, monkeypatch):
    with inside(create_headless_app(on_sqlite)):
        three_bids("published")
    pack = Packed.process_bind_param

    def pack_more(self, value, dialect):
        packed = pack(self, value, dialect)
        return packed | {"later": False} if isinstance(value, Conditions) else packed

    def write_more(record):
        return json.dumps(json.loads(write_record(record)) | {"later": False}).encode()

    monkeypatch.setattr(Packed, "process_bind_param", pack_more)
    monkeypatch.setattr(counting, "write_record", write_more)
    with inside(create_headless_app(on_sqlite)):
        act_on_every_offering()
        assert "1 result recounted" in str(verify())


@pytest.mark.parametrize("backup", sorted(STORE.glob("slips-in/*.zip")), ids=lambda path: path.stem)
def test_a_sale_that_an_earlier_version_began_is_carried_to_its_end(backup, tmp_path):
    restore(backup, settings := Settings(tmp_path), replace=False)
    with serving(settings) as site:  # which verifies at the end
        sale = Rehearsal.__new__(Rehearsal)  # for an offering that exists
        offering = sale.offering = db.session.get_one(Offering, 3)
        sale.organiser, sale.council, sale.cashier = map(
            playing, ("organiser", "council", "cashier")
        )
        sale.publishers = [sale.council]
        sale.key()
        sale.publish()
        assert "189.894.730.000" in signed_in(site, "auditor").get("/staff/offerings/3/result").text
        sale.reach(Step.PAYMENT_OPENS)
        for registration in every(Registration.of(offering)):
            if owed := sums_for(registration).to_pay:
                account = registration.party.bank_account
                take_money(sale.cashier, registration, owed, Means.TRANSFER, from_account=account)
        close(sale)
        [desk] = books_of(offering).agents
        net = desk.net_to_organiser
        movement = Movement.FROM_AGENT if net > 0 else Movement.TO_AGENT
        transfers.transfer(sale.cashier, offering, movement, abs(net), desk.agent.id)
        for each in (books_of(offering).of_desk(None), desk):
            if each.to_refund:
                refund(sale, each.agent and each.agent.id)
        pay_the_owner(sale)
        assert books_of(offering).is_settled
