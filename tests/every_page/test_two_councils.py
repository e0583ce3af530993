"""Two sales in session, each with its own council, and outsiders: every route and socket."""

import pytest
import socketio

from tests.every_page.test_access import attempt, is_open_to_all
from tests.every_page.test_secrecy import everything_at, people_in, prices_in
from tests.support.firms import appoint
from tests.support.pages import signed_in
from tests.support.sales import three_bids
from tests.support.servers import Listener, Remote, eventually
from tests.support.world import build_world, urls
from webapp.actions import issuing
from webapp.actions.session import results
from webapp.demo import cast
from webapp.rules.appointments import Capacity
from webapp.rules.roles import Role
from webapp.store import journal
from webapp.store.base import db
from webapp.store.issued_papers import IssuedPaper
from webapp.web.guards.access import ROWS, STAFF_AREA

OF_NO_SALE = {"dashboard", "own_account"}
THE_DELEGATES = {
    *("owner.show", "appointments.listed", "appointments.decision", "notices.staff_document"),
    *("issued_papers.register", "issued_papers.fetch"),
    *("regulation.show", "regulation.draft", "regulation.own_file", "regulation.print_checklist"),
}


@pytest.fixture
def world(site):
    """Sale 1, which has a row of every kind, is `council`'s. Sale 4 is the others'."""
    world = build_world("keyed")
    results.compute(world.sale.council, world.sale.offering)
    world.other = three_bids("keyed")
    appoint(world.sale, "council", Role.COUNCIL)
    appoint(world.sale, "clerk1", Role.CLERK)
    appoint(world.sale, "delegate", Role.OWNER, capacity=Capacity.OWNER)
    appoint(world.other, "council2", Role.COUNCIL)
    appoint(world.other, "guest", Role.COUNCIL, Role.CLERK, Role.OWNER, capacity=Capacity.CHAIR)
    issuing.frozen(paper := db.session.get_one(IssuedPaper, 1))  # or its first reader would
    issuing.word_copy(paper)
    return world


def staff_routes(site, world):
    routes = urls(site, world)
    return [it for it in routes if it[2].startswith(STAFF_AREA) and not is_open_to_all(it[0])]


def entered(site, world, username):
    """The endpoints that let this person in, having checked that none tells or changes a thing."""
    visitor, found = signed_in(site, username), set()
    token, before = visitor.token(), journal.head(1)
    for endpoint, method, url in staff_routes(site, world):
        page = attempt(visitor, token, method, url)
        assert (prices_in(page.readable), people_in(page.readable, world.sale)) == ([], []), url
        if page.status not in (403, 404):
            found.add(endpoint)
    assert journal.head(1) == before
    return found


def test_an_outsider_reaches_nothing_of_another_sale_or_of_the_site(site, world):
    assert {each.partition(".")[0] for each in entered(site, world, "guest")} == OF_NO_SALE
    home = signed_in(site, "guest").get("/staff/")
    assert {url for url in home.links() if url.startswith("/staff/")} == {
        *("/staff/", "/staff/account", "/staff/offerings/4", "/staff/offerings/4/entry")
    }


@pytest.mark.parametrize("username", ["council2", "clerk2"])
def test_own_staff_who_are_not_appointed_reach_no_row_of_the_sale(site, world, username):
    of_rows = {it.endpoint for it in site.url_map.iter_rules() if it.arguments & ROWS.keys()}
    assert entered(site, world, username) & of_rows == set()
    assert "Correction of money" not in signed_in(site, username).get("/staff/approvals").text


def test_the_owners_delegate_has_their_own_pages_and_no_price(site, world):
    found = entered(site, world, "delegate")
    assert {each for each in found if each.partition(".")[0] not in OF_NO_SALE} <= THE_DELEGATES
    assert "owner.show" in found


def test_each_council_reads_its_own_prices(site, world):
    own = everything_at(signed_in(site, "council"), ["/staff/offerings/1/session/review"])
    assert prices_in(next(own)[1])
    assert signed_in(site, "guest").get("/staff/offerings/4/session").status == 200
    assert signed_in(site, "council").get("/staff/offerings/4/session").status == 404


def test_a_staff_socket_follows_only_its_own_sale_and_ends_with_the_appointment(
    site, world, on_sqlite, start_server
):
    server = start_server("serve", on_sqlite)
    for successor in ("clerk1", "clerk2"):
        appoint(world.other, successor, Role.CLERK)
    appoint(world.sale, "guest", Role.OWNER, capacity=Capacity.OWNER)
    guest, second = (Remote(server, name, cast.password()) for name in ("guest", "council2"))
    with pytest.raises(socketio.exceptions.ConnectionError):
        Listener(server, {"offering": 1, "staff": True}, second)
    with pytest.raises(socketio.exceptions.ConnectionError):
        Listener(server, {"offering": 2, "staff": True}, guest)
    with Listener(server, {"offering": 4, "staff": True}, guest) as own:
        own.hears("session")
        appoint(world.other, "guest")
        eventually(lambda: not own.socket.connected)
