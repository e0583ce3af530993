"""Bids sealed online: the rush before the deadline, and the wait after the last key."""

import time
from collections.abc import Iterator
from functools import partial
from itertools import pairwise
from statistics import median

from benchmarks import baselines, pages, sales
from benchmarks.clients import Client, screens
from benchmarks.measuring import Finding, Scale, watching
from benchmarks.run import SALE, Run, site_with
from benchmarks.traffic import throughput
from webapp.demo.online import WithOnlineBids, as_posted, sealed
from webapp.demo.play import Rehearsal
from webapp.rules.keys import write_key
from webapp.rules.sealing import share_size
from webapp.rules.timetable import Step
from webapp.store.base import count, db, every
from webapp.store.online_bids import STANDS, Post
from webapp.store.registrations import Registration
from webapp.store.results import draft_or_published

_CLIENTS, _TURNS = 100, 5


def online_bids(scale: Scale, postgres: bool) -> Iterator[Finding]:
    with site_with(scale.investors, postgres, WithOnlineBids) as run:
        run.enrol(run.sale, sales.registration_list(run.investors))
        first = min(sales.give_keys(run.sale))
        visitor = run.as_investor(Client(run.server, "vi"))
        yield pages.first_visit("Bidding page", visitor, f"/status/{first}/bid", 200)
        yield _the_rush(run, scale)
        yield from _the_opening(run)


def _the_rush(run: Run, scale: Scale) -> Finding:
    """Bidders and the clerks of another sale take turns, and their medians are compared."""
    bids = [
        (f"/status/{it.id}/bid", as_posted(sealed(it, sales.paper_of(it.code).lines)))
        for it in every(Registration.of(run.sale.offering))
    ]
    on_paper = sales.open_for_registration(Rehearsal)
    run.enrol(on_paper, sales.registration_list(2000))
    keying = run.keying(on_paper)
    clients = [run.as_investor(Client(run.server)).take_token() for _ in range(_CLIENTS)]
    arrived_with = {client: dict(client.cookies) for client in clients}

    def send(client: Client) -> None:
        client.cookies = dict(arrived_with[client])
        client.post(*bids.pop())  # a refusal would raise

    senders, each = [partial(send, it) for it in clients], run.investors // _CLIENTS // _TURNS
    turns = [(throughput(senders, each), keying.flat_out(scale.posts)) for _ in range(_TURNS)]
    rate, keyed = map(median, zip(*turns, strict=True))
    db.session.rollback()
    lost = run.investors - count(Post, STANDS)
    measured = f"{rate / keyed:.2f} of {keyed:.0f} keyed slips a second; {lost} lost"
    return Finding(
        "Online bids, 100 at once", measured, "0.8, none lost", rate >= 0.8 * keyed and not lost
    )


def _the_opening(run: Run) -> Iterator[Finding]:
    assert isinstance(run.sale, WithOnlineBids)
    council, (first, last, _) = run.people["council"], map(write_key, run.sale.keys.values())
    run.sale.reach(Step.SESSION)
    council.post(f"{SALE}/online/close")
    council.post(f"{SALE}/online/enter", {"key": first})
    while not (run.settings.data / "last-backup").exists():  # the one that closing starts
        time.sleep(0.2)
    decrypt = partial(baselines.decrypting, run.investors, share_size(sales.TERMS.max_price_levels))
    before = decrypt()
    with screens([run.server], 10, with_pings=True) as heard, watching(run.server.pid) as cost:
        began = time.perf_counter()
        council.post(f"{SALE}/online/enter", {"key": last, "attendees": "Chủ tịch"})
        council.finish(council.post(f"{SALE}/session/compute"))
        signs = [began, *(it.at for it in heard[0] if it.at > began), time.perf_counter()]
    db.session.rollback()
    result = draft_or_published(run.sale.offering)
    if not result or result.figures.valid_slips != run.investors:
        raise RuntimeError("not every bid was counted")
    floor = (before + decrypt()) / 2
    measured = f"{cost.seconds / floor:.1f}× {floor:.1f} s; {cost}"
    is_met = cost.seconds <= 4 * floor and cost.megabytes < 500
    yield Finding("From the last key to the result", measured, "4×, 500 MB", is_met)
    # A screen says that it is cut off after 7 s without a ping.
    silence = max(later - earlier for earlier, later in pairwise(signs))
    yield Finding("A screen's longest silence meanwhile", f"{silence:.1f} s", "7 s", silence < 7)
