"""Importing an agent's registrations, and an earlier auction's participants."""

import pytest

from tests.support.sales import (
    DEPOSIT,
    SAMPLES,
    accept,
    applicant,
    bidder,
    carry_out,
    pay,
    record_of,
    refused,
    registering,
    rehearse,
    upload,
)
from webapp.actions import uploads
from webapp.actions.intake import envelopes, slips
from webapp.demo.cast import playing
from webapp.imports.layouts import Kind
from webapp.rules.terms import Method
from webapp.rules.timetable import Step
from webapp.store.base import count, every
from webapp.store.parties import Party
from webapp.store.queries.intake.invitees import listed
from webapp.store.registrations import Registration
from webapp.store.slips import Channel, live_slip
from webapp.store.working_tables import Upload

HEADER = "Tên nhà đầu tư,Số CMND/CCCD/ĐKKD,Số lượng đăng ký,Tiền đặt cọc,Số tài khoản"


def row(number, lots=1000, deposit=DEPOSIT, account=""):
    return f"Nhà Đầu Tư {number},{number:012},{lots},{deposit},{account}"


def examined(sale, *rows, **desk):
    kept = upload(sale, Kind.REGISTRATIONS, [HEADER, *rows], **desk)
    return kept, uploads.examine(kept)[0]


def problems(sale, *rows, **desk):
    return [(each.row, str(each.message)) for each in examined(sale, *rows, **desk)[1].problems]


def import_rows(sale, *rows):
    carry_out(sale.desk, *examined(sale, *rows))
    return every(Registration.of(sale.offering).order_by(Registration.code))


def test_a_list_is_previewed_then_confirmed_and_the_same_again_adds_nothing(store):
    sale, agent = registering(with_agent=True), playing("agent")
    lines = (SAMPLES / "registrations.csv").read_text("utf-8").splitlines()
    kept = upload(sale, Kind.REGISTRATIONS, lines, by=agent)
    with refused("changed in the meantime"):  # nobody has seen a preview yet
        uploads.confirm(agent, kept)
    assert (kept.preview["counts"], count(Registration)) == ([4, 0, 0, 0], 0)
    uploads.confirm(agent, kept)
    stored = every(Registration.of(sale.offering).order_by(Registration.id))
    assert [(each.code, each.eligible, each.agent_id) for each in stored] == [
        (code, True, sale.agent_id) for code in (1, 2, 3, 4)
    ]
    assert count(Upload) == 0
    again = upload(sale, Kind.REGISTRATIONS, lines, by=agent)
    assert uploads.examine(again)[1]["counts"] == [0, 0, 4, 0]


def test_a_list_is_read_again_only_if_something_was_done_since_its_preview(store, monkeypatch):
    sale, calls = registering(), []
    monkeypatch.setattr(uploads, "run_in_subprocess", lambda f, it: calls.append(f) or f(it))
    quiet, overtaken = (upload(sale, Kind.REGISTRATIONS, [HEADER, row(n)]) for n in (7, 2))
    uploads.preview(quiet)
    uploads.confirm(sale.desk, quiet)
    assert (len(calls), count(Registration)) == (1, 1)
    uploads.preview(overtaken)
    bidder(sale, 2)
    with refused("changed in the meantime"):
        uploads.confirm(sale.desk, overtaken)
    assert (len(calls), count(Registration)) == (3, 2)


def test_one_bad_row_keeps_the_whole_list_out(sqlite_store):
    sale = registering()
    kept, _ = examined(sale, row(1), row(2, lots=150))
    uploads.preview(kept)
    with refused("until every row is right"):
        uploads.confirm(sale.desk, kept)
    assert count(Party) == 0


def test_rows_obey_the_rules_of_typed_registrations(sqlite_store):
    sale = registering(with_agent=True)
    bidder(sale, 3, agent_id=sale.agent_id)
    assert problems(sale, row(1, lots=150), row(2), row(2), row(3)) == [
        (2, "Enter a multiple of 100."),
        (4, "Row 3 has the same ID number."),
        (5, "This ID number is registered at another desk."),
    ]


def test_a_list_admits_nobody_who_is_not_invited(sqlite_store):
    ((_, why),) = problems(registering(Method.NEGOTIATED), row(1), row(9))
    assert "not on the list" in why


def test_a_list_received_after_the_deadline_is_refused(sqlite_store):
    sale = registering()
    sale.reach(Step.REGISTRATION_CLOSES)
    with refused("Registration closed"):
        examined(sale, row(1))


def test_a_changed_row_tops_up_the_deposit_and_replaces_the_slip(store):
    sale = registering()
    (registration,) = import_rows(sale, row(1))
    old = slips.issue_slip(sale.desk, registration)
    import_rows(sale, row(1, 2000, 2 * DEPOSIT))
    assert (registration.lots, registration.held) == (2000, 2 * DEPOSIT)
    assert live_slip(registration) not in (None, old)


@pytest.mark.parametrize(
    ("changed", "why"),
    [
        (row(1, deposit=1), "already recorded"),
        (row(1, account="22222"), "made at the desk"),
        (row(1, lots=500), "The envelope has been signed for"),
    ],
    ids=["money", "account", "envelope"],
)
def test_a_list_cannot_undo_money_an_account_or_an_envelope(sqlite_store, changed, why):
    sale = registering()
    (registration,) = import_rows(sale, row(1, account="11111"))
    envelopes.sign_for(sale.desk, slips.issue_slip(sale.desk, registration), Channel.HAND)
    assert why in str(problems(sale, changed))


def test_a_list_overtaken_by_the_desk_leaves_nothing_behind(store):
    sale = registering()
    kept, plan = examined(sale, row(1), row(2))
    bidder(sale, 2)
    with refused("changed in the meantime"):
        carry_out(sale.desk, kept, plan)
    assert (count(Registration), count(Party)) == (1, 1)


def test_a_header_is_mapped_once_and_remembered(sqlite_store):
    sale, lines = registering(), [HEADER.replace("Số lượng đăng ký", "Xyz"), row(1)]
    kept = upload(sale, Kind.REGISTRATIONS, lines)
    shown = uploads.examine(kept)[1]
    assert shown["incomplete"]
    uploads.remember(kept, {key: "quantity" for text, key, *_ in shown["headers"] if text == "Xyz"})
    assert len(uploads.examine(upload(sale, Kind.REGISTRATIONS, lines))[0].added) == 1


def test_participants_are_listed_once_and_a_code_belongs_to_one_id(store):
    sale = rehearse(record_of(method=Method.NEGOTIATED))
    header, five = "Mã số nhà đầu tư,Tên nhà đầu tư,Số CMND/CCCD/ĐKKD", "005,Lê An,000000000005"
    kept = upload(sale, Kind.PARTICIPANTS, [header, five])
    carry_out(sale.organiser, kept, uploads.examine(kept)[0])
    assert listed(sale.offering)["5"] == "000000000005"
    again = upload(sale, Kind.PARTICIPANTS, [header, five, "1,Lê Ba,000000000006"])
    assert uploads.examine(again)[1]["counts"] == [0, 0, 1, 1]


def test_a_list_does_not_add_a_deposit_that_is_already_held_as_late(sqlite_store):
    sale = registering()
    investor, closes = (
        accept(sale, applicant(sale, 1)),
        sale.offering.timetable[Step.REGISTRATION_CLOSES],
    )
    who = investor.party
    line = f"{who.name},{who.id_number},1000,{DEPOSIT},{who.bank_account}"
    kept = upload(sale, Kind.REGISTRATIONS, [HEADER, line])
    sale.reach(Step.REGISTRATION_CLOSES)
    assert pay(sale, investor, DEPOSIT).at > closes
    (problem,) = uploads.examine(kept)[0].problems
    assert "Late money is held" in str(problem.message)


def test_a_bad_optional_value_stops_no_list(sqlite_store):
    sale = registering()
    lines = [f"{HEADER},Điện thoại,Ngày cấp", f"{row(1)},09123,", f"{row(2)},0912345678,01/01/2099"]
    kept = upload(sale, Kind.REGISTRATIONS, lines)
    plan, preview = uploads.examine(kept)
    assert [place for *place, _ in preview["notices"]] == [
        [2, "F (Điện thoại)"],
        [3, "G (Ngày cấp)"],
    ]
    carry_out(sale.desk, kept, plan)
    stored = [(each.phone, each.id_issued_on) for each in every(Party.of(sale.offering))]
    assert stored == [("", None), ("0912345678", None)]
