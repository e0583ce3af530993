"""The time and the queries of each page, and the weight of a first visit."""

import gzip
import re
from collections.abc import Mapping
from contextvars import Context
from functools import partial
from statistics import median
from typing import NamedTuple

import sqlalchemy as sa
from flask import Flask

from benchmarks.baselines import sql_pass
from benchmarks.clients import Client
from benchmarks.measuring import Finding, timed
from webapp.store.base import db

_STAFF = "/staff/offerings/1"
# By stage: who looks, and at what.
BEFORE = [
    ("", "/"),
    ("", "/offerings/1"),
    ("", "/offerings/1/register"),
    ("organiser", "/staff/"),
    ("organiser", _STAFF),
    ("desk", f"{_STAFF}/investors"),
    ("desk", f"{_STAFF}/investors?q=000000000777"),
    ("desk", f"{_STAFF}/investors?q=777"),
    ("desk", f"{_STAFF}/investors?q=nguyen+van+duc"),
    ("desk", f"{_STAFF}/investors?q=nobody"),
    ("desk", f"{_STAFF}/investors?show=applications"),
    ("desk", f"{_STAFF}/investors?show=short"),
    ("desk", f"{_STAFF}/investors?show=no_slip"),
    ("desk", f"{_STAFF}/investors?show=no_envelope"),
    ("desk", "/staff/investors/777"),
    ("desk", f"{_STAFF}/envelopes"),
    ("council", f"{_STAFF}/session"),
]
DURING = [
    ("", "/offerings/1/live"),
    ("clerk1", f"{_STAFF}/entry"),
    ("council", f"{_STAFF}/session?"),
    ("council", f"{_STAFF}/session/slips"),
    ("auditor", "/staff/journal"),
]
AFTER = [
    ("", "/offerings/1/result"),
    ("organiser", "/staff/?"),
    ("council", f"{_STAFF}/result"),
    ("cashier", f"{_STAFF}/money"),
    ("cashier", f"{_STAFF}/ledger"),
    ("cashier", f"{_STAFF}/statements"),
    ("cashier", f"{_STAFF}/refunds"),
    ("cashier", f"{_STAFF}/investors?show=owing"),
    ("cashier", f"{_STAFF}/hand-over"),
    ("cashier", "/staff/accounts/1"),
    ("cashier", f"{_STAFF}/close"),
]


class PageCost(NamedTuple):
    first: float  # seconds
    usual: float
    floor: float
    queries: int


def measure(app: Flask, person: Client, url: str) -> PageCost:
    """Time three requests, each beside a plain pass. Queries are counted in this process."""
    ours, floors = zip(
        *((timed(lambda: person.get(url)), sql_pass()) for _ in range(3)), strict=True
    )
    return PageCost(ours[0], median(ours), median(floors), _queries(app, person, url))


def _queries(app: Flask, person: Client, url: str) -> int:
    statements: list[object] = []

    def note(*arguments: object) -> None:
        statements.append(arguments)

    client = app.test_client()
    for name, value in person.cookies.items():
        client.set_cookie(name, value)
    view = partial(Context().run, client.get, url, headers={"X-Unattended": "1", **person.headers})
    view()
    sa.event.listen(db.engine, "before_cursor_execute", note)
    view()
    sa.event.remove(db.engine, "before_cursor_execute", note)
    return len(statements)


def first_visit(work: str, client: Client, url: str, kilobytes: int) -> Finding:
    """Weigh a page, all that it links to, and every font of its stylesheet."""
    page = client.get(url).body
    files = [client.get(it).body for it in set(re.findall(r'"(/static/[^"]+)"', page.decode()))]
    texts = b"".join(gzip.decompress(file) for file in files if file.startswith(b"\x1f\x8b"))
    fonts = [
        client.get(f"/static/{it}").body
        for it in re.findall(r'url\("(vendor[^"]+)', texts.decode())
    ]
    size = sum(map(len, [page, *files, *fonts])) / 1000
    return Finding(f"{work}, first visit", f"{size:.0f} KB", f"{kilobytes} KB", size < kilobytes)


def slowest(costs: Mapping[str, PageCost]) -> Finding:
    times = {url: max(it.first, it.usual) / it.floor for url, it in costs.items()}
    url = max(times, key=times.__getitem__)
    measured = f"{times[url]:.0f}× {costs[url].floor * 1000:.0f} ms, for {named(url)}"
    return Finding("The slowest staff page", measured, "50×", times[url] <= 50)


def named(url: str) -> str:
    return f"`{url.replace(_STAFF, '…')}`"
