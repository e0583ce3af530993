"""An issued paper has a number and a code, and is the same bytes ever after."""

import hashlib
from datetime import timedelta
from pathlib import Path

import sqlalchemy as sa

from tests.support.databases import inside
from tests.support.pages import serving, signed_in
from tests.support.papers import codes_on, text_of
from tests.support.reviews import rekey, review, supersede
from tests.support.sales import pay_the_owner, refund, refused, registration_of, three_bids
from webapp.actions.acts import OPERATOR
from webapp.actions.issuing import frozen
from webapp.actions.offering import notices, timetable
from webapp.actions.session import results
from webapp.actions.site import erasure
from webapp.headless import create_headless_app
from webapp.operations.backup import back_up
from webapp.operations.restore import restore
from webapp.operations.verification import verify
from webapp.rules.timetable import Step
from webapp.settings import Settings
from webapp.store.base import every
from webapp.store.issued_papers import IssuedPaper, PaperKind, latest_paper
from webapp.store.queries import size
from webapp.vietnamese.codes import grouped

MINUTES, NOTICE = "/staff/offerings/1/minutes.pdf", "/offerings/1/result.pdf"


def postpone_payment(offering, organiser):
    later = {
        step: at + timedelta(days=7)
        for step, at in offering.timetable.items()
        if at >= offering.timetable[Step.PAYMENT_CLOSES]
    }
    timetable.edit_timetable(organiser, offering, later, "Gia hạn thanh toán.")


def fetched(site):
    council = signed_in(site, "council")
    return [council.get(url).response.data for url in (MINUTES, NOTICE)]


def test_the_bytes_outlast_a_postponement_a_restart_and_a_restore(on_sqlite, tmp_path):
    with serving(on_sqlite) as site:
        sale = three_bids("published")
        first = fetched(site)
        assert all(each.startswith(b"%PDF") for each in first)
        postpone_payment(sale.offering, sale.organiser)
        assert fetched(site) == first
    with serving(on_sqlite) as site:
        assert fetched(site) == first
        back_up(tmp_path / "backup.zip")
    elsewhere = Settings(tmp_path / "elsewhere")
    restore(tmp_path / "backup.zip", elsewhere, replace=False)
    with serving(elsewhere) as site:
        assert fetched(site) == first
        verify()


def test_papers_of_the_first_release_stay_available(tmp_path):
    settings = Settings(tmp_path)
    restore(Path(__file__).parents[1] / "store/format-1.zip", settings, replace=False)
    with serving(settings) as site:
        auditor = signed_in(site, "auditor")
        for url in ("/staff/offerings/3/minutes.pdf", "/offerings/3/result.pdf"):
            assert "189.894.730.000" in auditor.get(url).readable
        verify()


def test_numbers_run_in_their_series(store):
    sale = three_bids("published")
    notices.post_notice(sale.organiser, sale.offering, "Một.")
    three_bids("published")
    numbers = [each.number for each in every(sa.select(IssuedPaper).order_by(IssuedPaper.id))]
    for series, issued in (("QĐ", 2), ("BB", 2), ("TB", 9)):
        assert [it for it in numbers if series in it] == [
            f"{n:02}/{series}-DT" for n in range(1, issued + 1)
        ]


def test_the_qr_leads_to_a_page_that_tells_the_status_and_nothing_else(site, visitor):
    sale = three_bids("published")
    paper = latest_paper(sale.offering, PaperKind.MINUTES)
    document = frozen(paper)
    (link,) = codes_on(document)
    assert link.endswith(f"/papers/{paper.code}")
    assert paper.number in text_of(document) and grouped(paper.code) in text_of(document)
    page = visitor.get(f"/papers/{paper.code}")
    assert "This paper is current." in page.text
    assert [each.text for each in page.soup.select("main dt")] == [
        "Kind of paper",
        "Paper number",
        "Date of the paper",
        "Offering",
    ]
    assert page.soup.select("main a") == []

    review(sale)
    rekey(sale, registration_of(sale, 3), 41_000)
    supersede(sale)
    assert "has been superseded" in visitor.get(f"/papers/{paper.code}").text
    assert frozen(paper).content == document.content
    later = latest_paper(sale.offering, PaperKind.MINUTES)
    assert later.number != paper.number
    assert "is current" in visitor.get("/papers", query_string={"code": grouped(later.code)}).text
    assert "mistyped" in visitor.get("/papers/123").text


def test_erasure_deletes_personal_papers_and_keeps_their_number_hash_and_status(site, visitor):
    sale = three_bids("settled")
    minutes, notice = (
        latest_paper(sale.offering, kind) for kind in (PaperKind.MINUTES, PaperKind.RESULT_NOTICE)
    )
    kept = minutes.number, hashlib.sha256(frozen(minutes).content).hexdigest()
    public = frozen(notice).content
    refund(sale)
    pay_the_owner(sale)
    then = erasure.erasable_from(sale.offering) + timedelta(days=1)
    timetable.move_clock(sale.organiser, sale.offering, then)
    erasure.erase(OPERATOR, sale.offering)
    assert (minutes.number, minutes.sha256) == kept
    with refused("has been erased"):
        frozen(minutes)
    assert frozen(notice).content == public
    assert "is current" in visitor.get(f"/papers/{minutes.code}").text
    verify()


def test_a_large_sales_minutes_are_frozen_before_anything_changes_them(on_sqlite, monkeypatch):
    monkeypatch.setattr(size, "LARGE", 1)
    with inside(create_headless_app(on_sqlite)):
        sale = three_bids("published")
        paper = latest_paper(sale.offering, PaperKind.MINUTES)
        assert paper.sha256 is None
        review(sale)
        rekey(sale, registration_of(sale, 3), 41_000)
        assert "41.000" not in text_of(frozen(paper))
        verify()


def test_the_council_alone_reads_a_marked_draft_that_has_no_number(site, staff):
    sale = three_bids("keyed")
    results.compute(sale.council, sale.offering)
    review_page = staff("council").get("/staff/offerings/1/session/review")
    draft = review_page.click("Read the draft minutes (PDF)")
    if draft.soup.select("#job"):
        draft = staff("council").get(draft.finished().path + "/file")
    assert "DỰ THẢO" in draft.readable and "40.000" in draft.readable
    assert latest_paper(sale.offering, PaperKind.MINUTES) is None
    assert staff("organiser").get("/staff/offerings/1/session/draft-minutes.pdf").status == 403


def test_a_notice_is_superseded_once_its_dates_move_again(sqlite_store):
    sale = three_bids("published")
    notices.post_notice(sale.organiser, sale.offering, "Một.")
    for _ in range(2):
        postpone_payment(sale.offering, sale.organiser)
    papers = IssuedPaper.of(sale.offering).filter_by(kind=PaperKind.NOTICE).order_by(IssuedPaper.id)
    assert [bool(each.superseded_at) for each in every(papers)] == [False, True, False]
