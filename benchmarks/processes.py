"""Two server processes on one database, with a Redis of their own."""

import math
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from itertools import cycle
from statistics import median

from benchmarks import sales
from benchmarks.clients import Client
from benchmarks.measuring import Finding, p95
from benchmarks.publication import Hall
from benchmarks.run import Run
from benchmarks.servers import HOST, Server, listening, serving
from benchmarks.traffic import Keying, to_screens
from webapp.demo import cast


@contextmanager
def two_processes(run: Run) -> Iterator[list[Server]]:
    with listening("redis-server", "--bind", HOST, "--save", "") as redis:
        settings = replace(run.settings, redis_url=f"redis://{HOST}:{redis.port}")
        with serving(settings) as first, serving(settings) as second:
            yield [first, second]


def keying_on_two(run: Run, keying: Keying, screens: int, rounds: int) -> Iterator[Finding]:
    """The two clerks of each pair are on different processes, and so are the screens."""
    with two_processes(run) as both:
        clerks = [
            Client(server).sign_in(name, cast.password())
            for server, name in zip(cycle(both), sales.CLERKS)
        ]
        split = Keying(clerks, run.sale.offering.id, keying.papers)
        waits = split.paced(rounds)
        delays = to_screens(both, screens, split.one_entry)
    yield Finding("Two processes: saving, 40 clerks", f"p95 {waits:.0f} ms", "100 ms", waits < 100)
    lost = delays.count(math.inf)
    measured = f"{lost} of {len(delays):,} lost; p95 {p95(delays):.0f} ms"
    yield Finding("Two processes: screen updates", measured, "none lost", not lost)


def reading_on_two(run: Run, hall: Hall, size: int) -> Finding:
    with two_processes(run) as both:
        hall.crowd(both, hall.come_back, 200)
        turns = [
            [
                size / hall.crowd(servers, hall.come_back, size).seconds
                for servers in (both[:1], both)
            ]
            for _ in range(3)
        ]
    one, two = map(median, zip(*turns, strict=True))
    measured = f"{two:.0f} a second, {two / one:.2f}× one's {one:.0f}"
    return Finding("Two processes: own outcomes", measured, "1.5×", two >= 1.5 * one)
