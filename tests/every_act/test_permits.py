import pytest

from tests.support.sales import (
    DEPOSIT,
    applicant,
    bidder,
    everything_stored,
    pay,
    refused,
    registering,
    three_bids,
)
from webapp.actions.acts import INVESTOR, Actor, acted
from webapp.actions.intake import acceptance, slips
from webapp.actions.money import books, closing, corrections, refunds, transfers
from webapp.actions.offering import notices
from webapp.actions.permits import Act
from webapp.actions.session import opening
from webapp.demo.cast import playing
from webapp.rules.money.movements import Means, Movement
from webapp.rules.roles import Role
from webapp.store import journal
from webapp.store.base import db
from webapp.store.journal import JournalEntry
from webapp.store.transactions import transaction


def acts_of(role):
    return {act for act in Act if Actor(frozenset({role})).holds_role_for(act)}


@pytest.mark.parametrize(
    ("role", "acts"),
    [
        (Role.AUDITOR, {Act.SIGN_IN, Act.SECURE_ACCOUNT}),
        (Role.CLERK, {Act.SIGN_IN, Act.SECURE_ACCOUNT, Act.KEY, Act.REFER}),
        (
            Role.INVESTOR,
            {
                Act.APPLY,
                Act.REQUEST,
                Act.WITHDRAW_REQUEST,
                Act.SUBMIT_DOSSIER,
                Act.SUPPLEMENT,
                Act.BID_ONLINE,
            },
        ),
    ],
)
def test_a_role_can_do_its_own_work_and_no_more(role, acts):
    assert acts_of(role) == acts


def test_only_clerks_type_prices_and_only_the_council_decides_the_result():
    assert Act.KEY.roles == {Role.CLERK}
    assert Act.RULE.roles == Act.COMPUTE.roles == Act.PUBLISH.roles == {Role.COUNCIL}


def test_an_act_is_refused_to_the_wrong_role_and_at_the_wrong_stage(sqlite_store):
    sale = registering()
    for actor in (INVESTOR, playing("admin"), sale.desk):
        with refused("Your role does not allow"):
            notices.call_off(actor, sale.offering, "Hủy.")
    with refused("not possible at the stage “Announced”"):
        opening.open_session(sale.council, sale.offering, "")


def test_an_agent_reaches_only_its_own_investors(sqlite_store):
    sale, agent = registering(with_agent=True), playing("agent")
    own, other = applicant(sale, 1, by=agent), applicant(sale, 2)
    assert own.agent_id == sale.agent_id
    books.take_money(agent, own, DEPOSIT, Means.CASH)
    with refused("Your role does not allow"):
        books.take_money(agent, other, DEPOSIT, Means.CASH)
    with refused("Your role does not allow"):
        corrections.reverse(agent, pay(sale, other, DEPOSIT), "Nhầm.")


def test_an_agents_batch_acts_leave_other_desks_alone(sqlite_store):
    sale, agent = registering(with_agent=True), playing("agent")
    direct = bidder(sale, 1)
    notices.call_off(sale.organiser, sale.offering, "Hủy.")
    with refused("nothing to refund"):
        refunds.make_batch(agent, sale.offering, None)
    assert direct.held == DEPOSIT


def test_an_agent_has_no_part_in_an_offering_that_does_not_name_it(sqlite_store):
    with refused("Your role does not allow"):
        slips.issue_all(playing("agent"), registering().offering)


def test_an_agents_cashier_neither_closes_payments_nor_records_transfers(sqlite_store):
    sale, agent = three_bids("published", with_agent=True), playing("agent")
    with refused("Your role does not allow"):
        closing.close_payments(agent, sale.offering, journal.head().number)
    with refused("Your role does not allow"):
        transfers.transfer(agent, sale.offering, Movement.FROM_AGENT, 1, sale.agent_id)


def test_an_act_is_journalled_with_who_what_and_why(store):
    sale = registering()
    registration = applicant(sale, 1)
    acceptance.reject(sale.desk, registration, "Thiếu giấy tờ.")
    entry = db.session.get_one(JournalEntry, journal.head().number)
    assert (entry.act, entry.staff.username) == (Act.REJECT, "desk")
    assert (entry.subject, entry.reason.text) == (registration.reference, "Thiếu giấy tờ.")


def test_acts_done_as_one_leave_nothing_and_tell_nobody_if_one_is_refused(store):
    sale, heard = registering(), []
    before = everything_stored()
    with acted.connected_to(heard.append), refused("Only an accepted"), transaction():
        slips.issue_slip(sale.desk, applicant(sale, 1))
    assert everything_stored() == before
    assert heard == []
