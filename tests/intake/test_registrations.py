import pytest

from tests.support.sales import (
    DEPOSIT,
    KEY,
    accept,
    applicant,
    bidder,
    pay,
    refused,
    registering,
)
from webapp.actions.acts import INVESTOR
from webapp.actions.intake import acceptance, investor_keys, requests, slips
from webapp.messages import Refused
from webapp.rules.particulars import Evidence
from webapp.rules.registrations import Status
from webapp.rules.timetable import Step
from webapp.store.base import every
from webapp.store.queries.intake.investor_status import InvestorStatus
from webapp.store.queries.intake.search import matching, registrations
from webapp.store.slips import live_slip


@pytest.fixture
def sale(sqlite_store):
    return registering()


def amend(sale, registration, asked):
    requests.grant(sale.desk, requests.ask_to_amend(INVESTOR, registration, asked))


def test_every_fault_of_an_application_is_given_at_once(sale):
    with pytest.raises(Refused) as refusal:
        applicant(sale, 1, lots=150, email="nobody", id_number="12345")
    assert set(refusal.value.reasons) == {"lots", "email", "id_number"}


def test_one_id_is_accepted_once_and_a_stranger_does_not_block_it(store):
    sale = registering(with_agent=True)
    stranger = applicant(sale, 1, id_number="000 000 000 001", agent_id=sale.agent_id)
    owner = accept(sale, applicant(sale, 1))
    with refused("already been accepted"):
        accept(sale, stranger)
    requests.grant(sale.desk, requests.ask_to_cancel(INVESTOR, owner, "Đổi ý."))
    assert accept(sale, stranger).code == 2


def test_codes_follow_acceptance_not_application(sale):
    first, second = applicant(sale, 1), applicant(sale, 2)
    assert (accept(sale, second).code, accept(sale, first).code) == (1, 2)


def test_the_desk_must_see_the_papers_that_this_investor_needs(sale):
    seen = [Evidence.APPLICATION, Evidence.IDENTITY, Evidence.TRADING_CODE]
    with refused("investment account"):
        acceptance.accept(sale.desk, applicant(sale, 1, foreign=True), seen)


def test_a_slip_needs_the_whole_deposit_and_is_issued_once(sale):
    registration = accept(sale, applicant(sale, 1))
    pay(sale, registration, DEPOSIT - 1)
    with refused("1 đồng short"):
        slips.issue_slip(sale.desk, registration)
    assert InvestorStatus(registration).bill.amount == 1
    pay(sale, registration, 1)
    assert [slips.issue_all(sale.desk, sale.offering) for _ in range(2)] == [1, 0]
    with refused("already holds a slip"):
        slips.issue_slip(sale.desk, registration)


def test_only_unpaid_applications_lapse_when_registration_closes(sale):
    unpaid, paid = applicant(sale, 1), applicant(sale, 2)
    pay(sale, paid, 1)
    with refused("once registration has closed"):
        acceptance.reject_unpaid(sale.desk, sale.offering, "Quá hạn.")
    sale.reach(Step.REGISTRATION_CLOSES)
    acceptance.reject_unpaid(sale.desk, sale.offering, "Quá hạn.")
    assert (unpaid.status, paid.status) == (Status.REJECTED, Status.APPLIED)


def test_a_lost_key_is_replaced_only_on_the_investors_id(sale):
    registration = applicant(sale, 1)
    with refused("not the investor's ID"):
        investor_keys.renew_key(sale.desk, registration, "000000000002", "new")
    investor_keys.renew_key(sale.desk, registration, "000 000 000 001", "new")
    holder = investor_keys.holder_of(registration.reference)
    assert (investor_keys.opens("new", holder), investor_keys.opens(KEY, holder)) == (True, False)


def test_the_desk_finds_an_investor_by_whatever_it_has(store):
    sale = registering()
    wanted = bidder(sale, 7, name="Nguyễn Văn Đức")
    bidder(sale, 8)

    def found(text):
        return every(registrations(sale.offering, None).where(matching(sale.offering, text)))

    for text in ("VAN DUC", "000000000007", "1", f"hp{wanted.reference}", live_slip(wanted).serial):
        assert found(text) == [wanted]
    assert found("%") == []
