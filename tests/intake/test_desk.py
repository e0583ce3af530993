"""The desk's pages."""

import re

import pytest
import sqlalchemy as sa

from tests.support.pages import Visitor
from tests.support.sales import SAMPLES, registration_of
from webapp.rules.slip_states import SlipState
from webapp.store.base import count, db
from webapp.store.registrations import Registration
from webapp.store.slips import live_slip
from webapp.store.transactions import transaction
from webapp.store.working_tables import Job, JobState

LIST = ("danh sách.csv", (SAMPLES / "registrations.csv").read_bytes())


def codes_listed(page):
    return [row.td.text.strip() for row in page.soup.select("#rows tbody tr")]


def test_search_ignores_accents_and_takes_any_number_in_hand(sale, staff):
    third = registration_of(sale, 3)
    for text in (
        "pham van duc",
        "PHẠM VĂN Ðức",
        "3",
        third.party.id_number,
        f"hp{third.reference}",
        live_slip(third).serial,
    ):
        page = staff("desk").get("/staff/offerings/1/investors", query_string={"q": text})
        assert codes_listed(page) == ["3"], text
    assert codes_listed(staff("desk").get("/staff/offerings/1/investors?q=%25")) == []


def test_a_refused_form_comes_back_alone_even_when_its_page_shows_more(sale, staff):
    for url in ("/staff/slips/1/envelope", "/staff/offerings/1/walk-in"):
        values = staff("desk").get(url).values().to_dict() | {"received_at": "x"}
        again = staff("desk").post(url, values, headers={"HX-Request": "true", "HX-Target": "form"})
        assert (again.status, again.soup.find().get("id"), again.soup.h1) == (422, "form", None)


def test_a_lost_key_is_replaced_after_an_id_check(sale, site, staff):
    first = registration_of(sale, 1)
    holder = Visitor(site)
    holder.get("/status").submit(reference=first.reference, key=sale.key_of(sale.investors[0]))
    form = staff("desk").get("/staff/investors/1").click("Replace the key")
    assert set(form.submit(id_number="000000000002").errors()) == {"id_number"}
    key = re.search(r"only now: ([\d ]{19})", form.submit(id_number=first.party.id_number).text)[1]
    assert holder.get("/status/1").path == "/status"
    assert holder.get("/status").submit(reference=first.reference, key=key).path == "/status/1"


def test_a_replaced_serial_is_named_as_void_at_the_counter(sale, staff):
    void = live_slip(registration_of(sale, 1)).serial
    page = staff("desk").get("/staff/investors/1").click("Amend").submit(address="Nơi khác")
    form = page.click("Grant")
    assert form.soup.tbody.get_text(" ").split()[-2:] == ["Nơi", "khác"]
    assert f"Slip {void} is void. Print the new one" in form.submit(signed=True).text
    page = staff("desk").get(f"/staff/offerings/1/investors?q={void}")
    assert "This serial is void" in page.text
    assert void in page.click("Sign for").text


def test_a_box_is_reconciled_and_its_missing_envelope_named_then_found(sale, staff):
    for code in (3, 6):
        staff("agent").get(f"/staff/investors/{code}").click("Sign for the envelope").submit()
    page = (
        staff("agent")
        .get("/staff/offerings/1/envelopes")
        .click("Seal a ballot box")
        .submit(seal="77", witness="Ông A")
    )
    assert live_slip(registration_of(sale, 6)).serial in page.click(
        "Manifest (PDF)"
    ).readable.replace(" ", "")
    form = staff("organiser").get(page.url).click("Receive")
    assert set(form.submit(seal="78").errors()) == {"seal"}
    page = form.submit(seal="78", remark="Niêm phong bị rách", listing="found", named="3")
    assert registration_of(sale, 6).party.name in page.text
    page.click("It has been found").submit(reason="Kẹt ở đáy hòm")
    assert live_slip(registration_of(sale, 6)).state is SlipState.RECEIVED


def test_slips_are_printed_as_a_batch_in_the_background(sale, staff):
    job = staff("agent").get("/staff/offerings/1/slips/print").submit().finished()
    printed = staff("agent").get(f"{job.path}/file").readable.replace(" ", "")
    assert [n for n in range(1, 7) if live_slip(registration_of(sale, n)).serial in printed] == [
        3,
        6,
    ]
    assert staff("desk").get(f"{job.path}/file").status == 404


def test_the_desk_chooses_how_many_slips_go_in_a_file(sale, staff):
    form = staff("agent").get("/staff/offerings/1/slips/print")
    assert form.soup.select_one("#per_file")["value"] == "500"
    for typed, name in (("1", ".zip"), ("", ".pdf")):
        assert name in form.submit(per_file=typed).finished().text


@pytest.mark.parametrize(
    ("language", "refusal"),
    [
        ("en", "The last code cannot be lower than the first."),
        ("vi", "Mã số cuối không được nhỏ hơn mã số đầu."),
    ],
)
def test_a_reversed_range_of_codes_is_refused_beside_its_field(sale, staff, language, refusal):
    desk = staff("agent")
    desk.client.set_cookie("language", language)
    form = desk.get("/staff/offerings/1/slips/print")
    for first, last in (("6", "3"), ("", "0")):
        page = form.submit(first=first, last_code=last)
        assert (page.status, page.errors()) == (422, {"last_code": refusal})
    assert ".pdf" in form.submit(first="3", last_code="3").finished().text


def test_a_list_is_previewed_imported_once_and_its_odd_headers_remembered(sale, staff):
    def upload(file):
        return (
            staff("agent")
            .get("/staff/offerings/1/import/registrations")
            .submit(files=file)
            .finished()
        )

    odd = (LIST[0], LIST[1].replace("Số lượng đăng ký".encode(), b"KLDM2"))
    mapping = upload(odd)
    assert mapping.path.endswith("/columns")
    preview = mapping.submit(c12="quantity").finished()
    assert ("To be added 4" in preview.text, count(Registration)) == (True, 6)
    assert "Registrations added: 4" in preview.click("Confirm the import").finished().text
    assert "This file adds and changes nothing" in upload(odd).text

    broken = upload(
        (LIST[0], LIST[1].replace(b"001090000001", b"1090000001").replace(b",3500000", b",abc"))
    )
    assert [h2.get_text().split()[1] for h2 in broken.soup.select(".card h2")] == ["N", "E"]
    assert "Row 2:" in broken.text
    assert not broken.soup.select("main form")
    assert staff("cashier").get("/staff/offerings/1/import/registrations").status == 409


def test_a_running_job_offers_its_first_file_and_not_yet_the_whole(sale, staff):
    job = staff("agent").get("/staff/offerings/1/slips/print").submit(per_file="").finished()
    with transaction():
        db.session.execute(sa.update(Job).values(state=JobState.RUNNING))
    page = staff("agent").get(job.path)
    assert "The first file can be printed now." in page.text
    assert staff("agent").client.get(f"{job.path}/first").data.startswith(b"%PDF")
    assert staff("agent").get(f"{job.path}/file").status == 404
