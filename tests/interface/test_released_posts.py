"""Programs that post only the fields of a released commit still get through whole sales.

Each goes by routes and by the tables, reads no form, and so can be run against its own release.
"""

import sqlite3
from contextlib import closing
from functools import cache

import pytest

from tests.support.people import ACCOUNT, applicant, next_working_day
from tests.support.servers import Remote
from webapp.demo import cast

WHY = "Theo biên bản."
PAPERS = ["application", "identity"]
PERSON = {"kind": "individual", "origin": "domestic"}
TERMS = {
    **{"shares_offered": 1500, "lot_size": 1, "reserve_price": 35_000, "par_value": 10_000},
    **{"least_lots": 100, "most_lots": 1500, "deposit_percent": 10, "admission": "anyone"},
    **{"price_step": 100, "price_step_from": "reserve", "quantity_step": 100, "rounding_unit": 1},
    **{"max_price_levels": 1, "short_slip": "partial", "quorum": "investors"},
}
ATTENDING = {"for_organiser": "", "for_owner": "Hồ Thị Vốn (giả định)", "for_company": ""}
# The fields that each release's forms had beyond the first's, by the end of the path.
RELEASES = {
    "bf5a7df": {},
    "6d6ecb0": {
        "offerings/new": {"seller": "owner", "goods": "shares"},
        "details": {"seller": "owner"},
        "terms": {
            "goods": "shares",
            "parcel": "shares",
            "desks": "all",
            "handing_in": "hand_or_post",
            "after_unsold": "thirty_percent",
        },
        "register": {"securities_firm": "", "is_second": "y"},
        "walk-in": {"means": "cash", "deposit": "", "former_id": ""},
        "accept": {"seen": [*PAPERS, "voucher"]},
        "money": {"is_right": "y"},
        "envelope": {"despite": "y"},
        "boxes/new": {"witness": "Lê Văn Chứng (giả định)"},
        "open": ATTENDING | {"of_seals": "Lê Văn Chứng (giả định)", "on_seals": ""},
        "not-held": ATTENDING,
    },
}


class Program:
    def __init__(self, server, database, release):
        self.database, self.release = database, release
        self.staff = cache(lambda name: Remote(server, name, cast.password()))

    def post(self, who, path, **fields):
        for end, more in RELEASES[self.release].items():
            fields |= more if path.endswith(f"/{end}") else {}
        answer = self.staff(who).post(path, **fields)
        assert answer.ok and 'class="banner bad" role="status"' not in answer.text, (
            path,
            answer.text,
        )

    def read(self, query):
        with closing(sqlite3.connect(self.database)) as connection:
            return [row[0] if len(row) == 1 else row for row in connection.execute(query)]

    def last(self, table, column="id"):
        return self.read(f"SELECT {column} FROM {table} ORDER BY rowid DESC LIMIT 1")[0]

    def announce(self):
        session = next_working_day(40)
        names = {"company": "Công ty Ví Dụ", "owner": "Chủ sở hữu Ví Dụ"}
        self.post(
            "organiser",
            "/staff/offerings/new",
            method="public",
            session=f"{session:%d/%m/%Y} 09:00",
            rehearsal="y",
            **names,
        )
        self.id = self.last("offerings")
        self.url = f"/staff/offerings/{self.id}"
        self.post(
            "organiser", f"{self.url}/details", venue="Hội trường", agent_ids=1, **names, **ACCOUNT
        )
        self.post("organiser", f"{self.url}/terms", **TERMS)
        self.post("organiser", f"{self.url}/announce")
        self.reach("registration_opens")

    def reach(self, step):
        self.post("organiser", f"{self.url}/clock/{step}")

    def register(self, person, deposit=3_500_000):
        self.post("desk", f"{self.url}/walk-in", **PERSON | person)
        investor = f"/staff/investors/{self.last('registrations')}"
        self.post("desk", f"{investor}/accept", seen=PAPERS)
        self.post("cashier", f"{investor}/money", amount=deposit, means="cash", taken_by="own")
        self.post("desk", f"{investor}/slip")
        return investor, self.last("slips"), self.last("slips", "serial")

    def publish(self):
        self.post("council", f"{self.url}/session/compute")
        reviewed = self.last("results", "record_sha256")
        self.post("council", f"{self.url}/session/review", reviewed=reviewed, sure="y")

    def refund(self):
        self.post("cashier", f"{self.url}/refunds")
        self.post("cashier", f"/staff/refund-batches/{self.last('refund_batches')}/paid")

    def hand_in(self, investors):
        """The organiser's desk signs for every envelope. It uses one seal number twice."""
        self.post("desk", f"{investors[0][0]}/new-slip", kind="lost_slip")
        for _, slip, _ in investors:
            self.post("desk", f"/staff/slips/{slip}/envelope", channel="hand")
        for agent in ("", 1):
            self.post("desk", f"{self.url}/boxes/new", seal="7", agent_id=agent)
        for box, named in zip(self.read("SELECT id FROM boxes")[-2:], ("1 2 3", "4"), strict=True):
            self.post(
                "council", f"/staff/boxes/{box}/receive", seal="7", listing="found", named=named
            )

    def sell(self):
        self.announce()
        for _ in range(2):  # the same person twice, from one browser
            self.post("auditor", f"/offerings/{self.id}/register", **PERSON | applicant(9))
        self.post("desk", f"{self.url}/walk-in", **PERSON | applicant(9))
        investors = [
            self.register(applicant(1)),
            self.register(applicant(2, name="Nguy?n V?n M?u")),
            self.register(applicant(3), deposit=17_500_000),
            self.register(applicant(4, agent_id=1)),
        ]
        self.hand_in(investors)
        self.reach("session")
        self.post("council", f"{self.url}/session/open", attendees="Chủ tịch (giả định)")
        # A program of the second release rules singly on a slip that looks miskeyed.
        low = 3_600 if self.release == "bf5a7df" else 36_050
        for (_, _, serial), price in zip(investors, (40_000, 38_000, low, 36_050), strict=True):
            for clerk in ("clerk1", "clerk2"):
                self.post(
                    clerk,
                    f"{self.url}/entry",
                    serial=serial,
                    **{"price-0": price, "quantity-0": 1000},
                )
        flagged = [slip for _, slip, _ in investors[2:]]
        self.post("council", f"{self.url}/session/uphold", slips=flagged, reason=WHY)
        self.publish()
        self.settle(investors)

    def settle(self, investors):
        self.reach("payment_opens")
        for (investor, _, _), due in zip(investors, (36_500_000, 17_250_000), strict=False):
            self.post("cashier", f"{investor}/money", amount=due, means="transfer")
        self.refund()
        self.post("cashier", f"/staff/refunds/{self.last('refunds')}/returned", reason=WHY)
        self.reach("payment_closes")
        self.post(
            "cashier", f"{self.url}/close", previewed_at=self.last("journal", "number"), sure="y"
        )
        self.refund()
        self.post("cashier", f"{self.url}/transfer", movement="to_owner", amount=66_000_000)

    def sell_to_nobody(self):
        self.announce()
        self.register(applicant(1))
        self.reach("session")
        self.post("council", f"{self.url}/session/not-held", attendees="Chủ tịch (giả định)")
        self.publish()

    def check(self):
        self.sell()
        here = f"WHERE offering_id = {self.id}"
        assert self.read(f"SELECT shares FROM final_accounts {here} AND shares > 0") == [1000, 500]
        assert set(self.read(f"SELECT held FROM registrations {here}")) == {0}
        self.sell_to_nobody()
        assert self.last("offerings", "failure") == "too_few_investors"


@pytest.mark.parametrize("release", RELEASES)
def test_posts_with_only_the_released_fields_get_through(
    sqlite_store, on_sqlite, start_server, release
):
    Program(start_server("serve", on_sqlite), on_sqlite.sqlite_file, release).check()
