"""Minutes, the notice, result letters and reports."""

import re

import pytest
import sqlalchemy as sa

from tests.every_paper.paper_trail import ALL_CODES
from tests.support.papers import codes_on, pages_of, text_of
from tests.support.sales import example, record_of, registration_of, rehearse
from webapp.demo import cast
from webapp.documents.money import reports
from webapp.documents.session import letters, minutes, result_notice
from webapp.documents.session.agent_results import agent_results
from webapp.documents.wording import vietnamese
from webapp.messages import Refused
from webapp.rules.judging import Violation
from webapp.rules.terms import Method
from webapp.store.base import db
from webapp.store.queries.money.bills import bill_for
from webapp.store.results import published_outcome, published_result
from webapp.subprocesses import run_in_subprocess

pytestmark = pytest.mark.usefixtures("sqlite_store")


def published(record, until="published"):
    sale = rehearse(record, until, with_agent=True)
    return sale, published_result(sale.offering)


def id_numbers_in(text):
    return [int(number) for number in re.findall(r"\b0{8}\d{4}\b", text)]


def test_the_minutes_have_six_sections_and_every_bid_from_high_to_low():
    _, result = published(example("every-violation"))
    text = text_of(run_in_subprocess(minutes.minutes, result))
    assert re.findall(r"\b([IV]+)\. [A-Z]", text) == ["I", "II", "III", "IV", "V", "VI"]
    priced, unpriced = [9, 1, 4, 5, 7, 8, 10, 11, 12, 7, 10, 7, 8], [2, 3, 6, 13, 16]
    assert id_numbers_in(text) == priced + unpriced
    assert "000000000008 500 34.900" in text
    assert "000000000012 600 40.000 600 40.000" in text
    for expected in (vietnamese(Violation.NO_SLIP), "Xử lý theo quy chế.", "BAN TỔ CHỨC"):
        assert expected in text
    assert result.record_sha256 in text
    assert result.printed_head in text


def test_the_minutes_of_a_failed_sale_give_the_deposits_and_no_sealed_price():
    record = example("lot-one-slip")
    _, result = published(record)
    text = text_of(minutes.minutes(result))
    assert (
        f"Không tổ chức cuộc chào bán cạnh tranh. Lý do: {vietnamese(result.figures.failure)}"
        in text
    )
    assert "Tổng cộng 272.100.000 136.050.000 136.050.000" in text
    assert "ĐẠI DIỆN CHỦ SỞ HỮU" in text
    assert not re.search(r"\b0{9}\d 50\.000", text)


def test_a_negotiated_sale_is_signed_by_its_whole_council_and_a_witness():
    _, result = published(record_of((13_000, 100), (13_100, 100), method=Method.NEGOTIATED))
    text = text_of(minutes.minutes(result))
    assert "CÁC THÀNH VIÊN HỘI ĐỒNG BÁN THỎA THUẬN" in text
    assert "NGƯỜI CHỨNG KIẾN" in text


def test_an_agent_gets_only_its_own_investors():
    sale, result = published(record_of(*[(36_000, 1000)] * 4))
    assert id_numbers_in(text_of(agent_results(result, cast.the_agent()))) == [3]
    [letter] = pages_of(letters.result_letters(sale.offering, sale.agent_id, ALL_CODES).pdf())
    assert "Mã số nhà đầu tư: 3" in letter
    with pytest.raises(Refused):
        letters.result_letters(sale.offering, sale.agent_id, range(1, 3)).pdf()


def test_a_winners_letter_has_the_qr_that_pays_and_a_losers_has_the_refund():
    sale, _ = published(
        record_of((37_000, 1000), (36_000, 1000), shares_offered=1000, foreign_cap=0)
    )
    winner, loser = (published_outcome(registration_of(sale, code)) for code in (1, 2))
    letter = letters.result_letter(winner)
    assert codes_on(letter) == [bill_for(winner.registration).qr]
    assert "Số tiền còn phải nộp: 33.500.000 đồng" in text_of(letter)
    letter = letters.result_letter(loser)
    assert codes_on(letter) == []
    assert "Số tiền được hoàn trả: 3.500.000 đồng" in text_of(letter)


def test_more_letters_take_no_more_queries():
    sale, _ = published(record_of(*[(36_000, 1000)] * 9))
    statements = []
    sa.event.listen(db.engine, "before_cursor_execute", lambda *call: statements.append(call))

    def queries(codes):
        db.session.expire_all()
        statements.clear()
        letters.result_letters(sale.offering, None, codes).pdf()
        return len(statements)

    queries(range(1, 2))  # the session keeps the site from then on
    assert queries(range(1, 4)) == queries(ALL_CODES)


def test_the_notice_sums_up_the_price_levels_that_it_has_no_room_for(monkeypatch):
    monkeypatch.setattr(result_notice, "MOST_LEVELS", 1)
    _, result = published(record_of((38_000, 100), (37_000, 200), (36_000, 300)))
    text = text_of(result_notice.result_notice(result))
    assert "38.000 1 100 100 2 mức giá thấp hơn 2 500 500 Tổng cộng 3 600 600" in text


def test_the_owner_is_told_of_refused_shares_and_what_may_follow():
    record = record_of((37_000, 900), (36_000, 100), shares_offered=1000, foreign_cap=0)
    record.investors[0] = record.investors[0]._replace(paid=900 * (37_000 - 3500))
    _, result = published(record, "settled")
    unsold = text_of(reports.report(result, reports.Report.UNSOLD))
    assert "bán thỏa thuận 100 cổ phần" in unsold
    assert "36.900 đồng/cổ phần" in unsold
    final = text_of(reports.report(result, reports.Report.FINAL))
    assert "thuộc về chủ sở hữu vốn: 33.650.000 đồng" in final
    assert "Tổng cộng 1.000 900 33.300.000 350.000" in final


@pytest.mark.parametrize("investors", [4, 7, 10, 13])
def test_no_signature_stands_alone_on_a_last_page(investors):
    bids = [(40_000 + 100 * n, 100) for n in range(investors)]
    _, result = published(record_of(*bids), "settled")
    for paper in (
        result_notice.result_notice(result),
        reports.report(result, reports.Report.FINAL),
    ):
        assert "Tổng cộng" in pages_of(paper)[-1]
