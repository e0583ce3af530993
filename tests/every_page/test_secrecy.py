"""No price before publication, and never an investor's name or ID in public."""

import re
from types import SimpleNamespace

import pytest

from tests.support.pages import Visitor, signed_in
from tests.support.sales import record_of, registration_of, rehearse, three_bids
from tests.support.servers import Listener
from tests.support.world import PRICES, build_world, urls
from webapp.actions.acts import OPERATOR, perform
from webapp.actions.permits import Act
from webapp.actions.session import disqualification, results, screen
from webapp.demo import clerks
from webapp.rules.roles import Role
from webapp.rules.terms import Method
from webapp.store.base import db
from webapp.store.slips import live_slip
from webapp.store.staff import Staff
from webapp.vietnamese.numbers import write_number
from webapp.vietnamese.words import write_words


def prices_in(text):
    spellings = [way(price) for price in PRICES for way in (str, write_number, write_words)]
    alone = r"(?<![\w.-])({})(?![\w-]|\.\d)".format("|".join(map(re.escape, spellings)))
    return re.findall(alone, text.lower())


def people_in(text, sale):
    people = [sale.who(investor) for investor in sale.investors]
    return [each for who in people for each in (who.name, who.id_number) if each in text]


def everything_at(visitor, addresses):
    for url in addresses:
        page = visitor.get(url)
        if page.soup.select("#job") and "/jobs/1" not in page.url:
            page = visitor.get(page.finished().path + "/file")
        yield url, page.readable


@pytest.mark.parametrize("username", ["organiser", "admin", "auditor", "desk", "cashier", "clerk1"])
def test_only_the_council_sees_a_price_before_publication(site, username):
    world = build_world("keyed")
    results.compute(world.sale.council, world.sale.offering)
    screen.direct(world.sale.council, world.sale.offering, message=f"Giá {PRICES[0]}")
    pages = [url for _, method, url in urls(site, world) if method == "GET"]
    pages = [url for url in pages if not url.startswith("/room/")]
    pages += [f"/staff/offerings/1/exports/{name}.xlsx" for name in ("registrations", "results")]
    found = {url: prices_in(text) for url, text in everything_at(signed_in(site, username), pages)}
    assert {url: prices for url, prices in found.items() if prices} == {}
    review = signed_in(site, "council").get("/staff/offerings/1/session/review")
    assert prices_in(review.readable)


def test_the_public_learns_prices_only_at_publication_and_names_never(
    site, on_sqlite, start_server
):
    bids = [(price, 1000) for price in PRICES]
    sale = rehearse(record_of(*bids, method=Method.NEGOTIATED))
    offering = sale.offering
    server = start_server("serve", on_sqlite)
    addresses = [url for _, method, url in urls(site, world_of(sale)) if method == "GET"]
    public = [url for url in addresses if not url.startswith("/room/")]

    aside = f"Mời {sale.who(sale.investors[0]).id_number} xác nhận giá {PRICES[0]}"

    def seen(listener, scene):
        listener.hears(f'data-scene="{scene}"')
        pages = [text for _, text in everything_at(Visitor(site), public)]
        return " ".join([*pages, *map(str, listener.heard)])

    with (
        Listener(server, {"offering": offering.id}) as listener,
        Listener(server, {"key": offering.screen_key}) as room,
    ):
        for act, scene in (
            (sale.bring_slips_in, "countdown"),
            (sale.open, "opening"),
            (lambda: clerks.key_everything(offering), "progress"),
            (lambda: screen.direct(sale.council, offering, message=aside), "progress"),
            (lambda: results.compute(sale.council, offering), "progress"),
        ):
            act()
            text = seen(listener, scene)
            assert (prices_in(text), people_in(text, sale)) == ([], [])
        room.hears("52.100")  # Hapro's terms show each bid, in the room alone
        room.hears(aside)
        screen.direct(sale.council, offering, message="")
        sale.publish()
        text = seen(listener, "result")
        assert prices_in(text)
        assert people_in(text + str(room.heard).replace(aside, ""), sale) == []
        room.hears('data-slide="winners"')
        assert 'data-slide="winners"' not in text
    assert (prices_in(server.output), people_in(server.output, sale)) == ([], [])


def world_of(sale):
    return SimpleNamespace(key=sale.offering.screen_key)


def test_vetting_publishes_the_names_of_the_approved_and_no_id(site, visitor):
    sale = rehearse(record_of((1, 1), (1, 1), method=Method.LOT))
    assert people_in(visitor.get("/offerings/1").text, sale) == []
    sale.vet()
    names = [sale.who(investor).name for investor in sale.investors]
    assert people_in(visitor.get("/offerings/1").text, sale) == names


def test_a_clerk_never_sees_the_other_clerks_entry(site, staff):
    sale = rehearse(record_of((41_700, 1000), (41_700, 1000)), "slips-in")
    sale.open()
    slip = live_slip(registration_of(sale, 1))
    entry = "/staff/offerings/1/entry"

    def key(username, price):
        values = {"serial": slip.serial, "price-0": price, "quantity-0": 1000}
        return staff(username).post(entry, values | {"csrf_token": staff(username).token()})

    member = db.session.get_one(Staff, sale.council.staff_id)
    with perform(Act.EDIT_STAFF, OPERATOR, member):  # who could be the second clerk
        member.roles = (Role.CLERK, Role.COUNCIL)
    key("clerk1", 41_700)
    look_up = f"{entry}/slip?serial={slip.serial}"
    heard = [staff("clerk2").get(look_up), key("clerk2", 40_000), staff("clerk2").get(look_up)]
    heard += [staff("clerk2").get(entry), staff("council").get(f"/staff/slips/{slip.id}")]
    assert "differ" in heard[1].text
    assert prices_in(" ".join(page.readable for page in heard)) == []


def test_the_councils_reason_for_disqualifying_is_withheld_until_the_result(site, staff):
    sale = three_bids("keyed")
    disqualification.disqualify(sale.council, registration_of(sale, 1), "Thông đồng ở giá 40.000")

    def who_reads_it():
        roles = ("organiser", "auditor", "desk", "cashier", "council")
        return [
            each for each in roles if "Thông đồng" in staff(each).get("/staff/investors/1").text
        ]

    assert who_reads_it() == ["council"]
    sale.publish()
    assert len(who_reads_it()) == 5
