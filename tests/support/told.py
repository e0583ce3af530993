"""What each source tells an investor about their money, read as the investor would read it."""

import csv
import re
from datetime import datetime
from io import StringIO
from typing import NamedTuple

from tests.support.pages import Visitor
from webapp.vietnamese.dates import VIETNAM

NOT_STATED = "not stated"
_ON_PAPER = r"(\d\d) giờ (\d\d) ngày (\d\d/\d\d/\d{4})"


class Told(NamedTuple):
    to_pay: int
    deadline: object  # of `to_pay`
    to_refund: int

    def agrees_with(self, other):
        return all(a == b or NOT_STATED in (a, b) for a, b in zip(self, other, strict=True))


NOTHING = Told(0, None, 0)


def figure(text):
    return int(re.sub(r"\D", "", text) or 0)


def _sum_after(pattern, text):
    found = re.search(pattern, text)
    return figure(found[1]) if found else 0


def _moment(day, hour, minute):
    return datetime.strptime(f"{day} {hour}:{minute} +0700", "%d/%m/%Y %H:%M %z")


def _on_a_page(text):
    found = re.search(r"Deadline\W+(\d\d/\d\d/\d{4}) (\d\d):(\d\d)", text)
    return found and _moment(*found.groups())


def _on_paper(pattern, text):
    found = re.search(pattern + _ON_PAPER, text)
    return found and _moment(found[3], found[1], found[2])


def _text(tag):
    return " ".join(tag.get_text(" ").split()) if tag else ""


def with_their_key(site, registration, key):
    visitor = Visitor(site)
    visitor.get("/status").submit(reference=registration.reference, key=key)
    return visitor


def own_page(investor, registration):
    banner = investor.get(f"/status/{registration.id}").soup.select_one(".banner.next")
    to_pay, text = figure(_text(banner.select_one(".sum"))), _text(banner)
    refund = _sum_after(r"([\d.]+) đồng will be refunded", text)
    return Told(to_pay, _on_a_page(text) if to_pay else None, refund)


def desks_page(desk, registration):
    page = desk.get(f"/staff/investors/{registration.id}")
    bill, banner = _text(page.soup.select_one("#bill")), page.soup.select_one("#position")
    refund = _sum_after(r"([\d.]+) đồng will be refunded", _text(banner)) if banner else NOT_STATED
    return Told(_sum_after(r"Amount ([\d.]+) đồng", bill), _on_a_page(bill), refund)


def letter(investor, registration):
    text = investor.get(f"/status/{registration.id}/result-letter.pdf").readable
    return Told(
        _sum_after(r"Số tiền còn phải nộp: ([\d.]+)", text),
        _on_paper("Hạn nộp: ", text),
        _sum_after(r"Số tiền được hoàn trả: ([\d.]+)", text),
    )


def _downloaded(staff, url):
    page = staff.get(url).finished()
    return staff.get(f"{page.path}/file") if page.is_html else page


def agents_paper(staff, offering, agent_id):
    """By investor code. A debt has no deadline, so one is stated only beside shares."""
    text = _downloaded(
        staff, f"/staff/offerings/{offering.id}/agents/{agent_id}/result.pdf"
    ).readable
    table = text.partition("II. SỐ TIỀN PHẢI")[2].partition("Tổng cộng")[0]
    rows = re.findall(r"(?<![\d/.])(\d+) \D+?((?: [\d.]+){5})", table)
    assert rows, table
    deadline, told = _on_paper(r"Hạn thanh toán tiền mua \D+ là ", text), {}
    for code, figures in rows:
        _, cost, _, to_pay, to_refund = map(figure, figures.split())
        own = _on_paper(rf"Riêng nhà đầu tư mã số [\d, ]*\b{code}\b[\d, ]*: \D+", text)
        told[int(code)] = Told(to_pay, own or deadline if to_pay and cost else None, to_refund)
    return told


def results_export(staff, offering):
    """By investor code."""
    page = _downloaded(staff, f"/staff/offerings/{offering.id}/exports/results.csv")
    told = {}
    for row in csv.DictReader(StringIO(page.response.data.decode("utf-8-sig"))):
        deadline = row.get("Hạn thanh toán", NOT_STATED) or None
        if deadline not in (None, NOT_STATED):
            deadline = datetime.fromisoformat(deadline).replace(second=0, tzinfo=VIETNAM)
        sums = figure(row["Tiền còn phải nộp"]), figure(row["Tiền được hoàn trả"])
        told[figure(next(iter(row.values())))] = Told(sums[0], deadline, sums[1])
    return told


def result_tab(staff, offering):
    """By investor code."""
    page = staff.get(f"/staff/offerings/{offering.id}/result")
    rows = [row.select("td") for row in page.soup.select("tbody tr")]
    return {
        figure(_text(cells[0])): Told(figure(_text(cells[7])), NOT_STATED, figure(_text(cells[8])))
        for cells in rows
        if len(cells) == 9
    }


def last_mail(texts, registration):
    """The latest of these mails that is about this registration, if any is."""
    own = [text for text in texts if registration.reference in text]
    if not own:
        return None
    to_pay = _sum_after(r"Amount: ([\d.]+) đồng", own[-1])
    refund = _sum_after(r"([\d.]+) đồng will be refunded", own[-1])
    return Told(to_pay, _on_a_page(own[-1]) if to_pay else None, refund)


def short_messages(staff, offering):
    """By investor code."""
    page = _downloaded(staff, f"/staff/offerings/{offering.id}/exports/messages.csv")
    told = {}
    for row in csv.DictReader(StringIO(page.response.data.decode("utf-8-sig"))):
        text = row["Tin nhắn không dấu"]
        to_pay = _sum_after(r"Pay ([\d.]+) dong", text)
        refund = NOT_STATED if to_pay else _sum_after(r"([\d.]+) dong will be refunded", text)
        told[figure(row["Mã số nhà đầu tư"])] = Told(
            to_pay, _on_a_page(text) if to_pay else None, refund
        )
    return told
