"""The council's steps in a review, without pages."""

from datetime import timedelta

from webapp.actions.session import keying, reviews, rulings, versions
from webapp.demo.cast import playing
from webapp.rules.record import Line, Paper
from webapp.rules.slip_states import SlipState
from webapp.rules.timetable import Step
from webapp.store.queries.session.revision import work_out_revision
from webapp.store.reviews import Ending
from webapp.store.slips import RulingKind, live_slip


def review(sale):
    reviews.begin(sale.council, sale.offering, "Khiếu nại.")


def rekey(sale, registration, price, quantity=1000):
    slip = live_slip(registration)
    if slip.state is not SlipState.RECEIVED:
        rulings.rule(sale.council, slip, RulingKind.REOPEN, "Nhập lại.")
    for name in ("clerk1", "clerk2"):
        keying.key_slip(playing(name), sale.offering, slip.serial, Paper((Line(price, quantity),)))


def supersede(sale):
    offering = sale.offering
    pay_by = max(offering.now(), offering.timetable[Step.PAYMENT_CLOSES]) + timedelta(days=3)
    seen = work_out_revision(offering).counted.sha256
    versions.propose_version(sale.council, offering, seen, "Nhập sai giá.", pay_by)
    versions.confirm(playing("council2"), offering, Ending.SUPERSEDED)
