"""A paper for every investor, on one core and on all of them, and the minutes."""

import sys
from collections.abc import Iterator

from benchmarks import sales
from benchmarks.measuring import Finding, Scale, cost_of_process, on_one_core
from benchmarks.run import SALE, Run, site_with
from webapp.actions.intake.investor_keys import issue_key_sheets


def papers(scale: Scale, postgres: bool) -> Iterator[Finding]:
    with site_with(scale.investors, postgres) as run:
        run.enrol(run.sale, sales.registration_list(run.investors))
        yield _for_everybody(run, "slips", "slips/print")
        issue_key_sheets(run.sale.desk, run.sale.offering, range(1, run.investors + 1))
        yield _for_everybody(run, "key sheets", "key-sheets")
        sales.open_session(run.sale)
        run.compute()()
        yield _for_everybody(run, "letters", "letters")
        yield _minutes(run)


def _for_everybody(run: Run, what: str, path: str) -> Finding:
    cost, first = run.print_papers(path, run.investors)
    with on_one_core(run.server.pid):
        alone, _ = run.print_papers(path, run.investors)
    gain = alone.seconds / cost.seconds
    measured = f"{gain:.2f}× as fast; {cost}; the first file in {first:.1f} s"
    return Finding(
        f"All {what}, on two cores", measured, "1.7×, 300 MB", gain >= 1.7 and cost.megabytes <= 300
    )


def _minutes(run: Run) -> Finding:
    ours = run.fetch(f"{SALE}/minutes.pdf", only="webapp.worker")
    theirs = cost_of_process(sys.executable, "-m", "benchmarks.baselines", run.investors).seconds
    gain = theirs / ours.seconds
    measured = f"{gain:.1f}× as fast; {ours}"
    return Finding(
        "Minutes, against reportlab's tables",
        measured,
        "3×, 300 MB",
        gain >= 3 and ours.megabytes < 300,
    )
