import re
from datetime import timedelta

from tests.support.bank import approve
from tests.support.firms import appoint, member, take_two_people
from tests.support.pages import Visitor, signed_in
from tests.support.people import ACCOUNT, PASSWORD, next_working_day
from tests.support.sales import close, pay_the_owner, refused, registering, three_bids
from webapp.actions.offering import appointments, duties
from webapp.actions.session import opening
from webapp.demo import cast
from webapp.rules.appointments import Capacity
from webapp.rules.duties import Duty
from webapp.rules.roles import Role
from webapp.store.base import db, one_with
from webapp.store.offerings import Offering
from webapp.store.staff import Staff

URL = "/staff/offerings/1"
DELEGATE = {
    "name": "Trần Văn Chủ (giả định)",
    "firm": "Tổng công ty Ví Dụ",
    "username": "chu@example.com",
    "position": "Trưởng ban",
    "roles": ["council", "owner"],
    "capacity": "chair",
}


def new_draft(organiser, **typed):
    session = f"{next_working_day(45):%d/%m/%Y} 09:00"
    form = organiser.get("/staff/offerings/new")
    return form.submit(method="public", company="A", owner="B", session=session, **typed)


def link_in(page):
    return re.search(r"/staff/invitations/\w+", page.text)[0]


def test_a_plain_sale_has_no_tab_or_term_for_other_firms(site, staff):
    cast.hire()
    page = new_draft(staff("organiser"))
    assert "Appointments" not in page.text and "two people" not in page.text.replace(
        "At least two people", ""
    )
    assert not db.session.get_one(Offering, 1).conditions.two_people


def test_a_yes_leads_to_appointments_and_announcing_issues_the_decision(site, staff):
    cast.hire()
    page = new_draft(staff("organiser"), other_firms=True)
    assert page.path == f"{URL}/appointments" and "Each takes two people" in page.text
    page = page.click("Invite somebody of another firm").submit(**DELEGATE)
    assert "DỰ THẢO" in page.click("The decision (PDF)").readable
    staff("organiser").get(f"{URL}/details").submit(venue="Phòng 1", **ACCOUNT)
    staff("organiser").get(f"{URL}/terms").submit(reserve_price=20_000)
    refusal = staff("organiser").post(f"{URL}/announce", {"csrf_token": staff("organiser").token()})
    assert "since publishing takes two" in refusal.errors()[""]
    own = {"member_id": member("council").id, "roles": ["council"], "capacity": "organiser"}
    page.click("Appoint somebody who has an account").submit(**own)
    staff("organiser").get(URL).click("Announce the offering")
    decision = staff("organiser").get(f"{URL}/appointments.pdf").readable
    assert "02/QĐ" in decision and "DỰ THẢO" not in decision
    assert re.search(
        "Trần Văn Chủ.*Trưởng ban.*Tổng công ty Ví Dụ.*Chủ tịch.*Vũ Thị Diễn", decision
    )


def test_a_link_works_once_and_only_an_unused_one_is_replaced(site, staff, stopped_clock):
    cast.hire()
    page = new_draft(staff("organiser"), other_firms=True)
    page = page.click("Invite somebody of another firm").submit(**DELEGATE)
    old, new, guest = link_in(page), link_in(page.click("New link")), Visitor(site)
    assert "has been used, replaced or has expired" in guest.get(old).text
    page = guest.get(new).submit(password=PASSWORD, password_again=PASSWORD)
    assert page.submit(username=DELEGATE["username"], password=PASSWORD).path == "/staff/"
    assert Visitor(site).get(new).status == 404
    url = f"{URL}/appointments/{member(DELEGATE['username']).id}/link"
    again = staff("organiser").post(url, {"csrf_token": staff("organiser").token()})
    assert "has a password already" in again.errors()[""]
    other = DELEGATE | {"username": "hai", "capacity": "adviser"}
    late = link_in(staff("organiser").get(f"{URL}/appointments/invite").submit(**other))
    stopped_clock.at += timedelta(days=8)
    assert Visitor(site).get(late).status == 404


def test_a_change_after_announcing_waits_for_a_second_person_who_is_not_its_subject(site, staff):
    sale = registering()
    own = {"member_id": member("council").id, "roles": ["council"], "capacity": "chair"}
    page = staff("organiser").get(f"{URL}/appointments/new").submit(reason="Phân công.", **own)
    assert "waiting for a second person" in page.text and not sale.offering.appointed
    assert (
        "about you" in staff("council").get("/staff/approvals").click("Approve and carry out").text
    )
    approve(staff("council2"))
    assert staff("council2").get(URL).status == 404
    appoint(sale, "council2", Role.COUNCIL)
    assert (
        "thay thế Quyết định số 02/QĐ" in staff("council2").get(f"{URL}/appointments.pdf").readable
    )
    assert "council2: Hội đồng" in staff("auditor").get("/staff/journal").text


def test_an_organiser_cannot_give_its_own_staff_a_role_that_they_lack(sqlite_store):
    sale = registering()
    with refused("must first give"):
        appoint(sale, "organiser", Role.COUNCIL)
    with refused("cannot be appointed"):
        appoint(sale, "agent", Role.OWNER)


def test_only_the_appointed_act_and_the_minutes_start_from_them(site, staff):
    sale = three_bids("slips-in")
    appoint(sale, "chair", Role.COUNCIL, Role.OWNER, capacity=Capacity.CHAIR)
    appoint(sale, "council2", Role.COUNCIL)
    with refused("Your role does not allow"):
        opening.open_session(sale.council, sale.offering, "")
    form = staff("chair").get(f"{URL}/session/open")
    assert form.values()["attendees"].startswith("Ông Chair (giả định), Giám đốc Công ty Ngoài")
    form.submit()
    sale.council = cast.playing("chair")
    sale.publishers = [sale.council]
    sale.key_slips()
    sale.publish()
    minutes = staff("chair").get(f"{URL}/minutes.pdf").readable
    assert "Đại diện chủ sở hữu vốn: Ông Chair" in minutes
    assert minutes.count("Dương Văn Diễn") >= 3  # as a member, for the organiser, and signing


def test_the_delegate_follows_the_money_until_the_hand_over_and_then_cannot_sign_in(site, staff):
    sale = three_bids("published")
    appoint(sale, "delegate", Role.OWNER, capacity=Capacity.OWNER)
    page = staff("delegate").get("/staff/").click(sale.offering.company)
    assert page.path == f"{URL}/owner" and "59.000.000" in page.text
    assert sale.who(sale.investors[0]).name not in page.text
    close(sale)
    duties.mark_done(sale.organiser, sale.offering, Duty.HAND_OVER)
    sale.reach_time(sale.offering.now() + timedelta(days=60))
    assert "Still to pass on 5.250.000" in staff("delegate").get(f"{URL}/owner").text
    pay_the_owner(sale)
    page = staff("delegate").get(f"{URL}/owner")
    assert (
        "Passed to the owner 5.250.000" in page.text
        and "Your access to this sale ends" in page.text
    )
    assert "BÁO CÁO" in page.click("Final report (PDF)").readable
    sale.reach_time(sale.offering.now() + timedelta(days=30))
    page = staff("delegate").get(f"{URL}/owner")
    assert page.path == "/staff/sign-in"
    assert "No sale appoints you" in page.submit(username="delegate", password=cast.password()).text


def test_an_outsider_loses_a_sale_thirty_days_after_it_ends_and_keeps_their_other(site):
    ended, running = three_bids("settled"), three_bids()
    for sale in (ended, running):
        appoint(sale, "delegate", Role.OWNER, capacity=Capacity.OWNER)
    delegate = signed_in(site, "delegate")
    pay_the_owner(ended)
    ended.reach_time(ended.offering.now() + timedelta(days=30))
    assert [delegate.get(f"/staff/offerings/{n}/owner").status for n in (1, 2)] == [404, 200]


def test_the_term_for_two_people_stays_through_the_terms_form_and_cannot_be_dropped(site, staff):
    sale = registering()
    take_two_people(sale)
    assert not staff("organiser").get(f"{URL}/terms").submit(notice="Sửa.").errors()
    assert sale.offering.conditions.two_people
    with refused("cannot be turned off"):
        appointments.ask_for_two_people(sale.organiser, sale.offering, "Bỏ.", wanted=False)


def test_a_council_that_publishes_with_two_people_keeps_two(site):
    sale = registering()
    take_two_people(sale)
    for username in ("council", "council2"):
        appoint(sale, username, Role.COUNCIL)
    member = one_with(Staff, username="council2")
    with refused("Publishing takes two members."):
        appointments.appoint(sale.organiser, sale.offering, member, None, "Nghỉ.")
