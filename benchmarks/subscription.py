"""Online orders at a fixed price, from the bank's statement to a published allotment."""

from collections.abc import Iterator

from benchmarks import sales
from benchmarks.measuring import Finding, Scale, watching, within
from benchmarks.run import site_with
from webapp.actions.acts import perform
from webapp.actions.intake.registrations import Application
from webapp.actions.permits import Act
from webapp.demo import cast
from webapp.demo.play import Rehearsal
from webapp.rules.presets import PRESETS
from webapp.rules.record import Record
from webapp.rules.registrations import REFERENCE_DIGITS
from webapp.rules.terms import SaleKind
from webapp.rules.timetable import Step
from webapp.store.base import db
from webapp.store.bulk import insert_many, unused_codes
from webapp.store.parties import Party
from webapp.store.registrations import Registration
from webapp.store.results import published_result

TERMS = PRESETS[SaleKind.SUBSCRIPTION].terms


def _order_online(sale: Rehearsal, orders: int) -> None:
    offering, codes = sale.offering, range(1, orders + 1)
    wanted = [Application(cast.investor(code), sales.bidder(code).registered) for code in codes]
    with perform(Act.APPLY, sale.desk, offering):
        here = {"offering_id": offering.id}
        parties = insert_many(Party, [here | each.who.columns() for each in wanted])
        common = here | {"received_at": offering.now(), "is_online_order": True}
        references = unused_codes(Registration.reference, REFERENCE_DIGITS, orders)
        rows = zip(wanted, parties, references, strict=True)
        insert_many(
            Registration,
            [common | it.columns(TERMS) | {"party_id": n, "reference": ref} for it, n, ref in rows],
        )


def subscription(scale: Scale, postgres: bool) -> Iterator[Finding]:
    orders = scale.investors
    with site_with(orders, postgres) as run:
        sale = Rehearsal(Record(TERMS, []), "Công ty Cổ phần Ví Dụ", "Công ty Cổ phần Ví Dụ")
        sale.reach(Step.REGISTRATION_OPENS)
        _order_online(sale, orders)
        cost = run.load("cashier", sale, "statement", sales.statement(sale))
        sale.reach(Step.SESSION)
        council, url = run.people["council"], f"/staff/offerings/{sale.offering.id}/session"
        with watching(run.server.pid) as allotting:
            council.post(f"{url}/open", {"attendees": "Chủ tịch"})
            council.finish(council.post(f"{url}/compute"))
            reviewed = council.find(f"{url}/review", r'name="reviewed" value="(\w+)')
            council.post(f"{url}/review", {"reviewed": reviewed, "sure": "y"})
        db.session.rollback()
        if not (result := published_result(sale.offering)) or result.figures.valid_slips != orders:
            raise RuntimeError("not every order was allotted")
    cost.seconds += allotting.seconds
    cost.megabytes = max(cost.megabytes, allotting.megabytes)
    yield within("Online orders, from the statement to the allotment", cost, 60)
