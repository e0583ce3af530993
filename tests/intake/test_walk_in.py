"""Walk-ins, branches, lists, and the papers that the counter prints."""

import re

import pytest

from tests.support.pages import Visitor, signed_in
from tests.support.papers import pages_of, text_of
from tests.support.people import applicant as typed
from tests.support.sales import (
    accept,
    applicant,
    bidder,
    pay,
    refused,
    registering,
)
from webapp.actions.acts import OPERATOR
from webapp.actions.intake import envelopes, requests, slips
from webapp.actions.money import books
from webapp.actions.site import staff as accounts
from webapp.actions.site.passwords import hash_password
from webapp.demo import cast
from webapp.documents.intake import investor_forms
from webapp.documents.intake.bilingual import SignedPaper
from webapp.documents.intake.boxes import manifest
from webapp.documents.intake.walk_in import walk_in_papers
from webapp.rules.money.movements import Means
from webapp.rules.particulars import Evidence
from webapp.rules.registrations import RequestKind, Status
from webapp.rules.roles import Role
from webapp.rules.terms import SaleKind
from webapp.store.base import count, db
from webapp.store.registrations import Registration
from webapp.store.slips import Box, Channel, live_slip

WALK_IN = "/staff/offerings/1/walk-in"


def first_registration():
    return db.session.get_one(Registration, 1)


def test_the_key_is_printed_once_and_printing_again_replaces_it(site, staff):
    def key_on(page):
        printed = page.click("Application, receipt and slip (PDF)").readable
        return re.search(r"Mã bảo mật: ([\d ]+)", printed)[1]

    def opens(key):
        return not Visitor(site).get("/status").submit(reference=reference, key=key).errors()

    registering()
    page = (
        staff("desk")
        .get(WALK_IN)
        .submit(**typed(id_issued_on="05032021"), deposit="3.500.000", checked=True)
    )
    registration, first = first_registration(), key_on(page)
    reference = registration.reference
    assert Evidence.VOUCHER in registration.papers_seen and live_slip(registration)
    assert str(registration.party.id_issued_on) == "2021-03-05" and opens(first)
    assert page.click("Application, receipt and slip (PDF)").status == 404
    second = key_on(page.click("Print the papers again").submit(id_number=typed()["id_number"]))
    assert (opens(first), opens(second)) == (False, True)


def test_a_short_deposit_gets_no_slip_and_a_refusal_keeps_nothing(site, staff):
    registering()
    form = staff("desk").get(WALK_IN)
    assert "checked" in form.submit(**typed(), deposit=3_500_000).errors()
    assert (
        "10 times" in form.submit(**typed(), deposit=35_000_000, checked=True).errors()["deposit"]
    )
    assert "100.000 đồng short" in form.submit(**typed(), deposit=3_400_000, checked=True).text
    assert live_slip(first_registration()) is None
    again = form.submit(**typed(), deposit=3_500_000, checked=True)
    assert "already applied" in again.errors()["id_number"] and count(Registration) == 1


def test_a_walk_in_with_only_the_released_fields_only_applies(site, staff):
    registering()
    released = {"csrf_token": staff("desk").token(), "kind": "individual", "origin": "domestic"}
    page = staff("desk").post(WALK_IN, released | typed())
    assert (page.path, first_registration().status) == ("/staff/investors/1", Status.APPLIED)
    assert "Give the investor this key" in page.text


def test_a_box_belongs_to_its_sealers_branch_and_names_the_witness(site):
    sale, password = registering(with_agent=True), hash_password(cast.password())
    with refused("own agent"):
        accounts.add_staff(OPERATOR, "xa", "Xa", [Role.DESK], sale.agent_id, password, "Cà Mau")
    for number, (name, branch) in enumerate((("bac", "Hội sở"), ("nam", "Chi nhánh")), 1):
        accounts.add_staff(OPERATOR, name, name, [Role.DESK], sale.agent_id, password, branch)
        slip = live_slip(bidder(sale, number, agent_id=sale.agent_id))
        envelopes.sign_for(cast.playing(name), slip, Channel.HAND)
    form = signed_in(site, "nam").get("/staff/offerings/1/boxes/new")
    assert "Code 2" in form.text and "Code 1" not in form.text
    assert "witness" in form.submit(seal="7").errors()
    form.submit(seal="7", witness="Lê Văn Chứng (giả định)")
    box = db.session.get_one(Box, 1)
    assert (box.branch, box.envelopes) == ("Chi nhánh", 1) and "Lê Văn Chứng" in text_of(
        manifest(box)
    )


def test_the_list_counts_totals_filters_and_acts_on_ticked_rows(site, staff):
    sale = registering(with_agent=True)
    applicant(sale, 1, phone="0912 345.678")
    for number in (2, 3, 4):
        registration = accept(
            sale, applicant(sale, number, agent_id=sale.agent_id if number > 2 else None)
        )
        pay(sale, registration, registration.deposit_due)
    desk, url = staff("desk"), "/staff/offerings/1/investors"
    page = desk.get(url)
    assert "4 investors · 4.000 shares registered · 10.500.000 đồng" in page.text
    assert "Awaiting a slip · 3" in page.text and "A check of the papers" in page.text
    assert "Awaiting a slip · 1" in desk.get(f"{url}?agent=0").text
    for phone in ("0912345678", "%2B84 912 345 678"):
        assert "1 investor · 1.000 shares" in desk.get(f"{url}?q={phone}").text

    def act(label, *codes):
        button = page.soup.find("button", string=label)
        return desk.post(
            button["formaction"], {"csrf_token": desk.token(), "listed": "y", "ticked": list(codes)}
        )

    assert "Choose at least one" in act("Issue their slips").text
    assert "Awaiting a slip · 1" in act("Issue their slips", 1, 3).text
    assert act("Print their slips", 2, 3).readable.count("Nhãn phong bì") == 1


@pytest.mark.parametrize("kind", [SaleKind.PUBLIC, SaleKind.WHOLE_LOT])
def test_every_label_on_a_foreigners_papers_has_its_english(sqlite_store, monkeypatch, kind):
    sale, lots = registering(kind), 1 if kind is SaleKind.WHOLE_LOT else 1000
    asked, english = {}, SignedPaper.english
    monkeypatch.setattr(
        SignedPaper, "english", lambda paper, label: asked.setdefault(label, english(paper, label))
    )
    who = {"foreign": True, "organisation": True, "proxy": "Jo Example", "proxy_id": "C1234567"}
    registration = accept(sale, applicant(sale, 1, lots, **who))
    papers = [
        investor_forms.application(registration),
        investor_forms.power_of_attorney(registration),
    ]
    books.take_money(
        sale.cashier,
        registration,
        registration.deposit_due,
        Means.TRANSFER,
        from_account=registration.party.bank_account,
    )
    slips.issue_slip(sale.desk, registration)
    pack = walk_in_papers(registration, "1" * 16)
    for request in (
        requests.ask_for_new_slip(sale.desk, registration, RequestKind.LOST_SLIP),
        requests.ask_to_cancel(sale.desk, registration, "No longer wanted."),
        requests.ask_to_change_account(
            sale.desk, registration, bank_account="0007", bank_name="MB", reason="Closed."
        ),
    ):
        papers.append(investor_forms.request_form(request))
    assert [label for label, found in asked.items() if not found] == ["Email"]
    assert [len(pages_of(each)) for each in (*papers, pack)] == [1] * 5 + [3]
    assert "New account no.: 0007" in text_of(papers[-1]) and "Bid slip" in text_of(pack)
