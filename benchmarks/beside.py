"""Whether clerks wait for the pages and papers of another sale."""

import time
from collections.abc import Callable, Iterator
from functools import partial

import gevent

from benchmarks import pages, sales
from benchmarks.measuring import Finding
from benchmarks.run import SALE, Run
from webapp.demo.play import Rehearsal


def keying_beside(run: Run, rounds: int) -> Iterator[Finding]:
    """Key in another offering, while the pages and papers of this published one are made."""

    def browse() -> None:
        for who, url in (*pages.AFTER, *(page for page in pages.BEFORE if "?" in page[1])):
            run.people[who].get(url)
            time.sleep(0.5)

    jobs: dict[str, Callable[[], object]] = {
        "pages": browse,
        "an export": partial(run.fetch, f"{SALE}/exports/results.xlsx"),
        "the minutes": partial(run.fetch, f"{SALE}/minutes.pdf"),
        "letters": partial(run.print_papers, "letters", run.investors // 5),
    }
    other = sales.open_for_registration(Rehearsal)
    run.enrol(other, sales.registration_list(6000))
    keying = run.keying(other)
    calm = keying.paced(rounds)
    for what, job in jobs.items():
        working = gevent.spawn(_for_a_while, job, seconds=2 * rounds)
        busy = keying.paced(60, until=working.ready)
        working.get()
        measured = f"{busy / calm:.1f}× {calm:.0f} ms"
        yield Finding(f"A saved slip, beside {what}", measured, "2×", busy <= 2 * calm)


def _for_a_while(job: Callable[[], object], seconds: float) -> None:
    """Repeat a short job, so that its p95 rests on as many saves as the floor's."""
    until = time.monotonic() + seconds
    while time.monotonic() < until:
        job()
