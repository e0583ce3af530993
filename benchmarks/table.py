"""Each target, and what one run makes of it."""

import sys
from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path
from statistics import median
from tempfile import TemporaryDirectory
from typing import NamedTuple

import gevent

from benchmarks import pages, sales, traffic
from benchmarks.clients import Client, serving
from benchmarks.measuring import Finding, cost_of_process, p95
from benchmarks.run import Run, site_with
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


FULL, QUICK = Scale(25_000, 1000, 40, 15), Scale(2000, 100, 10, 4)


def findings(scale: Scale) -> Iterator[Finding]:
    with TemporaryDirectory() as folder, serving("benchmarks.floor", folder) as floor:
        poster = Client(floor)
        floor_delay = traffic.to_screens(
            floor, scale.screens, {}, lambda: poster.post("/", {"text": "x"})
        )
        floor_rate = partial(traffic.floor_throughput, floor, scale.posts)
        with site_with(scale.investors) as usual:
            yield from _before_the_session(usual, scale, floor_rate)
            yield from _the_session(usual, scale, floor_rate, floor_delay)
    yield _statement(scale.investors)
    with site_with(10 * scale.investors) as large:
        large.register()
        sales.open_session(large.sale)
        large.publish()
        large.export_and_verify()
    yield _recount(10 * scale.investors)
    yield from _growth(usual, large)


def _against_floor(work: str, our_rate: Rate, floor_rate: Rate) -> Finding:
    """The two take turns, since a machine's speed drifts; the medians are compared."""
    turns = [(our_rate(), floor_rate()) for _ in range(_TURNS)]
    rate, floor = map(median, zip(*turns, strict=True))
    measured = f"{rate:.0f} a second, {rate / floor:.2f} of the floor's {floor:.0f}"
    return Finding(work, measured, "1/3 of the floor", rate >= floor / 3)


def _before_the_session(run: Run, scale: Scale, floor_rate: Rate) -> Iterator[Finding]:
    size = pages.first_visit(run.server) / 1000
    yield Finding("Registration page, first visit", f"{size:.0f} KB", "under 150 KB", size < 150)
    run.register()
    seconds, waits = run.costs["Import"].seconds, run.page_waits
    measured = (
        f"{seconds:.1f} s; other pages p95 {p95(waits):.0f} ms, worst {max(waits) * 1000:.0f} ms"
    )
    yield Finding(
        f"Importing {scale.investors:,} registrations", measured, "under 30 s", seconds < 30
    )
    rush = partial(
        traffic.registration_rush,
        run.server,
        sales.open_for_registration().offering.id,
        scale.posts,
    )
    yield _against_floor("Registration rush, 20 at once, no error", rush, floor_rate)


def _the_session(run: Run, scale: Scale, floor_rate: Rate, floor_delay: float) -> Iterator[Finding]:
    keying = run.keying(run.sale)
    yield _against_floor("Saving a keyed slip", partial(keying.flat_out, scale.posts), floor_rate)
    calm = keying.paced(scale.rounds)
    yield Finding(
        "Saving, 40 clerks each every 2 s", f"p95 {calm:.0f} ms", "under 100 ms", calm < 100
    )
    delay = traffic.to_screens(run.server, scale.screens, {"offering": 1}, keying.one_entry)
    most = 2 * floor_delay + MERGE_INTERVAL * 1000
    measured = f"p95 {delay:.0f} ms; the floor's is {floor_delay:.0f} ms"
    yield Finding(
        f"Keyed slip to {scale.screens:,} screens", measured, f"{most:.0f} ms", delay <= most
    )

    run.publish()
    seconds = run.costs["Result"].seconds
    yield Finding(
        "Computing, reviewing and publishing", f"{seconds:.1f} s", "under 3 s", seconds < 3
    )
    run.export_and_verify()
    yield from _minutes(run, calm)


def _minutes(run: Run, calm: float) -> Iterator[Finding]:
    url = "/staff/offerings/1/minutes.pdf"
    ours = run.fetch(url, only="webapp.worker")
    theirs = cost_of_process(*PYTHON, "benchmarks.baselines", "tables", run.investors).seconds
    ratio = theirs / ours.seconds
    measured = f"{ours.seconds:.1f} s, {ratio:.1f}× as fast as reportlab's {theirs:.1f} s"
    yield Finding("Minutes", measured, "3× as fast", ratio >= 3)
    yield Finding(
        "Minutes, memory", f"{ours.megabytes:.0f} MB", "under 300 MB", ours.megabytes < 300
    )

    # The minutes are frozen by now, so another long job keeps the machine busy.
    other = sales.open_for_registration()
    run.enrol(other, 1500)
    keying = run.keying(other)
    printing = gevent.spawn(run.fetch, "/staff/offerings/1/exports/results.xlsx")
    busy = keying.paced(60, until=printing.ready)
    printing.get()
    measured = f"p95 {busy:.0f} ms, against {calm:.0f} ms"
    yield Finding("Keying while results are exported", measured, "at most 2×", busy <= 2 * calm)


def _statement(lines: int) -> Finding:
    with site_with(lines) as run:
        seconds = run.match_deposits().seconds
    work = f"Loading and matching {lines:,} bank lines"
    return Finding(work, f"{seconds:.1f} s", "under 30 s", seconds < 30)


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
    return Finding(f"recount of {investors:,}", measured, "at most 3×", ours <= 3 * plain)


def _growth(usual: Run, large: Run) -> Iterator[Finding]:
    against = f"{large.investors:,} against {usual.investors:,}"
    for work, small in usual.costs.items():
        big = large.costs[work]
        time, memory = big.seconds / small.seconds, big.megabytes / small.megabytes
        measured = f"{big.seconds:.0f} s, {time:.1f}×; {big.megabytes:.0f} MB, {memory:.1f}×"
        yield Finding(f"{work}, {against}", measured, "at most 12×", max(time, memory) <= 12)

    pairs = {url: (usual.pages[url], cost) for url, cost in large.pages.items()}
    more = [url for url, (a, b) in pairs.items() if b.queries > a.queries]
    yield Finding(
        f"Pages that make more queries, {against}", ", ".join(more) or "none", "none", not more
    )
    for when, view in (("again", "between acts"), ("first", "just after an act")):
        times = {url: (getattr(a, when), getattr(b, when)) for url, (a, b) in pairs.items()}
        slower = {url: (a, b) for url, (a, b) in times.items() if b > 2 * a}
        measured = f"{len(pairs) - len(slower)} of {len(pairs)}"
        yield Finding(f"Pages within 2× the time, {view}", measured, "all", not slower)
        for url, (a, b) in slower.items():
            yield Finding(f"`{url}`", f"{b:.0f} ms against {a:.0f} ms", "at most 2×", False)
