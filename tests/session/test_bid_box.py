"""Bids sealed online, from the keys to the check of the record, with all that can go wrong."""

import json
from dataclasses import replace
from datetime import timedelta

import pytest
from cryptography.hazmat.primitives.asymmetric import ec

from tests.support.online import PRICES, bid, close_the_box, online_sale, withdraw
from tests.support.papers import text_of
from tests.support.regulations import issued
from tests.support.reviews import review, supersede
from tests.support.sales import (
    application,
    everything_stored,
    example,
    expected,
    refused,
    registration_of,
)
from webapp.actions import approvals, issuing
from webapp.actions.acts import INVESTOR, perform
from webapp.actions.intake import envelopes, online_bids, requests
from webapp.actions.offering import key_holders, notices, timetable
from webapp.actions.permits import Act
from webapp.actions.session import bid_box, disqualification, opening, rulings, unsealing
from webapp.demo import cast
from webapp.demo.online import WithOnlineBids, encrypted, sealed, split
from webapp.i18n import say
from webapp.messages import Refused
from webapp.rules.box_list import check_against_box
from webapp.rules.keys import public_bytes, write_key
from webapp.rules.record import Defect, Line
from webapp.rules.record_json import read_record
from webapp.rules.recount import recount
from webapp.rules.registrations import Status
from webapp.rules.sealing import write_plain
from webapp.rules.slip_states import SlipState
from webapp.rules.terms import Bidding
from webapp.rules.timetable import Step
from webapp.store.base import count
from webapp.store.issued_papers import IssuedPaper, PaperKind, latest_paper
from webapp.store.online_bids import Decrypted, Post, box_of
from webapp.store.queries.intake.investor_status import InvestorStatus
from webapp.store.queries.offering.duties import tasks_of
from webapp.store.results import published_result
from webapp.store.slips import Channel, RulingKind, live_slip
from webapp.web.rendering.guidance import next_step

pytestmark = pytest.mark.usefixtures("store")


def all_bid(sale):
    return [bid(sale, code, price) for code, price in enumerate(PRICES, 1)]


def slip_of(sale, code):
    return live_slip(registration_of(sale, code))


def advice_to(sale, code):
    return say(InvestorStatus(registration_of(sale, code)).position.advice.what)


def published_files(sale):
    record = read_record(published_result(sale.offering).record.content)
    return record, box_of(sale.offering).list_file.content


def faults(record, listed):
    return [each.text for each in check_against_box(record, listed) if each.is_fault]


@pytest.mark.parametrize(
    "name", ["every-violation", "public-foreign-cap", "lot-drawn", "lot-one-slip"]
)
def test_a_record_played_online_gives_its_result_and_fits_its_box(name):
    sale = WithOnlineBids(example(name), "Công ty Ví Dụ", "Bên Bán", with_agent=True)
    sale.play("published")
    record, listed = published_files(sale)
    assert recount(record).amount == expected(name)["amount"]
    assert json.loads(listed)["bids"]
    assert faults(record, listed) == []


@pytest.mark.parametrize("bidding", [Bidding.ONLINE, Bidding.EITHER])
def test_the_last_post_stands_and_a_changed_file_is_noticed(bidding):
    sale = online_sale(bidding)
    first, *_ = all_bid(sale)
    bid(sale, 1, 50_000)
    withdraw(sale, 2)
    assert (first.shares, count(Post, Post.shares.is_not(None))) == (None, 2)
    close_the_box(sale)
    sale.publish()
    record, listed = published_files(sale)
    one, two, three = record.investors
    assert (one.slip.lines, two.slip, faults(record, listed)) == ((Line(50_000, 1000),), None, [])
    for changed in (
        one.slip._replace(lines=(Line(50_100, 1000),)),
        one.slip._replace(salt=None),
        None,
    ):
        [fault] = faults(
            replace(record, investors=[one._replace(slip=changed), two, three]), listed
        )
        assert fault.startswith("Code 1")
    data = json.loads(listed)
    for bids in (data["bids"][1:], [data["bids"][0] | {"seal": "0" * 64}, data["bids"][1]]):
        assert "Code 1" in faults(record, json.dumps(data | {"bids": bids}).encode())[1]
    box, minutes = (
        box_of(sale.offering),
        text_of(issuing.frozen(latest_paper(sale.offering, PaperKind.MINUTES))),
    )
    assert box.list_sha256 in minutes
    assert "phiếu điện tử: 2; phiếu giấy: 0" in minutes
    assert "phong bì không nằm trong hòm phiếu" not in minutes
    for kind in (PaperKind.REGULATION, PaperKind.SALE_NOTICE):
        assert all(each.fingerprint in issued(sale.offering, kind)[0] for each in box.holders)


def test_no_price_is_stored_until_the_last_key_and_no_key_ever():
    sale = online_sale()
    all_bid(sale)
    close_the_box(sale)
    bid_box.enter_key(sale.council, sale.offering, sale.keys["council3"])

    def stored():
        cells = (cell for rows in everything_stored().values() for row in rows for cell in row)
        return " ".join(it.hex() if isinstance(it, bytes) else repr(it) for it in cells)

    for price in PRICES:
        forms = (
            f"{price:016x}",
            f"={price},",
            f"{price:,}".replace(",", "."),
            f'"price":{price}'.encode().hex(),
        )
        assert not [each for each in forms if each in stored()]
    with refused("The session opens with the last of 2 keys."):
        opening.open_session(sale.council, sale.offering, "Chủ tịch")
    bid_box.enter_key(
        sale.council,
        sale.offering,
        sale.keys["council"],
        lambda: opening.open_session(sale.council, sale.offering, "Chủ tịch"),
    )
    assert f"={PRICES[0]}," in stored()
    for key in sale.keys.values():
        secret = key.private_numbers().private_value
        assert not [it for it in (f"{secret:x}", str(secret), write_key(key)) if it in stored()]


def test_a_resent_post_changes_nothing_and_a_stale_or_wrong_one_is_refused():
    sale = online_sale()
    registration, deadline = registration_of(sale, 1), sale.offering.timetable[Step.BIDS_ONLINE]
    post, overtaken = (sealed(registration, [Line(price, 1000)]) for price in PRICES[:2])
    sale.reach_time(deadline + timedelta(minutes=1))  # as if it had waited that long for the lock
    receipt = online_bids.receipt_for(online_bids.post_bid(INVESTOR, registration, post, deadline))
    again = online_bids.post_bid(INVESTOR, registration, post, sale.offering.now())
    assert (online_bids.receipt_for(again), count(Post)) == (receipt, 1)
    with refused("The deadline passed"):
        bid(sale, 1, 50_000)
    later = {Step.BIDS_ONLINE: deadline + timedelta(hours=2)}
    timetable.edit_timetable(sale.organiser, sale.offering, later, "Hệ thống bị nghẽn.")
    with refused("Something has changed"):
        online_bids.post_bid(INVESTOR, registration, overtaken, deadline)
    with refused("not a sealed bid of this sale"):
        bid(sale, 1, 50_000, shares=bytes(5000))
    with refused("not the password"):
        bid(sale, 1, 50_000, password=b"x" * 32)
    approvals.approve(sale.organiser, online_bids.reset_password(sale.desk, registration, "Quên."))
    assert bid(sale, 1, 50_000, password=b"x" * 32).sequence == 2


def test_whichever_bid_is_in_bars_the_other_and_amendments():
    sale = online_sale()
    bid(sale, 1, 50_000)
    envelopes.sign_for(sale.desk, slip_of(sale, 2), Channel.HAND)
    with refused("Bid sealed online"):
        envelopes.sign_for(sale.desk, slip_of(sale, 1), Channel.HAND)
    with refused("Your paper envelope is in"):
        bid(sale, 2, 50_000)
    with refused("A sealed bid is in."):
        requests.ask_to_amend(INVESTOR, registration_of(sale, 1), application(1, 500))
    with refused("only with a new box"):
        key_holders.give_key(sale.council, sale.offering, b"")


def test_a_page_that_knows_of_no_key_cannot_replace_one():
    sale, new = online_sale(), public_bytes(ec.generate_private_key(ec.SECP256R1()))
    with refused("Your key has changed"):
        key_holders.give_key(sale.council, sale.offering, new)
    key_holders.give_key(sale.council, sale.offering, new, public_bytes(sale.keys["council"]))
    assert key_holders.holder_for(sale.council, sale.offering).public_key == new.hex()


def test_a_wrong_key_or_one_key_twice_is_refused_and_calling_off_deletes_the_shares():
    sale = online_sale()
    all_bid(sale)
    with refused("Bids can come until"):
        sale.reach(Step.REGISTRATION_CLOSES)
        bid_box.close_box(sale.council, sale.offering)
    close_the_box(sale)
    with refused("of another sale"):
        bid_box.enter_key(sale.council, sale.offering, ec.generate_private_key(ec.SECP256R1()))
    bid_box.enter_key(sale.council, sale.offering, sale.keys["council"])
    with refused("is in already"):
        bid_box.enter_key(sale.council, sale.offering, sale.keys["council"], tuple)
    notices.call_off(sale.organiser, sale.offering, "Không đủ khóa.")
    assert count(Decrypted) == 0


def test_what_a_bidder_sent_wrongly_is_illegible_for_good():
    sale = online_sale()
    box, good = box_of(sale.offering), sealed(registration_of(sale, 3), [Line(50_000, 1000)])
    bid(sale, 1, 50_000, shares=bytes(len(good.shares)))
    bid(sale, 2, 50_000, seal=good.seal, shares=good.shares)  # another investor's bid
    plain = write_plain(b"s" * 32, [Line(50_000, 1000)], 2)
    disagreeing = [split(plain, 3, 2)[place] for place in range(3)]
    seal = sealed(registration_of(sale, 3), [Line(50_000, 1000)], b"s" * 32).seal
    bid(sale, 3, 50_000, seal=seal, shares=encrypted(box, 3, seal, disagreeing))
    close_the_box(sale)
    sale.open()
    with refused("Only a bid that the site cannot open"):
        unsealing.open_from_receipt(
            sale.council, sale.offering, json.dumps({"code": 3, "plain": plain.hex()})
        )
    for code in (1, 2, 3):
        slip = slip_of(sale, code)
        assert RulingKind.WAIVE not in rulings.possible_rulings(slip)
        rulings.rule(sale.council, slip, RulingKind.UPHOLD, "Không mở được.")
    sale.publish()
    record, listed = published_files(sale)
    assert [each.forfeit for each in recount(record).investors] == [3_500_000] * 3
    assert [each.is_fault for each in check_against_box(record, listed)] == [False] * 3


def test_a_stale_page_is_not_told_that_a_standing_bid_was_withdrawn():
    sale = online_sale()
    bid(sale, 1, PRICES[0])
    withdrawal = withdraw(sale, 1)
    latest = bid(sale, 1, PRICES[1])
    with pytest.raises(Refused):
        bid(sale, 1, 1, seal=b"", shares=b"", sequence=withdrawal.sequence)
    assert latest.is_standing


def test_a_record_cannot_throw_out_an_opened_bid_in_silence():
    sale = WithOnlineBids(example("lot-drawn"), "Công ty Ví Dụ", "Bên Bán")
    sale.play("published")
    record, listed = published_files(sale)
    at, investor = next(
        each for each in enumerate(record.investors) if each[1].slip and each[1].slip.salt
    )
    for defect in set(Defect) - {Defect.VOIDED_BY_COUNCIL}:
        record.investors[at] = investor._replace(slip=investor.slip._replace(defects=(defect,)))
        assert f"Code {investor.code}: the slip fits no listed seal." in faults(record, listed)
    record.investors[at] = investor._replace(disqualified=True)
    told = [each.text for each in check_against_box(record, listed)]
    assert f"Code {investor.code} was not counted: the investor was disqualified." in told


def test_a_bid_that_the_council_voids_is_named_and_is_no_fault():
    sale = online_sale()
    all_bid(sale)
    close_the_box(sale)
    sale.open()
    rulings.rule(sale.council, slip_of(sale, 2), RulingKind.VOID, "Theo kết luận của Hội đồng.")
    sale.publish()
    assert list(check_against_box(*published_files(sale))) == [
        ("Code 2 was not counted: the council voided it.", False)
    ]


def test_what_the_site_damaged_is_opened_from_the_receipt_or_forfeits_nothing():
    sale, salt = online_sale(), b"s" * 32
    posts = [bid(sale, code, price, salt) for code, price in enumerate(PRICES, 1)]
    with perform(Act.EDIT, sale.organiser, sale.offering):
        for post in posts[:2]:
            post.shares = post.shares[::-1]
    close_the_box(sale)
    sale.open()

    def from_receipt(price):
        plain = write_plain(salt, [Line(price, 1000)], 2).hex()
        unsealing.open_from_receipt(
            sale.council, sale.offering, json.dumps({"code": 1, "plain": plain})
        )

    with refused("not of a bid on the box's list"):
        from_receipt(60_000)
    from_receipt(PRICES[0])
    rulings.rule(sale.council, slip_of(sale, 2), RulingKind.UNDELIVERED, "Không có biên nhận.")
    sale.publish()
    record, listed = published_files(sale)
    assert [(it.amount > 0, it.forfeit) for it in recount(record).investors] == [
        (True, 0),
        (False, 0),
        (True, 0),
    ]
    assert faults(record, listed) == []


def test_a_disqualified_bid_stays_shut_until_a_review_readmits_it():
    sale = online_sale()
    all_bid(sale)
    close_the_box(sale)
    disqualification.disqualify(sale.council, registration_of(sale, 3), "Nhầm.")
    sale.publish()
    assert (slip_of(sale, 3).state, slip_of(sale, 3).paper) == (SlipState.SET_ASIDE, None)
    review(sale)
    disqualification.readmit(sale.council, registration_of(sale, 3), "Nhầm người.")
    supersede(sale)
    record, listed = published_files(sale)
    assert (recount(record).highest_price, faults(record, listed)) == (PRICES[2], [])


@pytest.mark.parametrize("bidding", [Bidding.ONLINE, Bidding.EITHER])
def test_with_too_few_keys_a_new_box_postpones_the_sale_and_nobody_forfeits(bidding):
    sale = online_sale(bidding)
    all_bid(sale)
    close_the_box(sale)
    bid_box.enter_key(sale.council, sale.offering, sale.keys["council"])
    ids, session = (
        [it.member_id for it in box_of(sale.offering).holders],
        sale.offering.now() + timedelta(days=21),
    )
    asked = key_holders.start_new_box(sale.organiser, sale.offering, ids, 2, session, "Mất khóa.")
    assert count(Decrypted) == 1
    approvals.approve(cast.playing("admin"), asked)
    assert count(Decrypted) == count(Post, Post.shares.is_not(None)) == 0
    with refused("keys are not all in"):
        online_bids.post_bid(
            INVESTOR,
            registration_of(sale, 1),
            online_bids.Sealed("", 2, 1000, b""),
            sale.offering.now(),
        )
    assert "không bị mất tiền đặt cọc" in sale.offering.notices[0].text
    assert "đọc lại khóa mới" in say(next_step(sale.offering).what)
    assert "Xin gửi lại phiếu" in advice_to(sale, 3)
    assert not any(task.overdue for task in tasks_of(sale.offering) if "khóa" in say(task.what))
    amendments = count(IssuedPaper, IssuedPaper.kind == PaperKind.AMENDMENT)
    sale.make_keys()
    assert count(IssuedPaper, IssuedPaper.kind == PaperKind.AMENDMENT) == amendments + 1
    bid(sale, 1, 50_000)
    bid(sale, 2, 51_000)
    assert "hết hiệu lực" not in advice_to(sale, 1)
    sale.reach(Step.SESSION)
    assert "không có phiếu mới" in advice_to(sale, 3)
    close_the_box(sale)
    sale.publish()
    figures = published_result(sale.offering).figures
    assert (registration_of(sale, 3).status, figures.forfeit, figures.highest_price) == (
        Status.CANCELLED,
        0,
        51_000,
    )
