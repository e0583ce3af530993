"""Every figure in the minutes and the notice is that of `recount` and the journal."""

import random
import re

import pytest

from tests.support.papers import text_of
from tests.support.sales import EXAMPLES, example, record_of, registration_of, rehearse
from webapp.actions.issuing import frozen
from webapp.actions.permits import Act
from webapp.actions.session import disqualification, rulings
from webapp.demo import clerks
from webapp.documents import wording
from webapp.documents.session.letters import result_letter
from webapp.messages import Message
from webapp.rules.record import Defect
from webapp.rules.record_json import read_record
from webapp.rules.recount import recount
from webapp.store.base import count
from webapp.store.issued_papers import PaperKind, latest_paper
from webapp.store.journal import JournalEntry
from webapp.store.results import published_outcome, published_result
from webapp.store.slips import RulingKind, live_slip
from webapp.vietnamese.words import write_dong


def issued(sale, kind):
    return text_of(frozen(latest_paper(sale.offering, kind)))


def figure(text, label):
    found = re.search(rf"{label}:? (\d[\d.]*)", text)
    return found and int(found[1].replace(".", ""))


def times(act):
    return count(JournalEntry, JournalEntry.act == act.value)


def check_papers(sale, struck_out=0):
    """`struck_out` slips were opened before their investors were disqualified."""
    record = read_record(published_result(sale.offering).record.content)
    result = recount(record)
    minutes, notice = issued(sale, PaperKind.MINUTES), issued(sale, PaperKind.RESULT_NOTICE)
    if record.terms.is_fixed:  # no slips, and one price
        assert write_dong(result.amount) in minutes and write_dong(result.amount) in notice
        return minutes
    eligible = [each for each in result.investors if each.eligible]
    valid = sum(bool(each.allotments) for each in eligible)
    out_before = sum(each.disqualified for each in record.investors) - struck_out
    opened = figure(minutes, "Số phiếu đã mở") or 0

    assert figure(minutes, "Nhận phiếu: (?:khi mở phiên )?có") == len(eligible) - out_before
    came = [figure(minutes, each) for each in ("Nộp phiếu đúng hạn", "được mở", "không nộp phiếu")]
    assert sum(came) == len(eligible) - out_before
    assert minutes.count("Hội đồng truất quyền của") == times(Act.DISQUALIFY)
    forfeit = sum(each.forfeit for each in result.investors)
    assert figure(minutes, "Tiền đặt cọc không được hoàn trả") == forfeit
    if times(Act.NOT_HELD):
        assert "thông báo không tổ chức" in notice and opened == 0
        return minutes
    assert figure(notice, "Đủ điều kiện tại thời điểm khai mạc") == len(eligible) - out_before
    assert figure(notice, "Số phiếu đã mở") == opened <= came[0]
    if not result.contest.ties:  # a second bidding has slips and counts of its own
        assert opened * 2 == times(Act.KEY) - 2 * minutes.count("Nhập lại từ đầu.")
        assert figure(minutes, "Số phiếu hợp lệ") == figure(notice, "Số phiếu hợp lệ") == valid
        assert figure(notice, "Số phiếu không hợp lệ") == opened - valid - struck_out
    if result.shares_sold and "Giá mua chung" in minutes:
        assert figure(minutes, "Giá mua chung") * result.shares_sold == result.amount
    elif result.shares_sold:
        for label, value in {
            "Giá trúng cao nhất": result.highest_price,
            "Giá trúng thấp nhất": result.lowest_price,
            "Giá trúng bình quân": result.average_price,
            "Tổng số cổ phần bán được": result.shares_sold,
            "bán cho nhà đầu tư nước ngoài": result.shares_sold_foreign,
            "Tổng giá trị cổ phần bán được": result.amount,
        }.items():
            assert figure(minutes, label) == value, label
        for label, value in {
            "Highest winning price": result.highest_price,
            "Lowest winning price": result.lowest_price,
            "Average winning price": result.average_price,
            "Shares sold": result.shares_sold,
            "Total value": result.amount,
        }.items():
            assert figure(notice, wording.vietnamese(Message(label))) == value, label
        assert write_dong(result.amount) in minutes and write_dong(result.amount) in notice
    return minutes


@pytest.mark.parametrize("name", sorted(path.stem for path in EXAMPLES.glob("*.json")))
def test_the_papers_of_each_example(sqlite_store, name):
    minutes = check_papers(rehearse(example(name), "published"))
    if name == "every-violation":
        assert "Số phiếu đã mở: 10, trong đó hợp lệ: 2; không hợp lệ: 8" in minutes
    if name == "odd-shares-spill":
        assert "chia theo tỷ lệ khối lượng đặt mua" in minutes and "Phần lẻ" in minutes


@pytest.mark.parametrize("seed", range(4))
def test_the_papers_of_random_sales_with_rulings(sqlite_store, seed):
    dice = random.Random(seed)
    prices = (34_000, 36_000, 36_000, 36_050, 40_000)
    bids = [(dice.choice(prices), 100 * dice.randint(1, 9)) for _ in range(dice.randint(6, 9))]
    record = record_of((36_000, 700), (37_000, 300), *bids, shares_offered=1500, foreign_cap=None)
    kept, *_ = record.investors
    for at, each in enumerate(record.investors[3:], 3):
        if dice.random() < 0.3:
            spoilt = each.slip._replace(defects=(dice.choice(list(Defect)),))
            record.investors[at] = each._replace(slip=dice.choice([None, spoilt]))
    sale = rehearse(record, "keyed")
    rulings.rule(
        sale.council,
        live_slip(registration_of(sale, kept.code)),
        RulingKind.REOPEN,
        "Nhập lại từ đầu.",
    )
    clerks.key_everything(sale.offering)
    disqualification.disqualify(sale.council, registration_of(sale, 3), "Thông đồng.")
    sale.publish()
    minutes = check_papers(sale, struck_out=1)
    assert re.search("Nhập lại từ đầu. .{0,20}Hợp lệ", minutes)


def test_one_of_24_is_disqualified_after_the_keying(store):
    sale = rehearse(record_of(*[(36_000, 100)] * 24), "keyed", with_agent=True)
    disqualification.disqualify(sale.council, registration_of(sale, 7), "Gây rối trật tự.")
    at = wording.moment(sale.offering.now())
    sale.publish()
    minutes = check_papers(sale, struck_out=1)
    assert "khi mở phiên có 24 nhà đầu tư" in minutes and "Số phiếu đã mở: 24" in minutes
    assert re.search(rf"{at[-24:]}, sau khi mở phiên.*mã số 7. Lý do: Gây rối trật tự", minutes)
    assert "kiểm tra niêm phong các hòm phiếu đã nhận, trước sự chứng kiến của Hồ Văn" in minutes
    assert figure(minutes, "Số phong bì không nằm trong hòm phiếu") == 16  # the agent's box held 8
    signed = minutes.partition("nhất trí thông qua")[2]
    assert all(name in signed for name in ("Vũ Thị Diễn", "Trần Văn Mẫu", "Hồ Văn Ví Dụ"))
    letter = text_of(result_letter(published_outcome(registration_of(sale, 7))))
    assert "theo Quyết định số 02/QĐ-DT (Gây rối trật tự)" in letter
