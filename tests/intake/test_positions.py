"""Where two features cross, every source tells an investor the same true thing."""

from datetime import timedelta

import pytest

from tests.support import told
from tests.support.reviews import rekey, review, supersede
from tests.support.sales import (
    DEPOSIT,
    KEY,
    accept,
    applicant,
    application,
    bidder,
    close,
    load_statement,
    pay,
    record_of,
    refund,
    registering,
    registration_of,
    rehearse,
    three_bids,
)
from webapp.actions.acts import INVESTOR, perform
from webapp.actions.intake import acceptance, duplicates, envelopes, requests, vetting
from webapp.actions.money import refunds
from webapp.actions.permits import Act
from webapp.actions.session import rulings, versions
from webapp.demo import cast
from webapp.rules.terms import Method
from webapp.rules.timetable import Step
from webapp.store.base import db
from webapp.store.money import Refund
from webapp.store.queries.intake.investor_status import InvestorStatus
from webapp.store.queries.session.revision import work_out_revision
from webapp.store.reviews import Ending
from webapp.store.slips import Channel, RulingKind, live_slip

WHY = "Nhầm."


@pytest.fixture
def sale(site):
    """Investor 3, who loses, is the agent's."""
    return three_bids("published", with_agent=True)


@pytest.fixture
def everywhere(site, staff, sale):
    """Return the one thing that every source tells the investor with this code."""

    def read(code):
        registration, auditor = registration_of(sale, code), staff("auditor")
        own = told.with_their_key(site, registration, sale.key_of(sale.investors[code - 1]))
        page = told.own_page(own, registration)
        others = [
            told.desks_page(auditor, registration),
            told.letter(own, registration),
            told.results_export(auditor, sale.offering)[code],
            told.result_tab(auditor, sale.offering)[code],
        ]
        if registration.agent_id:
            others.append(told.agents_paper(auditor, sale.offering, sale.agent_id)[code])
        assert all(page.agrees_with(each) for each in others), (page, others)
        return page

    return read


def correct(sale, code, price):
    review(sale)
    rekey(sale, registration := registration_of(sale, code), price)
    if not live_slip(registration).confirmed_at:
        rulings.rule(sale.council, live_slip(registration), RulingKind.UPHOLD, WHY)
    supersede(sale)
    return registration


def page_of(site, registration, key=KEY, query=""):
    own = told.with_their_key(site, registration, key)
    return own.get(f"/status/{registration.id}{query}")


def marks(page):
    return {step.contents[0]: step.get("class") for step in page.soup.select(".steps li")}


def test_a_refunded_loser_who_wins_is_billed_the_refund_too(sale, everywhere):
    refund(sale, sale.agent_id)
    winner = correct(sale, 3, 41_000)
    assert everywhere(3) == (41_000_000, sale.offering.timetable[Step.PAYMENT_CLOSES], 0)
    pay(sale, winner, 41_000_000)
    close(sale)
    assert (InvestorStatus(winner).account.shares, everywhere(3)) == (1000, (0, None, 0))


def test_a_new_deadline_is_everybodys(sale, everywhere):
    old = sale.offering.timetable[Step.PAYMENT_CLOSES]
    unchanged = registration_of(sale, 1)
    correct(sale, 3, 39_000)
    assert everywhere(1).deadline == everywhere(3).deadline == old + timedelta(days=3)
    sale.reach_time(old + timedelta(days=1))
    pay(sale, unchanged, everywhere(1).to_pay)
    close(sale)
    assert InvestorStatus(unchanged).account.shares == 1000


@pytest.mark.parametrize("is_refunded", [False, True])
def test_a_payment_that_missed_only_the_old_deadline_counts(sale, everywhere, is_refunded):
    sale.reach(Step.PAYMENT_CLOSES)
    assert not pay(sale, winner := registration_of(sale, 1), 36_500_000).in_time
    if is_refunded:
        refund(sale)
    correct(sale, 3, 39_000)
    assert (everywhere(1).to_pay, everywhere(1).to_refund) == (36_500_000 * is_refunded, 0)
    close(sale)
    assert InvestorStatus(winner).account.shares == 1000 * (not is_refunded)


def test_a_stored_deadline_of_an_investors_own_is_kept_and_shown(sale, everywhere, visitor):
    old = sale.offering.timetable[Step.PAYMENT_CLOSES]
    winner = correct(sale, 3, 39_000)
    with perform(Act.RENEW_KEY, sale.desk, winner):  # as an earlier release left it
        winner.pay_by = old
    assert (everywhere(3).deadline, everywhere(1).deadline) == (old, old + timedelta(days=3))
    assert "owe no more than before" in visitor.get("/offerings/1").text


def test_a_refunded_loser_whose_slip_is_invalid_is_told_how_to_pay(sale, everywhere):
    refund(sale, sale.agent_id)
    debtor = correct(sale, 3, 100)
    assert everywhere(3) == (DEPOSIT, None, 0)
    close(sale)
    assert everywhere(3) == (DEPOSIT, None, 0)
    pay(sale, debtor, DEPOSIT)
    assert (everywhere(3), debtor.owed) == ((0, None, 0), None)


def test_an_overpaid_winner_is_shown_their_refund(sale, everywhere):
    pay(sale, registration_of(sale, 1), 36_500_000)
    correct(sale, 1, 39_000)
    assert everywhere(1) == (0, None, 1_000_000)


def test_nobody_is_said_to_owe_more_when_a_bill_falls(sale, staff):
    review(sale)
    rekey(sale, registration_of(sale, 1), 39_000)
    assert not work_out_revision(sale.offering).some_owe_more
    page = staff("council").get("/staff/offerings/1/review").submit(notice="Đính chính.")
    assert "A new version is proposed" in page.text


@pytest.mark.parametrize("before", [0, 1, 2])
def test_the_bill_follows_a_refund_whenever_it_is_marked(sale, everywhere, before):
    refund(sale, sale.agent_id)
    transfer = db.session.get_one(Refund, 1)
    markings = [refunds.mark_returned, refunds.unmark_returned]
    for mark in markings[:before]:
        mark(sale.cashier, transfer, WHY)
    winner = correct(sale, 3, 41_000)
    for mark in markings[before:]:
        mark(sale.cashier, transfer, WHY)
    assert everywhere(3).to_pay == 41_000_000
    pay(sale, winner, 41_000_000)
    close(sale)
    assert (InvestorStatus(winner).account.shares, winner.owed) == (1000, None)


def test_a_winner_who_paid_nothing_is_told_of_the_forfeit(site, sale, everywhere):
    winner = registration_of(sale, 1)
    sale.reach(Step.PAYMENT_CLOSES)
    for then in (close, id):
        page = page_of(site, winner, sale.key_of(sale.investors[0]))
        assert marks(page)["Payment"] == ["missed"] and "Refund" not in marks(page)
        assert "3.500.000 đồng of deposit is forfeited" in page.text
        assert "3.500.000 đồng" in (letter := page.click("Result letter (PDF)").readable)
        assert "không được hoàn trả" in letter
        assert everywhere(1) == (0, None, 0)
        then(sale)


def test_the_light_page_has_late_money_and_a_returned_refund(site):
    sale = rehearse(record_of((40_000, 1000), (40_000, 1000)))
    sale.reach(Step.REGISTRATION_OPENS)
    late = accept(sale, applicant(sale, 9))
    sale.bring_slips_in()
    pay(sale, late, DEPOSIT)
    sale.key()
    sale.publish()
    assert "3.500.000 đồng will be refunded" in page_of(site, late).text
    refund(sale)
    refunds.mark_returned(sale.cashier, db.session.get_one(Refund, 1), WHY)
    assert "The bank returned your refund" in page_of(site, late).text


def test_folded_parts_come_when_opened_and_are_all_on_the_whole_page(site, sale):
    light = page_of(site, registration_of(sale, 1), sale.key_of(sale.investors[0]))
    whole, folds = light.click("Show the whole page"), light.soup.select("details[hx-get]")
    assert len(folds) == 5 and not whole.soup.select("details[hx-get]")
    for fold in folds:
        name = fold["hx-target"].removeprefix("#")
        part = light.visitor.get(fold["hx-get"], headers={"HX-Request": "true", "HX-Target": name})
        assert part.text.split() == whole.soup.select_one(f"#{name}").get_text(" ").split()
        assert part.text not in light.text


def test_the_closing_preview_lists_every_forfeit_and_warns_of_early_statements(staff):
    sale = rehearse(record_of((40_000, 1000), (100, 1000)), "published")
    pay(sale, registration_of(sale, 1), 36_500_000)
    load_statement(sale, (sale.offering.now(), 500, "lai"))
    sale.reach(Step.PAYMENT_CLOSES)
    page = staff("cashier").get("/staff/offerings/1/close")
    assert f"{registration_of(sale, 2).party.name} Code 2 0 0 3.500.000" in page.text
    assert "do not reach" in page.text
    load_statement(sale, (sale.offering.now(), 600, "lai"))
    assert "do not reach" not in staff("cashier").get("/staff/offerings/1/close").text


def test_a_rejected_or_merged_application_says_so_first_and_has_no_tick(site):
    sale = registering()
    acceptance.reject(sale.desk, rejected := applicant(sale, 1), "Thiếu chữ ký.")
    page = page_of(site, rejected)
    assert "not accepted. Reason: Thiếu chữ ký." in page.text
    assert marks(page) == {"Apply": ["missed"]}
    kept, merged = applicant(sale, 2), applicant(sale, 2)
    pay(sale, merged, DEPOSIT)
    duplicates.merge(sale.desk, kept, merged, WHY)
    page = page_of(site, merged)
    assert ("was merged" in page.text, marks(page)) == (True, {})


def ask_for_more(sale):
    return requests.ask_to_amend(INVESTOR, bidder(sale, 1), application(1, 3000))


def test_a_larger_quantity_bills_nothing_once_the_envelope_is_in(site, staff):
    sale = registering()
    registration = ask_for_more(sale).registration
    envelopes.sign_for(sale.desk, live_slip(registration), Channel.HAND)
    form = staff("desk").get("/staff/requests/1/grant")
    assert "Collect no further deposit" in form.text
    assert not form.submit(signed=True).soup.select("#bill")
    page = page_of(site, registration)
    assert not page.soup.select("#bill") and "Lapsed" in page.text


def test_a_top_up_that_missed_the_deadline_has_lapsed(site, staff):
    sale = registering()
    requests.grant(sale.desk, request := ask_for_more(sale))
    page = page_of(site, request.registration)
    assert "Awaiting the further deposit" in page.text
    paper = page.click("Application (PDF)").readable
    assert all(figure in paper for figure in ("3.000 cổ phần", "10.500.000", "7.000.000"))
    sale.reach(Step.REGISTRATION_CLOSES)
    page = page_of(site, request.registration)
    assert "Lapsed" in page.text and "Granted" not in page.text
    assert "Still to pay: 0 đồng" in staff("desk").get("/staff/investors/1/money").text
    assert "1.000 cổ phần" in page.click("Application (PDF)").readable


def test_a_slip_that_a_top_up_voids_is_not_to_be_handed_in(site):
    sale = registering()
    requests.grant(sale.desk, request := ask_for_more(sale))
    pay(sale, request.registration, 2 * DEPOSIT)
    assert "Your earlier slip is void" in page_of(site, request.registration).text


def test_an_approved_dossier_forgets_what_was_missing_and_knows_of_the_registration(site):
    sale, judge = rehearse(record_of((1, 1), method=Method.LOT)), cast.playing("vetting")
    dossier = sale.submit_dossier(investor := sale.investors[0], [])
    due = vetting.usual_supplement_deadline(sale.offering)
    vetting.ask_for_supplement(judge, dossier, "Báo cáo tài chính", due)
    vetting.check_papers(judge, dossier, dossier.checklist)
    vetting.decide(judge, dossier, approved=True)
    sale.reach(Step.REGISTRATION_OPENS)
    own = told.with_their_key(site, dossier, sale.key_of(investor))
    page = own.get("/dossiers/1")
    assert "What is missing" not in page.text and "Register with" in page.text
    sale.apply(investor)
    page = own.get("/dossiers/1")
    assert "You have registered" in page.text and "Register " not in page.text


def test_a_fold_that_is_opened_after_an_annulment_is_empty(site, sale):
    page = page_of(site, registration_of(sale, 1), sale.key_of(sale.investors[0]))
    review(sale)
    versions.propose_annulment(sale.council, sale.offering, WHY)
    versions.confirm(cast.playing("council2"), sale.offering, Ending.ANNULLED)
    part = page.visitor.get(page.url, headers={"HX-Request": "true", "HX-Target": "reasons"})
    assert (part.status, part.text) == (200, "")
