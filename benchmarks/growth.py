"""Ten times the investors: what it costs, and whether clerks wait for it."""

import time
from collections.abc import Callable, Iterator
from functools import partial

import gevent

from benchmarks import pages, sales
from benchmarks.measuring import Finding
from benchmarks.run import SALE, Run

_MOST_GROWTH = 12


def the_large_sale(run: Run, usual: Run) -> Iterator[Finding]:
    run.register()
    sales.open_session(run.sale)
    run.compute()()
    run.look_at(pages.AFTER)
    run.export()
    run.verify()
    for work, cost in run.costs.items():
        growth = cost.seconds / usual.costs[work].seconds
        measured = f"{cost.seconds:.1f} s, {cost.megabytes:.0f} MB; {growth:.1f}× a tenth's"
        yield Finding(f"{work}, {run.investors:,}", measured, "12×", growth <= _MOST_GROWTH)
    yield from _pages(usual, run)


def keying_beside(run: Run, rounds: int) -> Iterator[Finding]:
    """Key in another offering, while the pages and papers of this published one are made."""

    def browse() -> None:
        for who, url in (*pages.AFTER, *(page for page in pages.BEFORE if "?" in page[1])):
            run.people[who].get(url)
            time.sleep(0.5)

    jobs: dict[str, Callable[[], object]] = {
        "pages are opened": browse,
        "results are exported": partial(run.fetch, f"{SALE}/exports/results.xlsx"),
        "minutes are drawn": partial(run.fetch, f"{SALE}/minutes.pdf"),
        "letters are printed": partial(run.print_papers, "letters", run.investors // 5),
    }
    other = sales.open_for_registration()
    run.enrol(other, 6000)
    keying = run.keying(other)
    calm = keying.paced(rounds)
    for what, job in jobs.items():
        working = gevent.spawn(job)
        busy = keying.paced(60, until=working.ready)
        working.get()
        measured = f"p95 {busy:.0f} ms, against {calm:.0f} ms"
        yield Finding(f"Keying while {what}, {run.investors:,}", measured, "2×", busy <= 2 * calm)


def _pages(usual: Run, large: Run) -> Iterator[Finding]:
    pairs = {url: (usual.pages[url], cost) for url, cost in large.pages.items()}
    more = [url for url, (a, b) in pairs.items() if b.queries > a.queries]
    yield Finding("Pages that make more queries", ", ".join(more) or "none", "none", not more)
    growth = {url: b.milliseconds / a.milliseconds for url, (a, b) in pairs.items()}
    worst = max(growth, key=growth.__getitem__)
    measured = f"{growth[worst]:.1f}× at most, for {_named(worst)}"
    work = f"Pages, {large.investors:,} against {usual.investors:,}"
    yield Finding(work, measured, "12×", growth[worst] <= _MOST_GROWTH)


def slowest_page(run: Run) -> Finding:
    url = max(run.pages, key=lambda each: run.pages[each].milliseconds)
    took = run.pages[url].milliseconds
    work = f"The slowest page, {run.investors:,}"
    return Finding(work, f"{took:.0f} ms, for {_named(url)}", "1 s", took <= 1000)


def _named(url: str) -> str:
    return f"`{url.replace(SALE, '…')}`"
