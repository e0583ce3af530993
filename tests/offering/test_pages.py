"""The organiser's pages, before the session."""

from datetime import timedelta

import pytest

from tests.support.people import ACCOUNT
from tests.support.sales import example, record_of, rehearse, three_bids
from webapp.actions.acts import OPERATOR
from webapp.actions.site import settings as site_actions
from webapp.rules.terms import Method
from webapp.rules.timetable import Step
from webapp.vietnamese.dates import write_moment


def draft(organiser, method, **others):
    session = "15/08/2046 09:00"  # a Wednesday, far from any holiday that would move a date
    form = organiser.get("/staff/offerings/new")
    return form.submit(method=method, company="CTCP Ví Dụ", owner="Chủ", session=session, **others)


def test_a_draft_is_private_until_its_readiness_list_lets_it_be_announced(staff, visitor):
    page = draft(staff("organiser"), "public")
    assert visitor.get("/offerings/1").status == 404
    assert "Not yet: advised The offer and the reserve price are this sale's own" in page.text
    assert "Announce the offering" not in [each.text for each in page.soup.select("button")]
    early = staff("organiser").post(
        "/staff/offerings/1/announce", {"csrf_token": staff("organiser").token()}
    )
    assert "account for payments" in early.errors()[""]
    page = page.click("Details and account").submit(**ACCOUNT)
    page = page.click("Upload").submit(files=("quy chế.pdf", b"%PDF-1.7"))
    assert visitor.get("/documents/1").status == 404
    page.click("Announce the offering")
    public = visitor.get("/").click("CTCP Ví Dụ")
    assert ACCOUNT["bank_account"] in public.text
    assert public.click("quy chế.pdf").response.data == b"%PDF-1.7"


def test_a_real_offering_is_not_marked_as_a_rehearsal_and_has_no_clock(staff):
    site_actions.edit_site(OPERATOR, demo=False)
    page = draft(staff("organiser"), "public")
    assert not page.soup.select(".rehearsal")
    moved = staff("organiser").get("/staff/offerings/1/clock").submit(to="01/01/2099 08:00")
    assert moved.errors() == {"": "A real offering's clock never moves."}


def test_a_date_that_breaks_a_period_is_kept_with_a_warning_that_names_it(staff):
    form = draft(staff("organiser"), "lot").click("Edit the dates")
    assert set(form.submit(registration_closes=form.values()["payment_opens"]).errors()) == {
        "registration_closes"
    }
    page = form.submit(announce=form.values()["dossiers_close"])
    assert "The limit is 20 days before" in page.text


def test_postponing_shows_the_dates_first_and_tells_the_public(site, staff, visitor):
    offering = rehearse(record_of()).offering
    was = offering.timetable[Step.SESSION]
    session = write_moment(was + timedelta(weeks=5))
    form = staff("organiser").get("/staff/offerings/1").click("Move the session")
    proposal = form.submit(session=session)
    assert (proposal.values()["session"], offering.timetable[Step.SESSION]) == (session, was)
    assert set(proposal.submit().errors()) == {"notice"}
    proposal.submit(notice="Hoãn theo đề nghị của chủ sở hữu.")
    notice = visitor.get("/offerings/1").soup.select_one(".banner").get_text()
    assert "Hoãn theo đề nghị" in notice
    assert f"{Step.SESSION.label}{session}" in notice


def test_totals_appear_once_published_and_calling_off_stops_registration(site, staff, visitor):
    sale = rehearse(record_of((40_000, 1000), (40_000, 300_000)))
    sale.register()
    overview = staff("organiser").get("/staff/offerings/1")
    assert "Publish registration totals" not in [a.text for a in overview.soup.select("a")]
    sale.reach(Step.REGISTRATION_CLOSES)
    overview = staff("organiser").get(overview.url).click("Publish registration totals").submit()
    assert "Organisations 1 300.000 Individuals 1 1.000" in visitor.get("/offerings/1").text
    overview.click("Call off").submit(notice="Hủy.", sure=True)
    assert visitor.get("/offerings/1/register").status == 409
    assert "1.053.500.000" in staff("cashier").get("/staff/offerings/1/refunds").text


def test_earlier_participants_are_typed_copied_or_imported_and_get_letters(site, staff):
    rehearse(example("sabeco-2017"), "published")
    page = draft(staff("organiser"), "negotiated").click("Earlier participants")
    page = page.click("Add a participant").submit(
        code="007", name="Lê Thử", id_number="001090000007"
    )
    page = page.click("Take from an earlier offering").submit(earlier=1)
    listed = ("ds.csv", "Mã số,Họ tên,Số CCCD\n8,Vũ Mẫu,001090000008".encode())
    preview = page.click("Import a list").submit(files=listed).finished()
    page = preview.click("Confirm the import").finished()
    assert [row.td.text for row in page.soup.select("tbody tr")] == ["7", "1", "2", "8"]
    assert "Vũ Mẫu" in page.click("Invitation letters (PDF)").readable


def test_a_result_asked_for_too_early_leads_back_to_the_offering(site, visitor):
    rehearse(record_of())
    page = visitor.get("/offerings/1/result")
    assert (page.status, page.errors()) == (404, {"": "The result has not been published."})
    assert page.click("Back to the offering").path == "/offerings/1"


@pytest.mark.parametrize("method", Method)
def test_blank_forms_are_there_to_print(site, visitor, method):
    rehearse(record_of((1, 100), method=method))
    links = [url for url in visitor.get("/offerings/1").links() if "/forms/" in url]
    assert [visitor.get(url).response.mimetype for url in links] == ["application/pdf"] * 4


def tabs_on(page, where):
    return {tab.text for tab in page.soup.select(f"nav.tabs {where} a")}


def test_a_long_row_of_tabs_folds_the_steps_that_ended_with_the_result(staff):
    sale = three_bids("slips-in")
    assert not tabs_on(staff("organiser").get("/staff/offerings/1"), "details")
    sale.play("published")
    overview = staff("organiser").get("/staff/offerings/1")
    assert tabs_on(overview, "details") >= {"The regulation", "Session"}
    assert tabs_on(overview, ">") >= {"Result", "Money", "Refunds"}
    assert "Session" in tabs_on(overview.click("Session"), ">")
    assert not tabs_on(staff("council").get("/staff/offerings/1"), "details")


def test_the_overview_lists_a_cashiers_own_duties(staff):
    three_bids("published")
    roles = staff("cashier").get("/staff/offerings/1").soup.select("[aria-label=Duties] td small")
    assert {role.text for role in roles} == {"Cashier"}
    assert "Due next" not in staff("desk").get("/staff/offerings/1").text


def test_a_waiting_duty_leads_to_its_page(staff):
    three_bids("published")
    for start in ("/staff/", "/staff/offerings/1"):
        page = staff("cashier").get(start).click("Refund investors")
        assert (page.status, page.path) == (200, "/staff/offerings/1/refunds")
    duties = staff("cashier").get("/staff/").soup.select_one("[aria-label=Duties]")
    letters = "Hand over or post the result letters"
    assert letters in duties.text and letters not in {a.text for a in duties.select("a")}
    assert "Mark as done" in staff("organiser").get("/staff/").click("Hand over the dossiers").text
