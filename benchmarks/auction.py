"""A paper auction, from the list to the minute after publication."""

import sys
from collections.abc import Callable, Iterator
from functools import partial
from statistics import median

from benchmarks import baselines, pages, processes, sales, traffic
from benchmarks.beside import keying_beside
from benchmarks.clients import Client, screens
from benchmarks.measuring import Finding, Scale, against, cost_of_process, p95
from benchmarks.publication import Hall, the_minute
from benchmarks.run import Run, site_with
from benchmarks.servers import Server, scratch, serving
from webapp.demo.play import Rehearsal
from webapp.web.session.channel import MERGE_INTERVAL

_TURNS = 5


def auction(scale: Scale, postgres: bool) -> Iterator[Finding]:
    with (
        scratch(postgres) as settings,
        serving(settings, "benchmarks.floor") as floor,
        site_with(scale.investors, postgres) as run,
    ):
        yield from _before_the_session(run, scale, floor)
        yield from _keying(run, scale, floor)
        yield from _the_result(run, floor)
        yield from keying_beside(run, scale.rounds)


def _rate(work: str, our_rate: Callable[[], float], floor: Server, scale: Scale) -> Finding:
    """The site and the floor take turns, since a machine's speed drifts."""
    turns = [(our_rate(), traffic.floor_throughput(floor, scale.posts)) for _ in range(_TURNS)]
    rate, bare = map(median, zip(*turns, strict=True))
    measured = f"{rate / bare:.2f} of {bare:.0f} a second"
    return Finding(work, measured, "no error", met=True)  # an error would have been raised


def _before_the_session(run: Run, scale: Scale, floor: Server) -> Iterator[Finding]:
    visitor = Client(run.server, "vi")
    yield pages.first_visit("Registration page", visitor, "/offerings/1/register", 150)
    workbook = sales.registration_list(run.investors)
    plain = median(baselines.plain_import(workbook) for _ in range(3))
    run.register(workbook)
    yield against("A list is imported", run.costs["Import"], plain, 15)
    other = sales.open_for_registration(Rehearsal).offering.id
    rush = partial(traffic.registration_rush, run.server, other, scale.posts)
    yield _rate("Applications, 20 at once", rush, floor, scale)


def _keying(run: Run, scale: Scale, floor: Server) -> Iterator[Finding]:
    keying = run.keying(run.sale)
    yield _rate("Keyed slips, 20 at once", partial(keying.flat_out, scale.posts), floor, scale)
    calm = keying.paced(scale.rounds)
    yield Finding("A saved slip, with 40 clerks", f"p95 {calm:.0f} ms", "100 ms", calm < 100)
    post = partial(Client(floor).post, "/", {"text": "x"})
    bare = p95(traffic.to_screens([floor], scale.watchers, post))
    delay = p95(traffic.to_screens([run.server], scale.watchers, keying.one_entry))
    yield Finding(
        f"The live page, {scale.watchers:,} watching",
        f"p95 {delay:.0f} ms, against {bare:.0f} ms",
        "2× + 250 ms",
        delay <= 2 * bare + MERGE_INTERVAL * 1000,
    )
    with screens([run.server], scale.watchers):
        watched = keying.paced(scale.rounds)
    yield Finding(
        "A saved slip meanwhile", f"{watched / calm:.1f}× {calm:.0f} ms", "2×", watched <= 2 * calm
    )
    if run.settings.postgres_url:
        yield from processes.keying_on_two(run, keying, scale.watchers // 4, scale.rounds)


def _the_result(run: Run, floor: Server) -> Iterator[Finding]:
    hall = Hall(run)
    minute = list(the_minute(run, hall, run.compute(), floor))
    record = run.settings.data / "record.json"
    record.write_bytes(run.people[""].get("/offerings/1/record.json").body)
    recount = sys.executable, "-m", "webapp", "recount", record
    plain = median(cost_of_process(*recount).seconds for _ in range(3))
    yield against("The result is computed and published", run.costs["Result"], plain, 4)
    yield from minute
    if run.settings.postgres_url:
        yield processes.reading_on_two(run, hall, run.investors // 25)
    run.look_at(pages.AFTER)
    yield pages.slowest(run.pages)
