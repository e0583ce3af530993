"""One sale from import to verification on a real server, measured on the way."""

import sys
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import cached_property

from flask import Flask

from benchmarks import pages, sales
from benchmarks.clients import Client
from benchmarks.measuring import Cost, cost_of_process, timed, watching
from benchmarks.servers import Server, environment, scratch, serving
from benchmarks.traffic import Keying
from webapp.app import create_app
from webapp.demo import cast
from webapp.demo.play import Rehearsal
from webapp.settings import Settings
from webapp.store.bank import BankLine, LineState
from webapp.store.base import count, db

SALE = "/staff/offerings/1"
_CHOOSING_A_FILE = 3  # seconds
_PEOPLE = ("organiser", "desk", "clerk1", "council", "cashier", "auditor")


class Run:
    def __init__(self, app: Flask, server: Server, investors: int, kind: type[Rehearsal]) -> None:
        self.app, self.server, self.investors = app, server, investors
        self.settings: Settings = app.config["SETTINGS"]
        self.people = {name: self.signed_in(name) for name in _PEOPLE} | {"": Client(server)}
        self.sale = sales.open_for_registration(kind)
        self.costs: dict[str, Cost] = {}
        self.pages: dict[str, pages.PageCost] = {}

    def signed_in(self, username: str) -> Client:
        return Client(self.server).sign_in(username, cast.password())

    def load(self, who: str, sale: Rehearsal, kind: str, file: bytes) -> Cost:
        """Open the form and choose a file. Then time uploading, previewing and confirming it."""
        person, url = self.people[who], f"/staff/offerings/{sale.offering.id}/import/{kind}"
        db.session.rollback()
        person.get(url)
        time.sleep(_CHOOSING_A_FILE)
        with watching(self.server.pid) as cost:
            preview = person.finish(person.upload(url, file)).location
            person.finish(person.post(f"{preview}/confirm"))
        return cost

    def enrol(self, sale: Rehearsal, workbook: bytes) -> Cost:
        """Load a registration list; then issue its slips."""
        cost = self.load("desk", sale, "registrations", workbook)
        self.people["desk"].post(f"/staff/offerings/{sale.offering.id}/slips")
        return cost

    def match_statement(self) -> Cost:
        cost = self.load("cashier", self.sale, "statement", sales.statement(self.sale))
        if count(BankLine, BankLine.state == LineState.MATCHED) != self.investors:
            raise RuntimeError("not every line was matched")
        return cost

    def register(self, workbook: bytes) -> None:
        self.costs["Import"] = self.enrol(self.sale, workbook)
        self.costs["Statement"] = self.match_statement()
        self.look_at(pages.BEFORE)

    def as_investor(self, client: Client) -> Client:
        """Give a browser the key that `sales.give_keys` gives to everybody."""
        client.cookies["homphieu"] = self._investors_cookie
        return client

    @cached_property
    def _investors_cookie(self) -> str:
        cookies = self.app.session_interface.get_signing_serializer(self.app)  # type: ignore[attr-defined]
        return cookies.dumps({"keys": [sales.KEY]})

    def keying(self, sale: Rehearsal) -> Keying:
        papers = iter(sales.open_session(sale))
        return Keying([self.signed_in(name) for name in sales.CLERKS], sale.offering.id, papers)

    def compute(self) -> Callable[[], object]:
        """Return what publishes the result. Both count towards its cost."""
        sales.key_the_rest(self.sale)
        self.look_at(pages.DURING)
        council, review = self.people["council"], f"{SALE}/session/review"
        with watching(self.server.pid) as self.costs["Result"]:
            council.finish(council.post(f"{SALE}/session/compute"))
            sure = {"reviewed": council.find(review, r'name="reviewed" value="(\w+)'), "sure": "y"}

        def publish() -> None:
            self.costs["Result"].seconds += timed(lambda: council.post(review, sure))

        return publish

    def print_papers(self, path: str, last_code: int) -> tuple[Cost, float]:
        """Also return the seconds until the first file could be fetched."""
        desk, began = self.people["desk"], time.perf_counter()
        with watching(self.server.pid, "webapp.worker") as cost:
            job = desk.post(f"{SALE}/{path}", {"last_code": last_code, "per_file": 500})
            desk.finish(job, until=b".pdf")
            first = time.perf_counter() - began
            desk.finish(job)
        return cost, first

    def fetch(self, url: str, only: str = "") -> Cost:
        council = self.people["council"]
        with watching(self.server.pid, only) as cost:
            council.finish(council.get(url))
        return cost

    def export(self) -> None:
        self.costs["Export"] = self.fetch(f"{SALE}/exports/results.xlsx")

    def verify(self) -> None:
        command = sys.executable, "-m", "webapp", "verify"
        self.costs["verify"] = cost_of_process(*command, env=environment(self.settings))

    def look_at(self, which: list[tuple[str, str]]) -> None:
        for who, url in which:
            self.pages[url] = pages.measure(self.app, self.people[who], url)


@contextmanager
def site_with(investors: int, postgres: bool, kind: type[Rehearsal] = Rehearsal) -> Iterator[Run]:
    with scratch(postgres) as settings, (app := create_app(settings)).app_context():
        sales.hire()
        with serving(settings) as server:
            yield Run(app, server, investors, kind)
