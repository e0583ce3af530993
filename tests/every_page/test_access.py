"""Every route against every role, another agent's investors and another investor's key."""

import re

import pytest

from tests.support.pages import Visitor, signed_in
from tests.support.world import build_world, urls
from webapp.actions.permits import Act
from webapp.rules.roles import Role
from webapp.store import journal
from webapp.web.guards.access import STAFF_AREA

ROLES = {
    "admin": "A",
    "organiser": "O",
    "vetting": "V",
    "desk": "D",
    "clerk1": "K",
    "council": "C",
    "cashier": "M",
    "auditor": "U",
}
EVERYBODY, INVESTORS_PAPERS = "AOVDKCMU", "ODCMU"

# Who gets in, by endpoint or else by blueprint: written out here, apart from the code.
ALLOWED = {
    "acceptance": "D",
    "accounts": "OMU", "accounts.keeping": "O", "accounts.type_balance": "M",
    "accounts.unload": "M", "accounts.remove": "O",
    "agents": "A", "agents.agents": "AOU",
    "appointments": "O", "appointments.listed": EVERYBODY, "appointments.decision": EVERYBODY,
    "approvals": "AOCM",
    "backups": "A",
    "bank_templates": "M", "refunds.export_in_template": "OMU",
    "books": "OMU", "books.take": "DM", "books.transfer": "M",
    "books.staff_money_receipt": INVESTORS_PAPERS,
    "boxes": "D", "boxes.print_manifest": "ODCU", "boxes.receive": "OC",
    "boxes.undo_receipt": "OC",
    "calendar": "AO", "calendar.calendar": "AOU",
    "closing": "OMU", "closing.refusal": "DM", "closing.close": "M",
    "corrections": "M", "corrections.show": INVESTORS_PAPERS,
    "dashboard": EVERYBODY,
    "debts": "M",
    "demo": "K", "demo.simulate": "OKC",
    "demo_bank": "M",
    "desk": INVESTORS_PAPERS,
    "details": "O",
    "disqualification": "C",
    "duties": "O",
    "envelopes": "D", "envelopes.counter": "ODCU", "envelopes.found": "OC",
    "envelopes.staff_envelope_receipt": INVESTORS_PAPERS,
    "erasure": "A",
    "exports": INVESTORS_PAPERS,
    "fees": "O",
    "fitness": "A",
    "follow_on": "O",
    "hand_over": INVESTORS_PAPERS, "hand_over.custody": "OD",
    "investor_keys": "D",
    "invitees": "O", "invitees.listed": "OU", "invitees.letters": "OU",
    "issued_papers": "OVCU",
    "jobs": EVERYBODY,
    "journal": "AOU",
    "keying": "K",
    "ledger": "OMU",
    "letters": "OD", "letters.staff_result_letter": INVESTORS_PAPERS,
    "matching": "M", "matching.show": "OMU",
    "notices": "O", "notices.staff_document": EVERYBODY,
    "opening": "C", "opening.read_aloud": "OC", "room": "C", "results.draft_minutes": "C",
    "overview": EVERYBODY,
    "own_account": EVERYBODY,
    "owner": "OU",
    "payment_lists": "M",
    "ownership": INVESTORS_PAPERS, "ownership.print_all": "OD",
    "periods": "O",
    "bid_box": "C", "bid_box.show": "OCU", "bid_box.staff_listed": INVESTORS_PAPERS,
    "key_holders": "O", "key_holders.own_key": "C", "key_holders.report_key": "C",
    "online_bids": "D",
    "profile": "O", "public_offer": "O", "placement": "O", "escrow": "OM", "groups": "D",
    "regulation": "O", "regulation.show": EVERYBODY, "regulation.draft": EVERYBODY,
    "regulation.own_file": EVERYBODY, "regulation.print_checklist": EVERYBODY,
    "proceedings": "C", "proceedings.desk": "OCU",
    "refunds": "M", "refunds.overview": "OMU", "refunds.batch": "OMU", "refunds.export": "OMU",
    "registrations": "D", "registrations.staff_application": INVESTORS_PAPERS,
    "registrations.staff_power_of_attorney": INVESTORS_PAPERS,
    "requests": "D", "requests.grant": "DM", "requests.deny": "DM", "requests.change_account": "DM",
    "requests.staff_form_to_sign": INVESTORS_PAPERS, "requests.staff_withdraw": "DM",
    "results": INVESTORS_PAPERS, "results.minutes_pdf": "OCU", "results.share_record": "O",
    "results.compute": "C", "results.review": "C",
    "rulings": "C",
    "remittances": "M",
    "sale_agents": "O", "sale_agents.listed": INVESTORS_PAPERS,
    "sales_report": "OMU",
    "sign_offs": "DM", "sign_offs.paper": INVESTORS_PAPERS,
    "scanning": "D", "walk_in": "D",
    "screen": "OC",
    "settings": "A",
    "slips": "D",
    "staff": "A", "staff.members": "AU",
    "terms": "O",
    "ties": "C", "ties.call": "OC", "ties.replace_slip": "D", "ties.earlier_minutes": "OCU",
    "ties.show": INVESTORS_PAPERS, "ties.staff_notice": INVESTORS_PAPERS,
    "ties.earlier_record": INVESTORS_PAPERS,
    "timetable": "O",
    "transfers": "M",
    "uploads": "ODM", "uploads.statement": "M",
    "vetting": "V", "vetting.staff_file": "VU", "vetting.staff_letter": "VU",
    "vetting.dossiers": "OVU", "vetting.dossier": "OVU",
    "work_list": "OMU", "work_list.explain_ticked": "M",
    "duplicates": "D", "reinstatement": "D",
    "backdating": "OCU",
    "reviews": "C", "versions.minutes": "OCU", "versions.staff_record": INVESTORS_PAPERS,
}  # fmt: skip
OPEN_TO_ALL = {
    "health", "language", "public", "sign_in", "static", "investor_status.close",
    "investor_status.look_up", "notices.document", "registrations.register", "results.notice_pdf",
    "results.record", "results.show", "screen.live", "screen.room", "vetting.submit",
    "versions.notice", "versions.record", "slip_check", "settings.logo", "investor_status.forget",
    "issued_papers.check", "issued_papers.notice", "invitations", "public_papers",
    "bid_box.listed", "online_bids.check_receipt",
}  # fmt: skip


@pytest.fixture
def world(site):
    return build_world()


def is_open_to_all(endpoint):
    return not OPEN_TO_ALL.isdisjoint({endpoint, endpoint.partition(".")[0]})


def attempt(visitor, token, method, url):
    if method == "GET":
        return visitor.get(url, follow_redirects=False)
    return visitor.post(url, {"csrf_token": token}, follow_redirects=False)


def is_sent_to_sign_in(page):
    location = page.response.location or ""
    return page.status == 401 or bool(re.fullmatch(r"/staff/sign-in.*|/status", location))


def test_every_route_declares_who_may_use_it(site):
    views = {name: view for name, view in site.view_functions.items() if name != "static"}
    assert [name for name, view in views.items() if not hasattr(view, "access")] == []
    public = {name for name, view in views.items() if view.access.is_public}
    assert public == set(filter(is_open_to_all, views))


def test_a_route_that_declares_nothing_is_refused(on_sqlite, site):
    site.add_url_rule("/forgotten", "forgotten", lambda: "secret")
    assert Visitor(site).get("/forgotten").status == 403


@pytest.mark.parametrize("username", ROLES)
def test_each_role_gets_into_its_own_routes_and_no_others(site, world, username):
    visitor, wrong = signed_in(site, username), []
    token = visitor.token()
    for endpoint, method, url in urls(site, world):
        if url.startswith(STAFF_AREA) and not is_open_to_all(endpoint):
            allowed = ALLOWED.get(endpoint) or ALLOWED[endpoint.partition(".")[0]]
            status = attempt(visitor, token, method, url).status
            if (status != 403) != (ROLES[username] in allowed) or status >= 500:
                wrong.append((endpoint, method, status))
    assert wrong == []


def test_an_auditor_can_change_nothing_but_their_own_account():
    assert {act for act in Act if Role.AUDITOR in act.roles} == {Act.SIGN_IN, Act.SECURE_ACCOUNT}


def test_another_investors_key_opens_nothing_private(site, world):
    stranger = Visitor(site)
    own = stranger.get("/status").submit(reference=world.stranger_reference, key=world.stranger_key)
    assert own.status == 200
    token, before = stranger.token(), journal.head()
    private = [each for each in urls(site, world) if not is_open_to_all(each[0])]
    assert len(private) > 150
    assert [
        each for each in private if not is_sent_to_sign_in(attempt(stranger, token, *each[1:]))
    ] == []
    assert journal.head() == before


def test_an_agent_reaches_nothing_of_another_desks_investors(site, world):
    agent = signed_in(site, "agent")
    token, names = agent.token(), world.names_at_the_organisers_desk
    for endpoint, method, url in urls(site, world):
        if url.startswith(STAFF_AREA) and not is_open_to_all(endpoint):
            page = attempt(agent, token, method, url)
            rule = next(site.url_map.iter_rules(endpoint))
            if rule.arguments & world.rows_of_the_organisers_desk:
                assert page.status in (403, 404), (endpoint, method)
            assert not [name for name in names if name in page.readable], endpoint
    assert world.name_at_the_agent in agent.get("/staff/offerings/1/investors").text


def test_a_post_without_its_token_changes_nothing_anywhere(site, world):
    visitor = signed_in(site, "organiser")
    before = journal.head()
    statuses = {
        visitor.post(url, {}).status for _, method, url in urls(site, world) if method == "POST"
    }
    assert statuses == {400}
    assert journal.head() == before
