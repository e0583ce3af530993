"""Forms, slips, receipts and vetting letters."""

from functools import partial

import pytest
from sqlalchemy import event

from tests.every_paper.paper_trail import ALL_CODES
from tests.support.papers import codes_on, files_in, pages_of, text_of
from tests.support.sales import record_of, registration_of, rehearse
from webapp.actions.intake import boxes, envelopes, vetting
from webapp.actions.money import books
from webapp.actions.offering import details
from webapp.demo import cast
from webapp.documents.batches import in_files
from webapp.documents.intake import envelopes as receipts
from webapp.documents.intake import investor_forms, invitees, slips
from webapp.documents.intake.boxes import manifest
from webapp.documents.intake.vetting import vetting_letter
from webapp.documents.money.receipts import money_receipt
from webapp.messages import Refused
from webapp.rules.money.movements import Means
from webapp.rules.terms import Method
from webapp.rules.timetable import Step
from webapp.store.base import db
from webapp.store.offerings import Declaration
from webapp.store.queries.money.bills import bill_for
from webapp.store.slips import Channel, live_slip
from webapp.vietnamese.codes import grouped

pytestmark = pytest.mark.usefixtures("sqlite_store")


def registered(investors=2, **terms):
    sale = rehearse(record_of(*[(36_000, 1000)] * investors, **terms), with_agent=True)
    sale.register()
    return sale


def test_an_application_says_what_to_pay_and_its_qr_pays_it():
    sale = rehearse(record_of((36_000, 1000)))
    sale.reach(Step.REGISTRATION_OPENS)
    registration = sale.apply(sale.investors[0])
    paper, bill = investor_forms.application(registration), bill_for(registration)
    [page] = pages_of(paper)
    assert "3.500.000 đồng Bằng chữ: Ba triệu năm trăm nghìn đồng" in page
    assert grouped(registration.reference) in page
    assert bill.memo in page
    assert codes_on(paper) == [bill.qr]


def test_the_organisers_declarations_replace_the_usual_ones():
    sale = registered()
    own = {which.value: f"Lời cam kết <i>{which}</i>." for which in Declaration}
    details.edit_declarations(sale.organiser, sale.offering, own, "Sửa lời cam kết.")
    papers = [investor_forms.blank_form(sale.offering, form) for form in investor_forms.FormPaper]
    text = " ".join(map(text_of, [*papers, slips.one_slip(live_slip(registration_of(sale, 1)))]))
    assert all(declaration in text for declaration in own.values())
    assert "đã đọc hồ sơ" not in text


def test_a_slip_has_its_serial_as_a_qr_and_a_line_for_each_price():
    slip = live_slip(registration_of(registered(max_price_levels=10), 2))
    paper = slips.one_slip(slip)
    [page] = pages_of(paper)
    assert codes_on(paper) == [slip.serial] * 2  # the slip, and its envelope's label
    assert f"Mã số nhà đầu tư 2 Số phiếu {grouped(slip.serial)}" in page
    assert "1 2 3 4 5 6 7 8 9 10 Tổng số" in page


def test_a_batch_holds_the_desks_own_slips_in_range_that_are_not_handed_in():
    sale = registered(6)
    envelopes.sign_for(sale.desk, live_slip(registration_of(sale, 2)), Channel.HAND)

    def printed(agent_id, codes):
        batch = slips.many_slips(sale.offering, agent_id, codes).pdf()
        return [codes_on(batch, page)[0] for page in range(len(pages_of(batch)))]

    serials = {code: live_slip(registration_of(sale, code)).serial for code in range(1, 7)}
    assert printed(None, range(1, 4)) == [serials[1], serials[3]]
    assert printed(sale.agent_id, ALL_CODES) == [serials[3], serials[6]]
    with pytest.raises(Refused):
        printed(None, range(2, 3))


def test_a_long_batch_is_split_into_files_named_for_their_codes():
    sale = registered(6)
    envelopes.sign_for(sale.desk, live_slip(registration_of(sale, 2)), Channel.HAND)
    select = partial(slips.many_slips, sale.offering, None)
    [whole], (first, archive) = in_files(select, ALL_CODES, 5), in_files(select, ALL_CODES, 2)
    files = files_in(archive)
    assert first == files[0]
    assert [each.name[-17:-4] for each in files] == [
        "000001-000003",
        "000004-000005",
        "000006-000006",
    ]
    assert [page for each in files for page in pages_of(each)] == pages_of(whole)
    assert codes_on(files[-1]) == [live_slip(registration_of(sale, 6)).serial] * 2


def test_a_batch_counts_its_rows_once():
    sale, statements = registered(), []
    event.listen(db.engine, "before_cursor_execute", lambda *each: statements.append(each[2]))
    slips.many_slips(sale.offering, None, ALL_CODES).pdf()
    assert sum("count(" in each for each in statements) == 1


def test_receipts_say_what_came_late():
    sale = registered()

    def receipts_for(registration):
        envelopes.sign_for(sale.desk, live_slip(registration), Channel.HAND)
        entry = books.take_money(sale.cashier, registration, 21_000, Means.CASH)
        envelope = receipts.envelope_receipt(live_slip(registration))
        return text_of(envelope), text_of(money_receipt(entry))

    envelope, cash = receipts_for(registration_of(sale, 1))
    assert "NỘP MUỘN" not in envelope
    assert "NGOÀI THỜI HẠN" not in cash
    assert "Hai mươi mốt nghìn đồng" in cash
    sale.reach(Step.SLIPS_BY_HAND)
    envelope, cash = receipts_for(registration_of(sale, 2))
    assert "NỘP MUỘN" in envelope
    assert "NGOÀI THỜI HẠN" in cash


def test_a_manifest_lists_its_own_envelopes():
    sale = registered(3)
    outside, inside = (live_slip(registration_of(sale, code)) for code in (1, 3))
    for slip in (outside, inside):
        envelopes.sign_for(sale.desk, slip, Channel.POST)
    box = boxes.seal_box(sale.desk, sale.offering, "NP-77", agent_id=sale.agent_id)
    text = text_of(manifest(box))
    assert "NP-77" in text
    assert grouped(inside.serial) in text
    assert grouped(outside.serial) not in text


def test_a_vetting_letter_gives_the_reference_to_register_with_or_the_reasons():
    sale = rehearse(record_of((1, 1), (1, 1), method=Method.LOT))
    with pytest.raises(Refused):
        invitees.invitations(sale.offering)
    approved, refused = (sale.submit_dossier(investor, []) for investor in sale.investors)
    vetting.decide(cast.playing("vetting"), approved, approved=True)
    vetting.decide(cast.playing("vetting"), refused, approved=False, reasons="Thiếu <báo cáo>.")
    use = f"sử dụng mã hồ sơ {grouped(approved.reference)}"
    assert use in text_of(vetting_letter(approved))
    refusal = text_of(vetting_letter(refused))
    assert "không đủ điều kiện" in refusal
    assert "Thiếu <báo cáo>." in refusal
    assert "Khi đăng ký" not in refusal
