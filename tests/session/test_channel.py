"""Who may listen on the live channel, and for how long."""

import sys
from contextlib import ExitStack

import pytest
import socketio

from tests.every_page.test_access import ROLES
from tests.support.sales import record_of, rehearse, three_bids
from tests.support.servers import Listener, Remote, eventually
from webapp.actions.acts import OPERATOR
from webapp.actions.offering import details
from webapp.actions.session import screen
from webapp.actions.session.screen import renew_screen_key
from webapp.actions.site import staff
from webapp.demo import cast, clerks
from webapp.rules.terms import Method
from webapp.rules.timetable import Step
from webapp.store.base import db
from webapp.store.offerings import Directions
from webapp.store.staff import Staff
from webapp.web.session.screen import hold_at

AS_STAFF = {"offering": 1, "staff": True}


@pytest.fixture
def sale(sqlite_store):
    return rehearse(record_of(*[(40_000, 100)] * 12))


@pytest.fixture
def server(sale, on_sqlite, start_server):
    return start_server("serve", on_sqlite)


def gets_in(server, auth, remote=None, origin=None):
    try:
        with Listener(server, auth, remote, origin):
            return True
    except socketio.exceptions.ConnectionError:
        return False


def test_a_socket_gets_only_what_its_caller_may_follow(sale, server):
    session = sale.offering.timetable[Step.SESSION]
    draft = details.create(sale.organiser, Method.LOT, "Nháp", "Nháp", session, rehearsal=True)
    assert gets_in(server, {"offering": 1})
    assert gets_in(server, {"key": sale.offering.screen_key})
    assert not gets_in(server, {"offering": 1}, origin="https://other.example")
    refused = [None, "1", {}, {"key": "guess"}, {"key": ["\x00"]}, {"offering": draft.id}, AS_STAFF]
    refused += [{"offering": each} for each in ("1", 99, 10**30, True, [1])]
    assert [auth for auth in refused if gets_in(server, auth)] == []

    people = {name: Remote(server, name, cast.password()) for name in (*ROLES, "agent")}
    assert [name for name, remote in people.items() if not gets_in(server, AS_STAFF, remote)] == [
        "agent"
    ]
    assert "Traceback" not in server.output


def test_the_only_event_that_is_taken_is_where_a_rooms_own_screen_is_held(site):
    sockets, sale = site.extensions["socketio"], three_bids("published")
    assert set(sockets.server.handlers["/"]) == {"connect", "disconnect", "held"}
    room = sale.offering.screen_key
    place = {"showing": "result 0", "slide": "main", "page": 0, "turns": 0}

    def anchor_after(*reports):
        for report in reports:
            hold_at(room, report)
        return (sale.offering.directions or Directions()).anchor

    assert anchor_after(place) is None, "the chair has held nothing"
    screen.direct(sale.council, sale.offering, is_held=True)
    wrong = ({"slide": []}, {"page": -1}, {"page": "0"}, {"turns": 1}, {"showing": "result 7"})
    assert anchor_after(None, "x", *(place | each for each in wrong)) is None
    assert anchor_after(place, place | {"slide": "details"}).slide == "main"


@pytest.mark.parametrize("cause", ["disabled", "password"])
def test_ending_a_sign_in_ends_its_socket(server, cause):
    member = db.session.get_one(Staff, cast.playing("council").staff_id)
    with Listener(server, AS_STAFF, Remote(server, "council", cast.password())) as listener:
        listener.hears("announced")
        if cause == "disabled":
            staff.edit_staff(OPERATOR, member, member.name, member.roles, None, active=False)
        else:
            staff.reset_access(OPERATOR, member, "another hash", drop_totp=False)
        assert eventually(lambda: not listener.socket.connected)


def test_replacing_the_room_link_cuts_off_the_old_screens(sale, server):
    with Listener(server, {"key": sale.offering.screen_key}) as screen:
        screen.hears("countdown")
        renew_screen_key(sale.council, sale.offering)
        assert eventually(lambda: not screen.socket.connected)


def test_a_burst_of_entries_becomes_a_few_updates_ending_in_the_latest(sale, server):
    sale.bring_slips_in()
    sale.open()
    with Listener(server, {"offering": 1}) as screen:
        screen.hears("opening")
        clerks.key_everything(sale.offering)
        screen.hears('id="confirmed">12<')
        assert len(screen.heard) < 24


def test_a_watcher_past_the_limit_still_gets_the_result_and_crowds_nobody_out(
    sale, on_sqlite, start_server, browse
):
    with_one_place = (
        "from gevent import monkey; monkey.patch_all(); import runpy; "
        "from webapp.web.session import channel; channel.MOST_WATCHERS = 1; "
        "runpy.run_module('webapp', run_name='__main__')"
    )
    arguments = "serve", "--data", on_sqlite.data, "--port", "PORT"
    server = start_server([sys.executable, "-c", with_one_place, *arguments], on_sqlite)
    with Listener(server, {"offering": 1}) as first:
        first.hears("countdown")
        page = browse(server)
        page.clock.install()
        page.goto("/offerings/1/live")
        page.get_by_text("about once a minute").wait_for()
        assert gets_in(server, {"key": sale.offering.screen_key})
        assert gets_in(server, AS_STAFF, Remote(server, "clerk1", cast.password()))
        sale.bring_slips_in()
        sale.open()
        clerks.key_everything(sale.offering)
        sale.publish()
        first.hears('data-scene="result"')
        page.clock.run_for(60_000)
        page.locator("[data-scene=result]").wait_for()
        assert page.is_hidden(".cut-off")


def test_every_socket_of_a_crowd_hears_the_latest(sale, server):
    sale.bring_slips_in()
    sale.open()
    with ExitStack() as stack:
        crowd = [stack.enter_context(Listener(server, {"offering": 1})) for _ in range(30)]
        clerks.key_everything(sale.offering)
        assert all(each.hears('id="confirmed">12<') for each in crowd)
