"""The minute after publication: every investor opens their outcome, and screens get the result."""

import time
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import closing, suppress
from itertools import cycle, islice, takewhile
from typing import NamedTuple

from gevent.pool import Pool

from benchmarks import sales
from benchmarks.clients import Client, Failed, screens
from benchmarks.measuring import Finding
from benchmarks.run import Run
from benchmarks.servers import Server
from benchmarks.traffic import delays_to

_AT_ONCE, _MINUTE = 100, 60
_THE_RESULT = 'data-scene=\\"result\\"'
Investor = tuple[int, str]  # a registration's id and reference


class Served(NamedTuple):
    seconds: float
    investors: int
    failed: int


class Hall:
    """Investors behind one address, each with a connection of their own."""

    def __init__(self, run: Run) -> None:
        self.references: Mapping[int, str] = sales.give_keys(run.sale)
        cookies = run.app.session_interface.get_signing_serializer(run.app)  # type: ignore[attr-defined]
        self.cookie = cookies.dumps({"keys": [sales.KEY]})

    def come_back(self, client: Client, investor: Investor, query: str = "") -> bytes:
        """In the browser that they applied with."""
        client.cookies["homphieu"] = self.cookie
        return client.get(f"/status/{investor[0]}{query}").body

    def read_it_all(self, client: Client, investor: Investor) -> bytes:
        return self.come_back(client, investor, "?whole=1")

    def look_up(self, client: Client, investor: Investor) -> bytes:
        """On another device, after mistyping the key once."""
        typed = {"reference": investor[1], "key": sales.KEY}
        with suppress(Failed):
            client.take_token().post("/status", typed | {"key": "1" * 16})
        return client.get(client.post("/status", typed).location).body

    def crowd(
        self, servers: Sequence[Server], way: Callable[[Client, Investor], bytes], size: int
    ) -> Served:
        """Nobody sets out once the minute is over."""

        def visit(going: tuple[Server, Investor]) -> bool:
            server, investor = going
            client = Client(server, "vi")
            with suppress(Failed, OSError), closing(client.connection):
                return b'id="position"' in way(client, investor)
            return False

        began, everybody = time.monotonic(), islice(self.references.items(), size)
        in_time = takewhile(lambda _: time.monotonic() < began + _MINUTE, everybody)
        served = list(Pool(_AT_ONCE).imap_unordered(visit, zip(cycle(servers), in_time)))
        return Served(time.monotonic() - began, served.count(True), served.count(False))


def the_minute(
    run: Run, hall: Hall, publish: Callable[[], object], count: int
) -> Iterator[Finding]:
    with screens([run.server], count) as heard:
        sent = time.perf_counter()
        publish()
        seconds, served, failed = hall.crowd([run.server], hall.come_back, run.investors)
        slowest = max(delays_to(heard, sent, _THE_RESULT))
    work = f"{run.investors:,} open their outcome"
    measured = f"{served:,} in {seconds:.0f} s, {failed} errors"
    all_in_time = served == run.investors and seconds <= _MINUTE
    yield Finding(work, measured, "all in 60 s, no error", all_in_time)
    work = f"The result on {count:,} screens meanwhile"
    yield Finding(work, f"{slowest:.1f} s for the last", "3 s", slowest <= 3)
    seconds, served, failed = hall.crowd([run.server], hall.read_it_all, count)
    measured = f"{served / seconds:.0f} a second, {failed} errors"
    yield Finding(f"{count:,} go on to their whole page", measured, "no error", not failed)
    seconds, served, failed = hall.crowd([run.server], hall.look_up, count)
    work = f"{count:,} at one address mistype their key, then look up"
    yield Finding(work, f"{served:,} in {seconds:.0f} s, {failed} locked out", "none", not failed)
