"""A real server loses no acknowledged bid to a held lock, to `kill -9` or to a restore."""

import re
from concurrent.futures import ThreadPoolExecutor
from datetime import timedelta
from zipfile import ZipFile

import pytest
import sqlalchemy as sa

from tests.support.databases import outside_writer, verified
from tests.support.online import PRICES, bid, online_sale
from tests.support.sales import registration_of
from tests.support.servers import Remote, eventually, homphieu
from webapp.demo import cast
from webapp.demo.online import as_posted, sealed
from webapp.rules.keys import write_key
from webapp.rules.record import Line
from webapp.rules.timetable import Step
from webapp.settings import Settings
from webapp.store.base import count, db, every
from webapp.store.offerings import Offering
from webapp.store.online_bids import Post, box_of
from webapp.store.registrations import Registration
from webapp.store.slips import Slip

pytestmark = pytest.mark.usefixtures("store")
BOX = "/staff/offerings/1/online"


class Bidder:
    """An investor with a sealed bid that is ready to send."""

    def __init__(self, server, sale, code):
        registration = registration_of(sale, code)
        post = sealed(registration, [Line(PRICES[code - 1], registration.lots)])
        self.url, self.fields = f"/status/{registration.id}/bid", as_posted(post)
        self.browser = Remote(server)
        key = cast.key_of(f"{sale.offering.id} {code}")
        assert self.browser.post("/status", reference=registration.reference, key=key).ok

    def send(self):
        return self.browser.post(self.url, **self.fields)


def hand_in(server, key):
    council = Remote(server, "council", cast.password())
    return council.post(f"{BOX}/enter", key=write_key(key), attendees="Chủ tịch")


def opened_prices():
    db.session.rollback()
    papers = every(sa.select(Slip.paper).join(Registration).order_by(Registration.code))
    return tuple(paper and paper.lines[0].price for paper in papers)


def test_a_bid_counts_from_its_arrival_and_not_from_when_the_lock_came(on_either, start_server):
    sale = online_sale()
    deadline = sale.offering.timetable[Step.BIDS_ONLINE]
    server = start_server("serve", on_either)
    early, late = Bidder(server, sale, 1), Bidder(server, sale, 2)
    sale.reach_time(deadline - timedelta(seconds=4))
    with ThreadPoolExecutor() as waiting:
        with outside_writer(on_either):
            answer = waiting.submit(early.send)
            eventually(lambda: sale.offering.now() > deadline)
            assert not answer.done()
        receipt = answer.result().json()
    assert receipt["time"] <= deadline.timestamp()
    assert "The deadline passed" in late.send().json()["error"]
    assert early.send().json() == receipt
    db.session.rollback()
    assert count(Post) == 1


def test_a_bid_that_the_lock_kept_out_says_so_and_can_be_sent_again(on_either, start_server):
    sale = online_sale()
    bidder = Bidder(start_server("serve", on_either), sale, 1)
    with outside_writer(on_either):
        kept_out = bidder.send()
    assert (kept_out.status_code, "nothing was saved" in kept_out.text) == (503, True)
    assert bidder.send().json()["sequence"] == 1


def test_a_kill_after_a_bid_or_between_two_keys_loses_nothing(on_either, start_server):
    sale = online_sale()
    server = start_server("serve", on_either)
    bidders = [Bidder(server, sale, code) for code in (1, 2, 3)]
    receipts = [each.send().json() for each in bidders]
    server.kill()
    server.start()
    assert [each.send().json() for each in bidders] == receipts
    sale.reach(Step.SESSION)
    Remote(server, "council", cast.password()).post(f"{BOX}/close")
    first, _, last = sale.keys.values()
    assert "is in." in hand_in(server, first).text
    server.kill()
    assert opened_prices() == (None, None, None)
    server.start()
    assert "is in already" in hand_in(server, first).text
    assert hand_in(server, last).ok
    assert opened_prices() == PRICES
    assert not [key for key in sale.keys.values() if write_key(key)[:13] in server.output]


def test_the_backup_made_at_closing_has_no_price_and_opens_with_two_keys(
    on_either, start_server, tmp_path
):
    sale = online_sale()
    for code, price in enumerate(PRICES, 1):
        bid(sale, code, price)
    sale.reach(Step.SESSION)
    server = start_server("serve", on_either)
    Remote(server, "council", cast.password()).post(f"{BOX}/close")
    (backup,) = eventually(lambda: list(on_either.backups.glob("*-box-closed.zip")))
    eventually((on_either.data / "last-backup").exists)
    server.kill()
    db.session.rollback()
    listed = box_of(sale.offering).list_sha256
    with ZipFile(backup) as archive:
        everything = b"".join(map(archive.read, archive.namelist())) + server.log.read_bytes()
    for price in PRICES:
        in_json = re.compile(rb"[\[:] ?%d[,}\]]" % price)
        assert price.to_bytes(8, "big") not in everything
        assert not in_json.search(everything)

    restored = Settings(tmp_path / "restored")
    assert homphieu("restore", backup, "--data", restored.data).returncode == 0
    spare = start_server("serve", restored)
    for holder in ("council2", "council3"):
        assert hand_in(spare, sale.keys[holder]).ok
    with verified(restored):
        offering = db.session.get_one(Offering, 1)
        assert box_of(offering).list_sha256 == listed
        assert opened_prices() == PRICES
