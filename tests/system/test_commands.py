"""The `homphieu` command, as scripts use it."""

import json
import re
import socket
import sqlite3
import sys
from contextlib import closing

import pytest
import requests

from tests.support.sales import EXAMPLES, SAMPLES, example, expected, rehearse
from tests.support.servers import Remote, eventually, homphieu, refusal
from webapp.actions.acts import OPERATOR
from webapp.actions.site import settings
from webapp.demo import cast, clerks
from webapp.store.base import db
from webapp.store.results import published_result

SABECO = EXAMPLES / "sabeco-2017.json"


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
def test_recount_prints_the_result_as_json(encoding, tmp_path):
    record = tmp_path / "biên bản.json"
    record.write_text((EXAMPLES / "negotiated-words.json").read_text("utf-8"), encoding)
    assert json.loads(homphieu("recount", record, "--json").stdout) == expected("negotiated-words")


def test_recount_is_exact_beyond_64_bits(tmp_path):
    data = json.loads(SABECO.read_bytes())
    data["investors"][0]["deposit_paid"] += 10**22 + 1
    record = tmp_path / "record.json"
    record.write_text(json.dumps(data))
    [was, *_] = expected("sabeco-2017")["investors"]
    [now, *_] = json.loads(homphieu("recount", record, "--json").stdout)["investors"]
    assert now["refund"] - now["due"] == was["refund"] - was["due"] + 10**22 + 1


def test_recount_prints_a_table_without_loading_the_site():
    done = homphieu("recount", SABECO, PYTHONPROFILEIMPORTTIME="1", LC_ALL="C")
    assert "109.972.037.840.000" in done.stdout
    assert not re.search("flask|sqlalchemy", done.stderr)


def test_a_bad_record_gets_one_line_that_names_the_place(tmp_path):
    record = tmp_path / "bad.json"
    record.write_text(SABECO.read_text("utf-8").replace('"code": 2', '"code": 1'), "utf-8")
    for command in (["recount", record], ["demo", "--from", record]):
        assert "investors[1].code: code 1 is repeated" in refusal(homphieu(*command))


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        (["recount", "absent.json"], "absent.json: No such file"),
        (["recount"], "Missing argument"),
        (["demo", "--until", "lunch"], "'lunch' is not one of"),
        (["verify", "--data", "absent"], "there is no site in"),
        (["verify", "--head", "12"], "--head:"),
        (["check-file", "registrations", SAMPLES / "statement.csv"], "looks like “Bank statement”"),
    ],
)
def test_a_mistake_gets_one_line_and_status_2(arguments, cause):
    assert cause in refusal(homphieu(*arguments))


def test_a_busy_port_or_an_unusable_database_gets_one_line(tmp_path):
    serve = ["serve", "--data", tmp_path, "--port"]
    with socket.create_server(("127.0.0.1", 0)) as busy:
        assert "cannot listen" in refusal(homphieu(*serve, busy.getsockname()[1]))
    assert "DATABASE_URL must" in refusal(homphieu(*serve, 0, DATABASE_URL="mysql://x"))
    (tmp_path / "homphieu.sqlite3").write_text("not a database" * 100)
    assert "not a database" in refusal(homphieu(*serve, 0))


def test_check_file_prints_rows_and_problems():
    done = homphieu("check-file", "statement", SAMPLES / "statement.csv", "--json")
    read = json.loads(done.stdout)
    assert (done.returncode, read["problems"]) == (0, [])
    assert [row["amount"] for row in read["rows"]] == [136_050_000, 500_000, 1_263_950_000]


def test_verify_takes_the_printed_head_and_locates_an_edit(sqlite_store, on_sqlite):
    head = published_result(rehearse(example("lot-tie"), "published").offering).printed_head
    verify = ["verify", "--data", on_sqlite.data]
    assert homphieu(*verify, "--head", head).returncode == 0
    assert homphieu(*verify, "--head", head[:-8] + "00000000").returncode == 1
    with closing(sqlite3.connect(on_sqlite.sqlite_file, isolation_level=None)) as intruder:
        intruder.execute("UPDATE ledger SET amount = amount + 1 WHERE id = 2")
        done = homphieu(*verify)
        intruder.execute("UPDATE ledger SET amount = amount - 1 WHERE id = 2")
    assert (done.returncode, done.stdout[:20]) == (1, "Table ledger, row 2:")


def test_a_running_demo_is_backed_up_and_restored_elsewhere(start_server, tmp_path):
    record, data, copy = EXAMPLES / "public-part-payment.json", tmp_path / "a", tmp_path / "b"
    server = start_server("demo", data, "--from", record, "--until", "settled")
    backup = tmp_path / "backup.zip"
    assert homphieu("backup", backup, "--data", data).returncode == 0
    assert "exists" in refusal(homphieu("backup", backup, "--data", data))
    assert "--replace" in refusal(homphieu("restore", backup, "--data", data))
    assert "stop it first" in refusal(homphieu("restore", backup, "--data", data, "--replace"))
    assert homphieu("restore", backup, "--data", copy).returncode == 0

    restored = start_server("serve", copy)
    settled = tmp_path / "settled.json"
    settled.write_bytes(requests.get(f"{restored.url}/offerings/1/settled/record.json").content)
    assert json.loads(homphieu("recount", settled, "--json").stdout) == expected(record.stem)
    assert Remote(restored, "admin", server.printed(r"admin +(\S+)")).get("/staff/backups").ok


def test_the_demo_refuses_a_real_sites_data(sqlite_store, on_sqlite):
    settings.edit_site(OPERATOR, demo=False)
    assert "real site" in refusal(homphieu("demo", "--data", on_sqlite.data, "--port", 0))


def test_a_locked_out_administrator_is_let_back_in(on_sqlite, start_server):
    server = start_server("serve", on_sqlite)
    assert "admin" in refusal(homphieu("recover", "desk", "--data", on_sqlite.data))
    password = homphieu("recover", "admin", "--data", on_sqlite.data).stdout.split()[-1]
    assert Remote(server, "admin", password).get("/staff/settings").url.endswith("/settings")


def test_wsgi_serves_under_gunicorn_and_prints_the_set_up_link(start_server, tmp_path):
    command = [sys.executable, "-m", "gunicorn", "-k", "gevent", "-b", "127.0.0.1:PORT", "wsgi:app"]
    server = start_server(command, None, HOMPHIEU_DATA=str(tmp_path / "data"))
    assert requests.get(server.url + server.printed(r"link: (\S+)")).ok


def test_a_backup_is_made_when_a_session_opens_but_not_handed_out_until_it_ends(
    sqlite_store, on_sqlite, start_server
):
    sale = rehearse(example("sabeco-2017"), "slips-in")
    server = start_server("serve", on_sqlite)
    council, admin = (Remote(server, name, cast.password()) for name in ("council", "admin"))
    council.post("/staff/offerings/1/session/open", attendees="Hội đồng")
    (backup,) = eventually(lambda: list(on_sqlite.backups.glob("*-session-opened.zip")))
    assert admin.get(f"/staff/backups/{backup.name}").status_code == 409
    db.session.rollback()
    clerks.key_everything(sale.offering)
    sale.publish()
    assert admin.get(f"/staff/backups/{backup.name}").content == backup.read_bytes()


def test_recount_refuses_a_huge_record_unless_the_limit_is_lifted(tmp_path):
    record = tmp_path / "huge.json"
    record.write_bytes((EXAMPLES / "lot-tie.json").read_bytes() + b" " * 100 * 2**20)
    assert "--no-limit" in refusal(homphieu("recount", record))
    assert homphieu("recount", record, "--no-limit").returncode == 0
    record.unlink()
