"""How an investor is told to pay."""

from tests.support.people import applicant as typed_applicant
from tests.support.sales import DEPOSIT, applicant, make_real, registering
from webapp.actions import approvals
from webapp.actions.offering import details
from webapp.rules.timetable import Step
from webapp.store.queries.money.bills import bill_for


def test_the_qr_names_the_bank_and_not_its_branch(sqlite_store, stopped_clock):
    sale = make_real(registering())
    stopped_clock.at = sale.offering.timetable[Step.REGISTRATION_OPENS]
    asked = details.edit_details(sale.organiser, sale.offering, [], bank_name="VPBank CN MB")
    approvals.approve(sale.cashier, asked)
    assert "0006970432" in bill_for(applicant(sale, 1)).qr


def test_from_the_cap_up_there_is_no_qr_but_a_word_on_how_to_pay(site, staff, visitor):
    registering()
    status = visitor.get("/offerings/1/register").submit(**typed_applicant() | {"lots": 1000})
    for cap, is_over in ((DEPOSIT + 1, False), (DEPOSIT, True), ("", False)):
        staff("admin").get("/staff/settings").submit(qr_cap=cap)
        page = visitor.get(status.url)
        assert ("Pay by ordinary transfer" in page.text, not page.soup.select(".bill figure")) == (
            is_over,
            is_over,
        )
        (form,) = (link for link in page.links() if link.endswith("application.pdf"))
        assert ("chuyển khoản thường" in visitor.get(form).readable) == is_over
