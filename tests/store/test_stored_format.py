"""What an earlier version stored opens whole, and can be worked on.

Each `format-N.zip` is a backup of `homphieu demo --until settled`, with its invented people and its
throwaway key. The third also has a bank statement, corrections of money and of a result, and a
tie. Never make one again: add another beside them for each new format.
"""

import json
import zipfile
from pathlib import Path

import pytest
import sqlalchemy as sa

from tests.support.databases import inside
from tests.support.pages import serving, signed_in
from tests.support.sales import three_bids
from tests.support.servers import homphieu
from webapp.actions.session import screen
from webapp.demo.cast import playing
from webapp.headless import create_headless_app
from webapp.operations.restore import restore
from webapp.operations.verification import verify
from webapp.rules.record_json import write_record
from webapp.rules.terms import Conditions
from webapp.settings import Settings
from webapp.store import schema
from webapp.store.base import Packed, db, every
from webapp.store.offerings import Offering
from webapp.store.queries.session import counting


def act_on_every_offering():
    for offering in every(sa.select(Offering)):
        screen.renew_screen_key(playing("organiser"), offering)


@pytest.mark.parametrize(
    "backup", sorted(Path(__file__).parent.glob("format-*.zip")), ids=lambda path: path.stem
)
def test_a_backup_of_every_format_is_restored_shown_and_verified(backup, tmp_path):
    settings = Settings(tmp_path)
    restore(backup, settings, replace=False)
    with serving(settings) as site:
        act_on_every_offering()
        assert f"{7 if backup.stem == 'format-3' else 3} results recounted" in str(verify())
        assert "189.894.730.000" in signed_in(site, "auditor").get("/staff/offerings/3/result").text


def test_a_folder_of_the_first_release_verifies_unchanged_and_is_backed_up_before_migrating(
    tmp_path,
):
    with zipfile.ZipFile(Path(__file__).with_name("format-1.zip")) as archive:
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
