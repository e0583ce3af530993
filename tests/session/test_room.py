"""What the room's papers say: who signs, what a review mends, and a sale that is not held."""

import pytest

from tests.support.reviews import review, supersede
from tests.support.sales import record_of, registration_of, rehearse, three_bids
from tests.support.ties import bid_again, tied_sale
from webapp.actions.session import proceedings, reviews, ties
from webapp.demo import clerks
from webapp.rules.stages import Stage
from webapp.rules.timetable import Step
from webapp.store.base import every
from webapp.store.issued_papers import IssuedPaper, PaperKind
from webapp.store.slips import live_slip

SALE = "/staff/offerings/1"
CHAIR = "Lê Văn Chủ (giả định), Chủ tịch"


@pytest.fixture
def council(staff):
    return staff("council")


def minutes_of(sale):
    papers = IssuedPaper.of(sale.offering).filter_by(kind=PaperKind.MINUTES)
    return every(papers.order_by(IssuedPaper.id))


def words_of(page):
    return " ".join(page.readable.split())


def test_the_owners_representative_signs_for_the_owner_and_no_issuing_agent_signs(site, council):
    sale = three_bids("slips-in")
    council.get(f"{SALE}/session/open").submit(attendees=CHAIR, for_owner="Hồ Thị Vốn")
    clerks.key_everything(sale.offering)
    sale.publish()
    signatures = words_of(council.get(f"{SALE}/minutes.pdf")).partition("nhất trí thông qua")[2]
    assert "đại lý phát hành" not in signatures.lower() and signatures.count("Hồ Thị Vốn") == 1
    assert signatures.lower().index("chủ sở hữu") < signatures.index("Hồ Thị Vốn")


@pytest.mark.parametrize("is_mended", [True, False])
def test_attendance_mended_in_a_review_gives_corrected_minutes(site, council, visitor, is_mended):
    sale = three_bids("published")
    (first,) = minutes_of(sale)
    review(sale)
    assert "is reviewing the result" in visitor.get(f"/papers/{first.code}").text
    council.get(f"{SALE}/session/minutes").submit(**{"attendees": CHAIR} if is_mended else {})
    reviews.end_unchanged(sale.council, sale.offering, "Xong.")
    printed = words_of(council.get(f"{SALE}/minutes.pdf"))
    assert (sale.offering.version, len(minutes_of(sale))) == (1, 1 + is_mended)
    assert (CHAIR in printed, f"thay thế biên bản số {first.number}" in printed) == (is_mended,) * 2
    said = "has been superseded" if is_mended else "is current"
    assert said in visitor.get(f"/papers/{first.code}").text


def test_correcting_only_the_draw_leaves_the_earlier_sittings_minutes(sqlite_store):
    sale = bid_again(tied_sale((1, 2), (1, 2)))
    ties.record_draw(sale.council, sale.offering, 1, CHAIR)
    review(sale)
    ties.correct_draw(sale.council, sale.offering, 2, "Ghi nhầm.")
    supersede(sale)
    assert [bool(each.superseded_at) for each in minutes_of(sale)] == [False, False, True, False]


def test_a_slip_scanned_in_a_pause_is_not_called_unsaved(site, staff):
    sale = three_bids("slips-in")
    sale.open()
    proceedings.pause(sale.council, sale.offering, "Nghỉ.")
    serial = live_slip(registration_of(sale, 1)).serial
    echo = staff("clerk1").get(f"{SALE}/entry/slip?serial={serial}")
    assert "Your entry is kept" in echo.text and "Not saved" not in echo.response.text


@pytest.mark.parametrize("bids", [[], [(40_000, 1000)]])
def test_a_sale_without_a_quorum_is_ended_in_one_act_with_a_short_notice(
    site, council, visitor, bids
):
    sale = rehearse(record_of(*bids))
    sale.register()
    sale.reach(Step.REGISTRATION_CLOSES)
    form = council.get(f"{SALE}/session").click("Declare the session not held")
    assert form.submit(attendees=CHAIR).path == f"{SALE}/result"
    assert sale.offering.is_published and sale.offering.stage is not Stage.SESSION
    assert "Notice that the sale is not held" in visitor.get("/offerings/1/result").text
    notice = words_of(visitor.get("/offerings/1/result.pdf")).lower()
    assert "không tổ chức" in notice and "kết quả" not in notice
    assert "KHÔNG TỔ CHỨC" in words_of(council.get(f"{SALE}/minutes.pdf"))


def test_an_objection_in_a_review_reaches_the_minutes(site, council):
    sale = three_bids("published")
    review(sale)
    page = council.get(f"{SALE}/objections/new").submit(
        raised_by="Mã số 3", text="Xin xem lại.", answer="Đã xem."
    )
    assert "Corrected minutes are issued" in page.text
    reviews.end_unchanged(sale.council, sale.offering, "Xong.")
    assert "Xin xem lại." in words_of(council.get(f"{SALE}/minutes.pdf"))
