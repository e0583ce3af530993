"""Rewording, issuing and amending a regulation, through the pages."""

import io
from dataclasses import replace
from datetime import timedelta
from itertools import pairwise

import docx
import pytest
from docx.table import Table

from tests.support.papers import pages_of
from tests.support.regulations import announce, articles_of, draft, issued
from tests.support.sales import PDF, refused
from webapp.actions import announcing
from webapp.actions.acts import OPERATOR
from webapp.actions.offering import notices, regulation, timetable
from webapp.actions.offering.terms import edit_terms
from webapp.actions.site.agents import save_agent
from webapp.demo import cast
from webapp.documents.document import Document
from webapp.rules.terms import SaleKind
from webapp.rules.timetable import Step
from webapp.store.base import every
from webapp.store.issued_papers import IssuedPaper, PaperKind, current_regulation, latest_paper


@pytest.fixture
def offering(site):
    return draft()


@pytest.fixture
def url(offering):
    return f"/staff/offerings/{offering.id}/regulation"


def change(offering, notice="", **terms):
    changed = replace(offering.terms, **terms)
    edit_terms(cast.playing("organiser"), offering, changed, offering.conditions, notice)


def pages_at(visitor, url):
    return pages_of(Document("a", "application/pdf", visitor.get(url).finished().response.data))


def test_a_draft_is_marked_and_private_and_announcing_issues_it(offering, staff, visitor):
    public = f"/offerings/{offering.id}"
    drafted = pages_at(staff("organiser"), f"/staff{public}/drafts/regulation.pdf")
    assert all("DỰ THẢO" in page for page in drafted)
    assert "Bộ phận pháp chế" in drafted[0]
    assert visitor.get(f"{public}/regulation").status == 404
    announce(offering)
    final = pages_at(visitor, f"{public}/regulation.pdf")
    assert "Số: 01/QĐ-DT" in final[0]
    assert not any("DỰ THẢO" in page for page in final)
    assert pages_at(visitor, f"{public}/regulation.pdf") == final
    assert "Điều 1. Phạm vi điều chỉnh" in visitor.get(f"{public}/regulation").text
    files = [link for link in visitor.get(public).links() if link.endswith((".pdf", ".docx"))]
    assert sum("/issued/" in link for link in files) == 8  # with three notices, each twice
    assert {visitor.get(link).status for link in files} == {200}


def test_the_word_file_is_a_marked_copy_on_a4_with_real_headings(offering, visitor):
    announce(offering)
    content = visitor.get(f"/offerings/{offering.id}/regulation.docx").finished().response.data
    word = docx.Document(io.BytesIO(content))
    sizes = {(round(it.page_width.mm), round(it.page_height.mm)) for it in word.sections}
    assert sizes == {(210, 297)}
    headings = [it.text for it in word.paragraphs if it.style.name == "Heading 2"]
    assert headings == [text.partition("\n")[0] for text in articles_of(offering).values()]
    assert word.styles["Normal"].font.size.pt == 13
    signed = [
        before
        for before, block in pairwise(word.iter_inner_content())
        if isinstance(block, Table) and "(Ký" in block.rows[0].cells[-1].text
    ]
    assert signed and all(it.paragraph_format.keep_with_next for it in signed)
    assert "BẢN SAO" in " ".join(it.text for it in word.sections[0].footer.paragraphs)


def test_typed_text_stays_text_and_fields_follow_the_sale(offering, url, staff, visitor):
    typed = "{{ 7*7 }} {noun} %(a)s <b>đậm</b>: [[doanh nghiệp]], cọc [[Tỷ lệ đặt cọc]]."
    form = staff("organiser").get(url).click("Add an article")
    wrong = form.submit(title="Riêng", text=f"{typed} [[giá bí mật]]", after="scope")
    assert wrong.errors() == {"text": "There is no such field: giá bí mật."}
    wrong.submit(text=typed)
    change(offering, deposit_percent=20)
    page = visitor.get(f"/offerings/{announce(offering).id}/regulation")
    expected = "Điều 2. Riêng {{ 7*7 }} {noun} %(a)s <b>đậm</b>: Công ty Ví Dụ, cọc 20%."
    assert expected in page.text
    assert expected in " ".join(pages_at(visitor, f"{page.path}.pdf"))
    assert "Điều 3. Giải thích từ ngữ" in page.text


def test_a_reworded_rule_whose_term_changes_is_checked_before_announcing(offering, url, staff):
    organiser = staff("organiser")
    organiser.get(f"{url}/articles/deposit").submit(text="Đặt cọc một phần mười.")
    assert "has changed since" not in organiser.get(url).text
    change(offering, deposit_percent=20)
    assert "20%" in articles_of(offering)["deposit"]
    timetable.move_clock(cast.playing("organiser"), offering, offering.timetable[Step.ANNOUNCE])
    overview = organiser.get(f"/staff/offerings/{offering.id}")
    assert "First check your wording" in overview.click("Announce the offering").text
    form = organiser.get(url).click("Check it")
    assert "Đặt cọc một phần mười." in form.values()["text"]
    assert "20%" in form.soup.select_one(".banner.bad").text
    assert "still has 10%" in form.submit(text="Đặt cọc 10%.").errors()["text"]
    assert "nothing would be printed" in form.submit(text="[[mã chứng khoán]]").errors()["text"]
    form.submit(text="Đặt cọc một phần năm.")
    notices.announce(cast.playing("organiser"), offering)
    assert "một phần năm" in issued(offering, PaperKind.REGULATION)[0]


def test_house_text_reaches_later_sales_only(offering, url, staff):
    earlier, organiser = draft(), staff("organiser")
    organiser.get(f"{url}/articles/scope").submit(text="Lời của Sở.", for_later_sales=True)
    has_it = ["Lời của Sở." in articles_of(it)["scope"] for it in (earlier, offering, draft())]
    assert has_it == [False, True, True]
    organiser.get(f"{url}/articles/scope/drop").submit(for_later_sales=True)
    assert articles_of(offering)["scope"] == articles_of(draft())["scope"]
    assert "Lời của Sở." not in articles_of(offering)["scope"]


def test_a_change_issues_an_amendment_and_a_consolidated_text(offering, visitor):
    original = issued(announce(offering), PaperKind.REGULATION)
    change(offering, "Đổi bước giá.", price_step=500)
    later = {Step.PAYMENT_CLOSES: offering.timetable[Step.PAYMENT_CLOSES] + timedelta(minutes=7)}
    timetable.edit_timetable(cast.playing("organiser"), offering, later, "Lùi hạn.")
    first, second = issued(offering, PaperKind.AMENDMENT)
    assert "Bước giá: 100 đồng" in first
    assert "Bước giá: 500 đồng" in first
    assert "07 ngày" in second
    assert "Bước giá" not in second
    assert issued(offering, PaperKind.REGULATION) == original
    assert len(issued(offering, PaperKind.SALE_NOTICE)) == 3
    page = visitor.get(f"/offerings/{offering.id}/regulation")
    assert "VĂN BẢN HỢP NHẤT" in page.text
    assert "Bước giá: 500 đồng" in page.text
    assert "amended or replaced" in visitor.get("/issued/1").text
    first_text, in_force = (
        latest_paper(offering, PaperKind.REGULATION),
        current_regulation(offering),
    )
    checked = visitor.get(f"/papers/{first_text.code}").text
    assert "What was not amended still stands" in checked
    assert in_force.number in checked
    change(offering, "Không đổi gì.")
    assert len(issued(offering, PaperKind.AMENDMENT)) == 2


def test_an_own_regulation_takes_the_place_of_the_sites(offering, url, staff, visitor):
    form = staff("organiser").get(url).click("Attach your own regulation")
    assert form.submit(files=("a.pdf", b"no PDF")).errors()
    page = form.submit(files=(PDF.name, PDF.content))
    assert "The one-page list" in page.text
    [checklist] = pages_at(staff("organiser"), f"{url}/checklist.pdf")
    assert "Giá khởi điểm 35.000" in checklist
    assert issued(announce(offering), PaperKind.REGULATION) == []
    assert visitor.get(f"/offerings/{offering.id}/regulation.pdf").response.data == PDF.content
    with refused("Investors rely on this regulation."):
        regulation.drop_own(cast.playing("organiser"), offering)


def test_a_sale_announced_without_a_regulation_never_gains_one(offering, url, staff, monkeypatch):
    monkeypatch.setattr(announcing, "issue_on_announcing", lambda _: None)
    announce(offering)
    monkeypatch.undo()
    change(offering, "Đổi bước giá.", price_step=500)
    assert [each.kind for each in every(IssuedPaper.of(offering))] == [PaperKind.NOTICE]
    assert "so it has none" in staff("organiser").get(url).text


def test_the_english_notice_comes_only_where_foreigners_may_buy(offering, url, staff):
    form = staff("organiser").get(url).click("Particulars for the papers")
    form.submit(ticker="VDU", english_name="Example JSC")
    [notice] = issued(announce(offering), PaperKind.ENGLISH_NOTICE)
    assert "Example JSC" in notice
    assert "VDU" in notice
    closed = draft()
    change(closed, foreign_cap=0)
    assert issued(announce(closed), PaperKind.ENGLISH_NOTICE) == []


def test_an_early_call_for_agents_stands_until_its_facts_change(offering, url, staff):
    staff("organiser").get(url).click("Issue the call for agents now")
    [call] = issued(announce(offering), PaperKind.AGENTS)
    assert cast.the_agent().name in call
    change(offering, "Đổi giá.", reserve_price=36_000)
    assert "36.000" in issued(offering, PaperKind.AGENTS)[1]


def test_a_limit_that_a_postponed_date_breaks_is_left_out(site):
    offering = announce(draft(SaleKind.LOT))
    assert "07 ngày sau ngày tổ chức phiên" in articles_of(offering)["payment"]
    later = {Step.PAYMENT_CLOSES: offering.timetable[Step.PAYMENT_CLOSES] + timedelta(days=14)}
    timetable.edit_timetable(cast.playing("organiser"), offering, later, "Lùi hạn.")
    assert "07 ngày" not in articles_of(offering)["payment"]


def test_an_agents_new_address_amends_the_regulation_at_once(offering):
    announce(offering)
    agent = cast.the_agent()
    save_agent(OPERATOR, agent, name=agent.name, branches="9 Phố Mới")
    [amendment] = issued(offering, PaperKind.AMENDMENT)
    assert "9 Phố Mới" in amendment
