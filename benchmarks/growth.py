"""Ten times the investors: what each bulk step and page then costs."""

from collections.abc import Iterator

from benchmarks import pages, sales
from benchmarks.measuring import Finding, Scale
from benchmarks.run import Run, site_with

_MOST_GROWTH, _MOST_MEGABYTES = 12, 1000


def growth(scale: Scale, postgres: bool) -> Iterator[Finding]:
    usual, large = (_bulk_steps(scale.investors * times, postgres) for times in (1, 10))
    for work, cost in large.costs.items():
        times = cost.seconds / usual.costs[work].seconds
        is_met = times <= _MOST_GROWTH and cost.megabytes <= _MOST_MEGABYTES
        yield Finding(f"{work}, {large.investors:,}", f"{times:.1f}×; {cost}", "12×, 1 GB", is_met)
    pairs = {url: (usual.pages[url], cost) for url, cost in large.pages.items()}
    more = [pages.named(url) for url, (a, b) in pairs.items() if b.queries > a.queries]
    yield Finding("Pages that then make more queries", ", ".join(more) or "none", "none", not more)
    growths = {url: b.usual / a.usual for url, (a, b) in pairs.items()}
    worst = max(growths, key=growths.__getitem__)
    measured = f"{growths[worst]:.1f}×, for {pages.named(worst)}"
    yield Finding("The page that grows most", measured, "12×", growths[worst] <= _MOST_GROWTH)


def _bulk_steps(investors: int, postgres: bool) -> Run:
    with site_with(investors, postgres) as run:
        run.register(sales.registration_list(investors))
        sales.open_session(run.sale)
        run.compute()()
        run.look_at(pages.AFTER)
        run.export()
        run.verify()
    return run
