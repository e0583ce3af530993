"""Each target, and what one run makes of it."""

import sys
from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path
from statistics import median
from tempfile import TemporaryDirectory
from typing import NamedTuple

from benchmarks import pages, processes, sales, traffic
from benchmarks.clients import Client
from benchmarks.growth import keying_beside, slowest_page, the_large_sale
from benchmarks.measuring import Finding, cost_of_process, p95, within
from benchmarks.publication import Hall, the_minute
from benchmarks.run import SALE, Run, site_with
from benchmarks.servers import scratch, serving
from benchmarks.subscription import subscription
from webapp.rules.record_json import write_record
from webapp.web.session.channel import MERGE_INTERVAL

PYTHON = (sys.executable, "-m")
_TURNS = 5
Rate = Callable[[], float]  # measures posts a second


class Scale(NamedTuple):
    investors: int  # the large run has ten times as many
    screens: int
    posts: int  # by each of the clients that post at once
    rounds: int  # of paced keying


FULL, QUICK = Scale(25_000, 1000, 20, 15), Scale(2500, 100, 10, 4)


def findings(scale: Scale, postgres: bool) -> Iterator[Finding]:
    with (
        scratch(postgres) as settings,
        serving(settings, "benchmarks.floor") as floor,
        site_with(scale.investors, postgres) as usual,
    ):
        post = partial(Client(floor).post, "/", {"text": "x"})
        floor_delay = p95(traffic.to_screens([floor], scale.screens, post))
        floor_rate = partial(traffic.floor_throughput, floor, scale.posts)
        yield from _before_the_session(usual, scale, floor_rate)
        yield from _keying(usual, scale, floor_rate, floor_delay)
        yield from _the_result(usual, scale)
        yield from _if_of_design_size(usual, scale)
    yield _statement(scale.investors, postgres)
    yield subscription(scale.investors, postgres)
    yield _recount(10 * scale.investors)
    with site_with(10 * scale.investors, postgres) as large:
        yield from the_large_sale(large, usual)
        yield from _if_of_design_size(large, scale)


def _if_of_design_size(run: Run, scale: Scale) -> Iterator[Finding]:
    if run.investors == FULL.investors:
        yield slowest_page(run)
        yield from keying_beside(run, scale.rounds)


def _against_floor(work: str, our_rate: Rate, floor_rate: Rate) -> Finding:
    """The two take turns, since a machine's speed drifts; the medians are compared."""
    turns = [(our_rate(), floor_rate()) for _ in range(_TURNS)]
    rate, floor = map(median, zip(*turns, strict=True))
    measured = f"{rate:.0f} a second, {rate / floor:.2f} of the floor's {floor:.0f}"
    return Finding(work, measured, "no error", met=True)  # an error would have been raised


def _before_the_session(run: Run, scale: Scale, floor_rate: Rate) -> Iterator[Finding]:
    size = pages.first_visit(run.server) / 1000
    yield Finding("Registration page, first visit", f"{size:.0f} KB", "150 KB", size < 150)
    run.register()
    seconds, waits = run.costs["Import"].seconds, run.page_waits
    measured = f"{seconds:.1f} s; other pages p95 {p95(waits):.0f} ms"
    yield Finding(f"Importing {run.investors:,} registrations", measured, "5 s", seconds <= 5)
    yield within("All their slips", run.print_papers("slips/print", run.investors), 30, 200)
    rush = partial(
        traffic.registration_rush,
        run.server,
        sales.open_for_registration().offering.id,
        scale.posts,
    )
    yield _against_floor("Registration rush, 20 at once", rush, floor_rate)


def _keying(run: Run, scale: Scale, floor_rate: Rate, floor_delay: float) -> Iterator[Finding]:
    keying = run.keying(run.sale)
    yield _against_floor("Saving a keyed slip", partial(keying.flat_out, scale.posts), floor_rate)
    calm = keying.paced(scale.rounds)
    yield Finding("Saving, 40 clerks each every 2 s", f"p95 {calm:.0f} ms", "100 ms", calm < 100)
    delay = p95(traffic.to_screens([run.server], scale.screens, keying.one_entry))
    most = 2 * floor_delay + MERGE_INTERVAL * 1000
    measured = f"p95 {delay:.0f} ms; the floor's is {floor_delay:.0f} ms"
    yield Finding(
        f"Keyed slip to {scale.screens:,} screens", measured, f"{most:.0f} ms", delay <= most
    )
    if run.settings.postgres_url:
        yield from processes.keying_on_two(run, keying, scale.screens, scale.rounds)


def _the_result(run: Run, scale: Scale) -> Iterator[Finding]:
    hall = Hall(run)
    minute = list(the_minute(run, hall, run.compute(), scale.screens))
    yield within("Computing, reviewing and publishing", run.costs["Result"], 1)
    yield from minute
    if run.settings.postgres_url:
        yield processes.reading_on_two(run, hall, scale.screens)
    run.look_at(pages.AFTER)
    yield within("All result letters", run.print_papers("letters", run.investors), 30, 200)
    run.export()
    run.verify()
    yield from _minutes(run)


def _minutes(run: Run) -> Iterator[Finding]:
    ours = run.fetch(f"{SALE}/minutes.pdf", only="webapp.worker")
    theirs = cost_of_process(*PYTHON, "benchmarks.baselines", "tables", run.investors).seconds
    ratio = theirs / ours.seconds
    measured = f"{ours.seconds:.1f} s, {ratio:.1f}× as fast as reportlab's {theirs:.1f} s"
    yield Finding("Minutes", measured, "3× as fast", ratio >= 3)
    yield Finding("Minutes, memory", f"{ours.megabytes:.0f} MB", "300 MB", ours.megabytes < 300)


def _statement(lines: int, postgres: bool) -> Finding:
    with site_with(lines, postgres) as run:
        unpaid = sales.registration_list(lines, with_deposits=False)
        run.load("desk", run.sale, "registrations", unpaid)
        return within(f"Loading and booking {lines:,} bank lines", run.match_statement(), 30)


def _recount(investors: int) -> Finding:
    with TemporaryDirectory() as folder:
        file = Path(folder) / "record.json"
        file.write_bytes(write_record(sales.record_of(investors)))
        ours, plain = (
            min(cost_of_process(*PYTHON, *command).seconds for _ in range(3))
            for command in (
                ("webapp", "recount", file, "--json"),
                ("benchmarks.baselines", "json", file),
            )
        )
    measured = f"{ours:.1f} s, {ours / plain:.1f}× json's {plain:.1f} s"
    return Finding(f"recount of {investors:,}", measured, "2×", ours <= 2 * plain)
