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

    def repeat(job: Callable[..., object], *args: object) -> None:
        """Go on for as long as the floor is timed, so that both rest on as many saves."""
        until = time.monotonic() + 2 * rounds
        while time.monotonic() < until:
            job(*args)

    jobs: dict[str, Callable[[], object]] = {
        "pages": partial(repeat, browse),
        "an export": partial(repeat, run.fetch, f"{SALE}/exports/results.xlsx"),
        "the minutes": partial(run.fetch, f"{SALE}/minutes.pdf"),  # they are drawn only once
        "letters": partial(repeat, run.print_papers, "letters", run.investors // 5),
    }
    other = sales.open_for_registration(Rehearsal)
    run.enrol(other, sales.registration_list(6000))
    keying = run.keying(other)
    calm = keying.paced(rounds)
    for what, job in jobs.items():
        working = gevent.spawn(job)
        busy = keying.paced(60, until=working.ready)
        working.get()
        measured = f"{busy / calm:.1f}× {calm:.0f} ms"
        yield Finding(f"A saved slip, beside {what}", measured, "2×", busy <= 2 * calm)
