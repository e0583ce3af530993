"""Ten times the investors: what it costs, and whether others wait for it."""

import time
from collections.abc import Callable, Iterator
from functools import partial

import gevent

from benchmarks import pages, sales
from benchmarks.measuring import Finding, within
from benchmarks.run import SALE, Run

_MOST_MEGABYTES = 600


def the_large_sale(run: Run, usual: Run, rounds: int) -> Iterator[Finding]:
    run.register()
    sales.open_session(run.sale)
    run.compute()()
    run.look_at(pages.AFTER)
    yield from _keying_beside(run, usual.investors, rounds)
    run.verify()
    for work, cost in run.costs.items():
        seconds = 30 if work == "verify" else 0
        yield within(f"{work}, {run.investors:,}", cost, seconds, _MOST_MEGABYTES)
    growth = max(cost.seconds / usual.costs[work].seconds for work, cost in run.costs.items())
    work = f"Their times, against {usual.investors:,}"
    yield Finding(work, f"{growth:.1f}× at most", "12×", growth <= 12)
    yield from _pages(usual, run)


def _keying_beside(run: Run, letters: int, rounds: int) -> Iterator[Finding]:
    """In another offering, whose import also makes every page add up its sums anew."""

    def browse() -> None:
        for who, url in (*pages.AFTER, *(page for page in pages.BEFORE if "?" in page[1])):
            run.people[who].get(url)
            time.sleep(0.5)

    jobs: dict[str, Callable[[], object]] = {
        "pages are first opened": browse,
        "results are exported": run.export,
        "minutes are drawn": partial(run.fetch, f"{SALE}/minutes.pdf"),
        "letters are printed": partial(run.print_papers, "letters", letters),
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
    slow = [b.first for a, b in pairs.values() if b.first > 2 * a.first]
    measured = (
        f"{len(pairs) - len(slow)} of {len(pairs)}; the slowest {max(slow, default=0) / 1000:.1f} s"
    )
    yield Finding("Pages within 2×, first after a bulk act", measured, "all", not slow)
    times = {url: (a.after_an_act, b.after_an_act) for url, (a, b) in pairs.items()}
    slower = {url: (a, b) for url, (a, b) in times.items() if b > 2 * a}
    measured = f"{len(pairs) - len(slower)} of {len(pairs)}"
    yield Finding("Pages within 2×, just after any other act", measured, "all", not slower)
    for url, (a, b) in slower.items():
        name = url.replace(SALE, "…")
        yield Finding(f"`{name}`", f"{b:,.0f} ms against {a:,.0f} ms", "2×", False)
