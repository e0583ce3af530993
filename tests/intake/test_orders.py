"""Orders at a fixed price: acceptance by the bank's line, agents' daily lists, and limits."""

from dataclasses import replace
from datetime import timedelta

import pytest

from tests.support.sales import (
    applicant,
    application,
    carry_out,
    pay,
    refused,
    registration_of,
    upload,
)
from tests.support.subscriptions import A_BANK, bank_shows, subscription
from webapp.actions import uploads
from webapp.actions.acts import INVESTOR
from webapp.actions.intake import acceptance, groups, requests
from webapp.actions.offering import agents
from webapp.demo import cast
from webapp.documents.session.explanation import price_lines
from webapp.imports.layouts import Kind
from webapp.rules.figures import summarise
from webapp.rules.particulars import Evidence
from webapp.rules.record import Investor, Record
from webapp.rules.recount import recount
from webapp.rules.registrations import Status
from webapp.rules.timetable import Step
from webapp.store.base import every
from webapp.store.queries.intake.groups import groups_over_the_limit
from webapp.store.queries.intake.investor_status import InvestorStatus
from webapp.store.queries.intake.queues import Queue, queue_lengths
from webapp.store.registrations import Registration

pytestmark = pytest.mark.usefixtures("store")


def test_the_banks_line_accepts_only_a_domestic_individuals_own_online_order_in_full():
    sale = subscription()
    plain, short, typed = (applicant(sale, number, 100) for number in (1, 2, 3))
    for_the_desk = [
        applicant(sale, 4, 100, organisation=True),
        applicant(sale, 5, 100, by=sale.desk),
        applicant(sale, 6, 100, proxy="Lê Văn Thử", proxy_id="001090012345"),
        applicant(sale, 7, 100),
    ]
    applicant(sale, 7, 200)
    pay(sale, typed, 100_000)
    bank_shows(sale, (short, 99_999), (plain, 100_000), *((it, 100_000) for it in for_the_desk))
    assert every(Registration.of(sale.offering).filter_by(status=Status.ACCEPTED)) == [plain]
    assert all(each.deposit_paid for each in for_the_desk)
    bank_shows(sale, (short, 1))
    assert [(each.code, each.eligible) for each in (plain, short)] == [(1, True), (2, True)]


def test_without_the_term_the_desk_decides():
    sale = subscription(accepts_paid_orders=False)
    bank_shows(sale, (order := applicant(sale, 1, 100), 100_000))
    assert (order.status, order.deposit_paid) == (Status.APPLIED, 100_000)


def send_list(sale, rows, header="Họ và tên,Số CCCD,Số lượng đăng ký,Tiền đặt cọc"):
    lines = [
        ",".join(map(str, [(who := cast.investor(number)).name, who.id_number, *figures]))
        for number, *figures in rows
    ]
    kept = upload(sale, Kind.REGISTRATIONS, [header, *lines], agent_id=sale.agent_id)
    return kept, uploads.examine(kept)[0]


def test_of_a_whole_list_only_the_differences_count_however_many_and_a_missing_row_stands():
    sale, numbers = subscription(with_agent=True), range(1, 1104)
    carry_out(sale.desk, *send_list(sale, [(n, 100, 100_000) for n in numbers]))
    second = [(2, 100, 100_000), (3, 300, 100_000), *((n, 200, 200_000) for n in numbers[3:])]
    kept, plan = send_list(sale, second)
    assert (len(plan.added), len(plan.changed), plan.unchanged) == (0, 1101, 1)
    assert cast.investor(1).id_number in str(plan.warnings[0])
    carry_out(sale.desk, kept, plan)
    orders = every(Registration.of(sale.offering).order_by(Registration.code))
    assert all(each.eligible for each in orders)
    assert [(it.lots, it.asked_lots) for it in orders[:4]] == [
        (100, None),
        (100, None),
        (100, 300),
        (200, None),
    ]
    assert send_list(sale, second)[1].changed == []


def test_an_agents_own_closing_time_binds_its_investors_and_not_its_list():
    sale = subscription(with_agent=True)
    closes = sale.offering.now() + timedelta(hours=1)
    agents.close_earlier(sale.organiser, sale.offering, cast.the_agent(), closes, "Đóng sớm.")
    sale.reach_time(closes)
    with refused("This agent stopped taking orders"):
        applicant(sale, 1, 100, agent_id=sale.agent_id)
    applicant(sale, 1, 100)
    assert carry_out(sale.desk, *send_list(sale, [(2, 100, 100_000)]))


def test_limits_count_the_declared_holdings_in_forms_amendments_and_lists():
    sale = subscription(with_agent=True, **A_BANK)
    with refused("this makes 801 shares. The limit is 800."):
        applicant(sale, 1, 700, holding=101)
    with refused("With related persons this makes 1.501"):
        applicant(sale, 1, 700, holding=100, related_holding=701)
    order = applicant(sale, 1, 700, holding=100)
    applicant(sale, 2, 1000, holding=500, organisation=True)
    with refused("The limit is 800."):
        requests.ask_to_amend(sale.desk, order, application(1, 800, holding=100))
    header = "Họ và tên,Số CCCD,Số lượng đăng ký,Đang sở hữu"
    _, plan = send_list(sale, [(3, 800, 0), (4, 800, 1)], header)
    assert [each.row for each in plan.problems] == [3]


def test_a_linked_group_counts_across_desks_and_may_shrink_but_not_grow():
    sale = subscription(700, 700, 300, with_agent=True, **A_BANK)
    sale.register()
    first, second, third = (registration_of(sale, code) for code in (1, 2, 3))
    groups.relate(sale.desk, first, second)
    assert groups_over_the_limit(sale.offering) == []
    with refused("Your role does not allow this"):
        groups.relate(cast.playing("agent"), third, first)
    groups.relate(sale.desk, third, second)
    assert groups_over_the_limit(sale.offering) == [([first, second, third], 1700)]
    with refused("would pass the limit of 1.500"):
        requests.ask_to_amend(sale.desk, first, application(1, 800))
    assert send_list(sale, [(3, 400, 400_000)])[1].problems
    requests.grant(sale.desk, requests.ask_to_amend(sale.desk, first, application(1, 600)))
    groups.relate(sale.desk, third, None)
    assert groups_over_the_limit(sale.offering) == []


def test_an_order_that_is_amended_down_to_what_the_bank_has_shown_is_accepted():
    sale = subscription()
    bank_shows(sale, (order := applicant(sale, 1, 200), 100_000))
    requests.ask_to_amend(INVESTOR, order, application(1, 100))
    assert order.eligible


def test_an_application_that_takes_its_group_over_the_limit_is_accepted_by_nobody():
    sale = subscription(700, 700, **A_BANK)
    sale.register()
    late = applicant(sale, 3, 300)
    for other in (registration_of(sale, 2), late):
        groups.relate(sale.desk, other, registration_of(sale, 1))
    bank_shows(sale, (late, 300_000))
    assert late.status is Status.APPLIED
    with refused("would pass the limit of 1.500"):
        acceptance.accept(sale.desk, late, list(Evidence))


def test_an_unpaid_online_order_waits_for_the_bank_and_not_for_the_desk():
    sale = subscription()
    order = applicant(sale, 1, 100)
    applicant(sale, 2, 100, organisation=True)
    applicant(sale, 3, 100, by=sale.desk)
    assert queue_lengths(sale.offering, None)[Queue.APPLICATIONS] == 2
    sale.reach(Step.REGISTRATION_CLOSES)
    assert queue_lengths(sale.offering, None)[Queue.APPLICATIONS] == 3
    assert "counts once the bank shows it" in str(InvestorStatus(order).position.advice.what)


@pytest.mark.parametrize(("cap", "ratios"), [(None, ["50%"]), (100, ["10%", "90%"])])
def test_a_foreign_cap_that_binds_gives_two_ratios(cap, ratios):
    terms = replace(subscription().offering.terms, shares_offered=1000, foreign_cap=cap)
    deposit = terms.deposit_for(1000)
    record = Record(terms, [Investor(n, 1000, deposit, foreign=n == 1) for n in (1, 2)])
    figures = summarise(record, recount(record), ())
    assert [value for _, value in price_lines(terms, figures)] == ratios
