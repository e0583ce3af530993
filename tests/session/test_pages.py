"""The council's pages."""

from tests.support.sales import example, registration_of, rehearse
from webapp.demo import clerks
from webapp.rules.slip_states import SlipState
from webapp.rules.timetable import Step
from webapp.store.slips import live_slip


def test_opening_without_an_agents_envelopes_takes_a_deliberate_tick(sale, staff):
    for code in range(1, 7):
        desk = staff("desk" if code % 3 else "agent")
        desk.get(f"/staff/investors/{code}").click("Sign for the envelope").submit()
    sale.reach(Step.SESSION)
    page = staff("council").get("/staff/offerings/1/session")
    assert "Envelopes in no received box: 2." in page.text
    form = page.click("Open the session")
    assert set(form.submit(attendees="Hội đồng").errors()) == {"despite"}
    form.submit(attendees="Hội đồng", despite=True)
    assert live_slip(registration_of(sale, 3)).state is SlipState.MISSING


def test_a_sale_without_a_quorum_is_shown_as_failed_from_then_on(site, staff, visitor):
    sale = rehearse(example("lot-one-slip"), "keyed")
    assert "There is no quorum" in staff("council").get("/staff/").text
    sale.publish()
    assert "Failed" in visitor.get("/").text
    assert "close payments at once" in staff("cashier").get("/staff/offerings/1/closing").text


def test_the_council_rules_answers_and_publishes_and_an_investor_learns_why(site, staff, visitor):
    sale = rehearse(example("every-violation"), "slips-in")
    desk = (
        staff("council")
        .get("/staff/offerings/1/session")
        .click("Open the session")
        .submit(attendees="Hội đồng")
    )
    clerks.key_everything(sale.offering)
    slip = staff("council").get(f"/staff/slips/{live_slip(registration_of(sale, 4)).id}")
    assert "Not signed" in slip.text
    queue = slip.submit(kind="waive", reason="Nhà đầu tư có mặt và ký bổ sung.")
    assert "Compute the result" not in staff("council").get(desk.url).text
    queue.click("Judge several slips by the rules").submit(slips=True, reason="Theo quy chế.")
    desk = desk.click("Record an objection").submit(raised_by="Mã số 5", text="Xin xem lại.")
    review = desk.click("Compute the result")
    assert review.errors() == {"": "Answer every objection first."}
    assert review.submit(sure=True).status == 422
    desk.click("Answer").submit(answer="Đã xem lại.")
    assert "Shares sold 2.600" in review.submit(sure=True).text

    short = registration_of(sale, 12)
    own = visitor.get("/status").submit(
        reference=short.reference, key=sale.key_of(sale.investors[11])
    )
    assert "400 × 35.000 × 10% = 1.400.000 đồng" in own.click("Show the whole page").text
    assert "21.900.000" in own.click("Result letter (PDF)").readable


def test_the_record_can_be_limited_to_participants(site, staff, visitor):
    sale = rehearse(example("public-foreign-cap"), "published")
    record = visitor.get("/offerings/1/result").click("Record (JSON)").response.data
    staff("organiser").get("/staff/offerings/1/result").click("Limit the record to participants")
    assert visitor.get("/offerings/1/record.json").status == 404
    key = sale.key_of(sale.investors[0])
    own = visitor.get("/status").submit(reference=registration_of(sale, 1).reference, key=key)
    assert own.click("Record (JSON)").response.data == record


def test_the_review_of_a_result_is_under_the_session_tab(site, staff):
    rehearse(example("lot-tie"), "keyed")
    page = staff("council").get("/staff/offerings/1/session").click("Compute the result")
    assert page.path.endswith("/review")
    assert [tab.text for tab in page.soup.select("[aria-current=page]")] == ["Session"]
