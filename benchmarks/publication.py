"""The minute after publication: every investor opens their outcome, and screens get the result."""

import time
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import closing, suppress
from itertools import cycle, islice
from statistics import median
from typing import NamedTuple

from gevent.pool import Pool

from benchmarks import sales
from benchmarks.clients import Client, Failed, screens
from benchmarks.measuring import Finding
from benchmarks.run import Run
from benchmarks.servers import Server
from benchmarks.traffic import delays_to

_AT_ONCE = 100

Investor = tuple[int, str]  # a registration's id and reference


class Served(NamedTuple):
    seconds: float
    investors: int
    failed: int


class Hall:
    """Investors behind one address, each with a connection of their own."""

    def __init__(self, run: Run) -> None:
        self.references: Mapping[int, str] = sales.give_keys(run.sale)
        self.run = run

    def come_back(self, client: Client, investor: Investor) -> bytes:
        """In the browser that they applied with."""
        return self.run.as_investor(client).get(f"/status/{investor[0]}").body

    def look_up(self, client: Client, investor: Investor) -> bytes:
        """On another device, after mistyping the key once."""
        typed = {"reference": investor[1], "key": sales.KEY}
        with suppress(Failed):
            client.take_token().post("/status", typed | {"key": "1" * 16})
        return client.get(client.post("/status", typed).location).body

    def crowd(
        self, servers: Sequence[Server], way: Callable[[Client, Investor], bytes], size: int
    ) -> Served:
        def visit(going: tuple[Server, Investor]) -> bool:
            server, investor = going
            client = Client(server, "vi")
            with suppress(Failed, OSError), closing(client.connection):
                return b'id="position"' in way(client, investor)
            return False

        began, going = time.monotonic(), islice(self.references.items(), size)
        served = list(Pool(_AT_ONCE).imap_unordered(visit, zip(cycle(servers), going)))
        return Served(time.monotonic() - began, served.count(True), served.count(False))


def the_minute(
    run: Run, hall: Hall, publish: Callable[[], object], floor: Server
) -> Iterator[Finding]:
    size = run.investors // 25
    with screens([run.server], _AT_ONCE) as heard:
        sent = time.perf_counter()
        publish()
        turns = [
            [hall.crowd([server], hall.come_back, size) for server in (run.server, floor)]
            for _ in range(3)
        ]
        slowest = max(delays_to(heard, sent, "result"))
    ours, bare = (median(size / it.seconds for it in each) for each in zip(*turns, strict=True))
    failed = sum(served.failed for served, _ in turns)
    measured = f"{ours / bare:.2f} of {bare:.0f} a second; {failed} errors"
    is_met = ours >= bare / 3 and not failed
    yield Finding("Their own outcome, 100 at once", measured, "0.33, no error", is_met)
    yield Finding("The result on screens meanwhile", f"{slowest:.1f} s", "3 s", slowest <= 3)
    _, _, failed = hall.crowd([run.server], hall.look_up, 10 * _AT_ONCE)
    work = "1,000 at one address mistype their key"
    yield Finding(work, f"{failed} locked out", "none", not failed)
