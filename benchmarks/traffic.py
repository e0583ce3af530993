"""Many clients at once: clerks, applicants and screens. Every loop is bounded."""

import itertools
import math
import random
import time
from collections.abc import Callable, Iterator, Sequence
from functools import partial

import gevent

from benchmarks.clients import Client, Heard, screens
from benchmarks.measuring import p95, timed
from benchmarks.servers import Server
from webapp.demo import cast
from webapp.rules.record import Line

AT_ONCE = 20
Papers = Iterator[tuple[str, Line]]


def throughput(senders: Sequence[Callable[[], object]], each: int) -> float:
    """Posts a second, with every sender posting `each` times without a pause."""

    def run(send: Callable[[], object]) -> None:
        for _ in range(each):
            send()

    seconds = timed(
        lambda: gevent.joinall([gevent.spawn(run, s) for s in senders], raise_error=True)
    )
    return len(senders) * each / seconds


def floor_throughput(floor: Server, each: int) -> float:
    return throughput(
        [partial(Client(floor).post, "/", {"text": "x"}) for _ in range(AT_ONCE)], each
    )


def registration_rush(server: Server, offering_id: int, each: int) -> float:
    numbers = itertools.count(1)

    def apply(client: Client) -> None:
        number = next(numbers)
        typed = cast.investor(number)._asdict() | {"id_issued_on": "13/04/2021", "lots": 100}
        client.headers["X-Forwarded-For"] = f"192.0.2.{number % 250}"
        client.cookies = dict(first_visit[client])
        choices = {"kind": "individual", "origin": "domestic", "consent": "y"}
        client.post(f"/offerings/{offering_id}/register", typed | choices)

    clients = [Client(server).take_token() for _ in range(AT_ONCE)]
    first_visit = {client: dict(client.cookies) for client in clients}
    return throughput([partial(apply, client) for client in clients], each)


class Keying:
    """Clerks in pairs: both of a pair key the same slips, so half the entries confirm one."""

    def __init__(self, clerks: Sequence[Client], offering_id: int, papers: Papers) -> None:
        self.clerks, self.url = clerks, f"/staff/offerings/{offering_id}/entry"
        self.papers = papers

    def _piles(self) -> list[tuple[Client, Papers]]:
        piles = [pile for _ in self.clerks[::2] for pile in itertools.tee(self.papers)]
        return list(zip(self.clerks, piles, strict=True))

    def _save(self, clerk: Client, paper: tuple[str, Line]) -> None:
        serial, line = paper
        clerk.post(self.url, {"serial": serial, "price-0": line.price, "quantity-0": line.quantity})

    def flat_out(self, each: int) -> float:
        def next_slip(clerk: Client, pile: Papers) -> None:
            self._save(clerk, next(pile))

        return throughput([partial(next_slip, *pile) for pile in self._piles()[:AT_ONCE]], each)

    def paced(self, rounds: int, until: Callable[[], bool] = lambda: False) -> float:
        """The p95 of saving, while each clerk looks up, spells and saves a slip every 2 s."""
        waits = []

        def work(clerk: Client, pile: Papers, chance: random.Random) -> None:
            for paper in itertools.islice(pile, rounds):
                due = time.monotonic() + 2
                time.sleep(chance.random() * 0.8)
                clerk.get(f"{self.url}/slip?serial={paper[0]}")
                time.sleep(chance.random() * 0.5)
                clerk.post(f"{self.url}/words", {"price": paper[1].price})
                time.sleep(chance.random() * 0.5)
                waits.append(timed(partial(self._save, clerk, paper)))
                if until():
                    return
                time.sleep(max(due - time.monotonic(), 0))

        def start(number: int, pile: tuple[Client, Papers]) -> gevent.Greenlet:
            return gevent.spawn_later(number / 20, work, *pile, random.Random(number))

        gevent.joinall(list(itertools.starmap(start, enumerate(self._piles()))), raise_error=True)
        return p95(waits)

    def one_entry(self) -> None:
        self._save(self.clerks[0], next(self.papers))


def to_screens(servers: Sequence[Server], count: int, post: Callable[[], object]) -> list[float]:
    """The seconds from each of ten posts to each screen's hearing of it; infinite if it did not."""
    delays = []
    with screens(servers, count) as heard:
        for _ in range(10):
            time.sleep(0.6 + count / 2000)
            sent = time.perf_counter()
            post()
            delays += delays_to(heard, sent)
    return delays


def delays_to(heard: Sequence[Sequence[Heard]], sent: float, scene: str = "") -> list[float]:
    """Wait, for up to 20 s, until every screen has been sent this scene, or else anything."""

    def delay(its: Sequence[Heard]) -> float:
        news = (each.at - sent for each in its if each.at > sent and scene in each.scene)
        return next(news, math.inf)

    for its in heard:
        while time.perf_counter() < sent + 20 and delay(its) == math.inf:
            time.sleep(0.02)
    return list(map(delay, heard))
