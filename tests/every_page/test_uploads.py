"""A file's doubts are answered, and an unknown layout is mapped, before anything is imported."""

import os

import sqlalchemy as sa

from tests.support.browsers import PHONE, check_accessible, sign_in
from tests.support.databases import verified
from tests.support.sales import carry_out, registering, upload
from webapp.actions import uploads
from webapp.demo import cast
from webapp.imports.layouts import Kind
from webapp.store.bank import BankLine
from webapp.store.base import count, db, every
from webapp.store.journal import Reason
from webapp.subprocesses import READY_WORKERS, run_in_subprocess

STATEMENTS = "/staff/offerings/1/import/statement"
DOUBTFUL = """SAO KÊ TÀI KHOẢN
Ngày,Ghi nợ,Ghi có,Số dư,Nội dung,Trạng thái,Kênh
24/11/2020,,5000,5000,một,Thành công,IB
24/11/2020,,7000,,hai,Thất bại,IB
25/11/2020,200,,4800,phí,Thành công,IB
""".encode()


def test_nothing_is_imported_until_the_questions_are_answered(site, staff):
    registering()
    cashier = staff("cashier")
    preview = cashier.get(STATEMENTS).submit(files=("sao-ke.csv", DOUBTFUL)).finished()
    assert "marked “Thất bại” (no. 4), such as “24/11/2020 · 7000 · hai" in preview.text
    assert "G (Kênh) This column is left out. It holds “IB”." in preview.text
    assert "Confirm the import" not in preview.text
    forced = cashier.post("/staff/uploads/1/confirm", {"csrf_token": cashier.token()}).finished()
    assert ("Answer the questions" in forced.text, count(BankLine)) == (True, 0)

    question = preview.soup.select_one("[type=radio]")["name"]
    assert preview.submit().errors() == {question: "Choose one."}
    answered = preview.submit(**{question: "out"}).finished()
    assert "2 lines; the balances agree." in answered.text
    assert "Confirm the import" not in answered.click("Change the answers").text
    answered.click("Confirm the import").finished()
    assert every(sa.select(BankLine.amount)) == [5000, -200]
    assert "IB”. → Leave these rows out" in every(sa.select(Reason.text))[-1]


def test_an_unknown_layout_is_mapped_once(site, staff):
    registering()
    titled = "NGÂN HÀNG VÍ DỤ\nChủ tài khoản,Công ty Ví Dụ\nLúc,Nhận,Lời nhắn\n24/11/2020,{},a"
    first, second = (("sao-ke.csv", titled.format(amount).encode()) for amount in (500, 700))
    mapping = staff("cashier").get(STATEMENTS).submit(files=first).finished()
    assert "Lúc" in mapping.text and "For example: 24/11/2020" in mapping.text
    assert set(mapping.submit(c0="date", c1="memo", c2="memo").errors()) == {"c2"}
    assert "500 đồng" in mapping.submit(c0="date", c1="amount", c2="memo").finished().text
    assert "700 đồng" in staff("cashier").get(STATEMENTS).submit(files=second).finished().text


def test_a_row_that_was_loaded_without_its_time_is_still_known(sqlite_store):
    sale = registering()
    for second_date, added in (("", 1), ("24/11/2020 14:15", 0)):
        lines = ["Ngày hạch toán,Ngày giao dịch,Ghi có,Nội dung", f"24/11/2020,{second_date},500,a"]
        kept = upload(sale, Kind.STATEMENT, lines)
        plan, _ = uploads.examine(kept)
        assert len(plan.added) == added
        carry_out(sale.cashier, kept, plan)


def test_a_question_is_answered_in_a_browser(on_sqlite, start_server, browse):
    with verified(on_sqlite):
        registering()
        db.session.rollback()
        page = sign_in(browse(start_server("serve", on_sqlite), PHONE), "cashier", cast.password())
        page.goto(STATEMENTS)
        page.set_input_files(
            "[type=file]", {"name": "a.csv", "mimeType": "text/csv", "buffer": DOUBTFUL}
        )
        page.get_by_role("button", name="Read the file").click()
        page.get_by_label("Leave these rows out").check()
        check_accessible(page)
        page.get_by_role("button", name="Read again with these answers").click()
        page.get_by_role("button", name="Confirm the import").click()
        page.get_by_text("To match by hand: 2.").wait_for()


def test_the_worker_that_reads_a_file_starts_with_the_form(sale, site, staff, monkeypatch):
    monkeypatch.setitem(site.extensions, READY_WORKERS, ready := [])
    for _ in range(2):
        staff("desk").get("/staff/offerings/1/import/registrations")
    (worker,) = ready
    with worker:
        assert run_in_subprocess(os.getpid) == worker.pid
    for each in ready:
        with each:
            each.kill()
