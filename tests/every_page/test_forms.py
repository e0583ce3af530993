"""A form has its effect once, and never loses what was typed."""

from datetime import timedelta

import pytest
from sqlalchemy import event

from tests.support.pages import Visitor
from tests.support.people import applicant, identity
from tests.support.sales import record_of, rehearse
from webapp.demo import cast
from webapp.rules.terms import Method
from webapp.rules.timetable import Step
from webapp.store import clock
from webapp.store.base import count, db, one_with
from webapp.store.money import LedgerEntry
from webapp.store.offerings import File, Purpose
from webapp.store.registrations import Registration
from webapp.store.slips import Slip

HTMX = {"HX-Request": "true", "HX-Target": "form"}


@pytest.fixture
def sale(site):
    sale = rehearse(record_of())
    sale.reach(Step.REGISTRATION_OPENS)
    return sale


@pytest.fixture
def form(sale, visitor):
    return visitor.get("/offerings/1/register")


def later(monkeypatch, **span):
    now = clock.now() + timedelta(**span)
    monkeypatch.setattr(clock, "now", lambda: now)
    monkeypatch.setattr("time.time", now.timestamp)


def test_a_bad_form_comes_back_with_its_values_and_each_error_beside_its_field(form):
    typed = applicant(name="<b>Đức</b>", id_number="123", lots="35,5", email="x", phone="")
    page = form.submit(**typed | {"consent": []})
    assert page.status == 422
    assert set(page.errors()) == {"id_number", "lots", "email", "phone", "consent"}
    assert (page.values()["name"], page.values()["lots"]) == ("<b>Đức</b>", "35,5")
    assert count(Registration) == 0


def test_htmx_gets_just_the_form_or_just_a_fields_note(form, visitor):
    values = form.values().to_dict() | {"lots": "1.000"}
    again = visitor.post(form.path, values, headers=HTMX)
    assert again.response.text.strip().startswith('<form id="form"')
    assert "HX-Request" in again.response.vary
    note = visitor.post(form.path, values, headers=HTMX | {"HX-Target": "lots-note"})
    assert note.text == "Deposit: 3.500.000 đồng (Ba triệu năm trăm nghìn đồng)"


def test_checking_a_field_of_a_complete_form_registers_nobody(form, visitor):
    values = form.values().to_dict() | applicant()
    assert visitor.post(form.path, values, headers=HTMX | {"HX-Target": "name-note"}).status == 200
    assert count(Registration) == 0


def test_a_resent_application_leaves_one_record_and_shows_the_same_key(form):
    first, second = form.submit(**applicant()), form.submit(**applicant())
    assert count(Registration) == 1
    assert first.soup.select(".credentials dd") == second.soup.select(".credentials dd") != []


def test_a_form_that_is_edited_and_sent_again_is_a_new_submission(form):
    form.submit(**applicant(1))
    assert applicant(2)["name"] in form.submit(**applicant(2)).text
    assert count(Registration) == 2


def test_double_clicks_at_the_desk_leave_one_deposit_and_one_slip(form, staff):
    form.submit(**applicant())
    page = staff("desk").get("/staff/investors/1").click("Accept").submit(seen=True)
    money = page.click("Record money")
    money.submit(amount="3.500.000")
    page = money.submit(amount="3.500.000")
    page.click("Issue the slip")
    assert page.click("Issue the slip").errors() == {}
    assert (count(LedgerEntry), count(Slip)) == (1, 1)


def test_a_strangers_application_with_my_id_blocks_nothing_and_learns_nothing(form, site, staff):
    def apply_as_stranger():
        page = Visitor(site).get(form.path).submit(**applicant(name="Người lạ"))
        return page.status, page.soup.select_one(".banner.next").text

    before = apply_as_stranger()
    form.submit(**applicant())
    assert "code 1" in staff("desk").get("/staff/investors/2/accept").submit(seen=True).text
    assert apply_as_stranger() == before
    refused = staff("desk").get("/staff/investors/1/accept")
    assert "already been accepted" in refused.errors()[""]


def test_a_form_left_open_for_two_hours_still_submits(form, monkeypatch):
    later(monkeypatch, hours=2)
    assert form.submit(**applicant()).path == "/status/1"


def test_a_form_whose_cookie_is_gone_can_be_sent_again_with_one_click(form, visitor):
    visitor.client.delete_cookie("homphieu")
    kept = form.submit(**applicant())
    assert (kept.status, count(Registration)) == (400, 0)
    assert kept.click("Send again").path == "/status/1"


def test_a_post_from_another_site_is_not_offered_for_resending(form, site):
    page = Visitor(site).post(form.path, applicant(), headers={"Origin": "https://other.example"})
    assert (page.status, page.soup.select("main form")) == (400, [])
    assert "Set-Cookie" not in page.response.headers


def test_staff_who_timed_out_keep_what_they_typed(sale, staff, monkeypatch):
    desk = staff("desk")
    form = desk.get("/staff/offerings/1/walk-in")
    later(monkeypatch, hours=2)
    kept = form.submit(**applicant())
    assert kept.status == 401
    fragment = desk.get("/staff/offerings/1/investors", headers=HTMX)
    assert (fragment.text, fragment.response.headers["HX-Redirect"]) == ("", "/staff/sign-in")
    desk.get("/staff/sign-in").submit(username="desk", password=cast.password())
    assert kept.click("Send again").url.endswith("/walk-in?served=1")


def test_a_form_sent_after_the_deadline_says_so_and_keeps_its_values(form, sale):
    sale.reach(Step.REGISTRATION_CLOSES)
    page = form.submit(**applicant())
    assert page.errors()[""].startswith("Registration closed at")
    assert page.values()["name"] == applicant()["name"]


def test_a_full_disk_is_named_and_the_form_can_be_sent_again(on_sqlite, form):
    """It needs a database of its own: one that other tests have used has free pages."""

    def limit(pages):
        # SQLite's own limit on the file, which it reports as it does a full disk.
        db.session.remove()
        db.engine.dispose()
        event.listen(db.engine, "connect", lambda c, _: c.execute(f"PRAGMA max_page_count={pages}"))

    limit(1)
    roomy = applicant(address="ữ" * 200, id_issued_by="ữ" * 200)
    pages = (form.submit(**roomy | {"id_number": f"001090{n:06}"}) for n in range(50))
    kept = next(page for page in pages if page.status != 200)
    assert (kept.status, "disk is full" in kept.text) == (503, True)
    limit(10**6)
    assert kept.click("Send again").path.startswith("/status/")


@pytest.mark.parametrize(
    ("file", "error"),
    [
        (("hồ sơ.pdf", b"MZ not a PDF"), "“hồ sơ.pdf” is not a PDF, JPEG or PNG file."),
        (("a.pdf", b"%PDF-" + bytes(20 * 2**20)), "“a.pdf” is larger than 20 MB."),
        (
            ("a.pdf", b"%PDF-" + bytes(61 * 2**20)),
            "This is too large. At most 60 MB can be sent at once.",
        ),
    ],
    ids=["type", "size", "request size"],
)
def test_a_wrong_upload_is_refused_clearly(site, visitor, file, error):
    rehearse(record_of(method=Method.LOT))
    page = visitor.get("/offerings/1/dossier").submit(**identity(files=file))
    assert list(page.errors().values()) == [error]
    assert count(File, File.purpose == Purpose.DOSSIER) == 0


def test_a_dossiers_files_are_for_its_owner_and_the_vetting_council(site, visitor, staff):
    rehearse(record_of(method=Method.LOT))
    content = b"%PDF-1.7 private"
    page = visitor.get("/offerings/1/dossier").submit(**identity(files=("hồ sơ.html", content)))
    number = one_with(File, purpose=Purpose.DOSSIER).id
    file = page.click("hồ sơ.html.pdf").response
    assert (file.data, file.mimetype) == (content, "application/pdf")
    assert file.headers["Content-Disposition"].startswith("attachment")
    assert staff("vetting").get(f"/staff/dossiers/1/files/{number}").response.data == content
    for who, url in (
        (Visitor(site), f"/dossiers/1/files/{number}"),
        (Visitor(site), f"/documents/{number}"),
        (staff("desk"), f"/staff/documents/{number}"),
        (staff("organiser"), f"/staff/dossiers/1/files/{number}"),
    ):
        assert content not in who.get(url).response.data
