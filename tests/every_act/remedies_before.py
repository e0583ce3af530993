"""The remedies for acts on the site, on an offering, and before its session."""

from datetime import date
from functools import partial

import sqlalchemy as sa

from tests.every_act.remedy_cases import WHY, again, case, last, one_way, pair, with_bidder
from tests.support.firms import appoint, ask_for_remittances, charge, sign_off
from tests.support.online import bid, online_sale, withdraw
from tests.support.sales import (
    PDF,
    accept,
    applicant,
    bidder,
    carry_out,
    record_of,
    registering,
    rehearse,
    three_bids,
    upload,
)
from webapp.actions import uploads
from webapp.actions.acts import INVESTOR, OPERATOR
from webapp.actions.intake import (
    acceptance,
    boxes,
    duplicates,
    envelopes,
    groups,
    invitees,
    reinstatement,
    requests,
    vetting,
)
from webapp.actions.money import transfers
from webapp.actions.offering import accounts as payees
from webapp.actions.offering import agents, details, duties, follow_on, key_holders, notices
from webapp.actions.permits import Act
from webapp.actions.site import calendar, settings, staff
from webapp.demo import cast
from webapp.imports.layouts import Kind
from webapp.rules.agents import Contract
from webapp.rules.duties import Duty
from webapp.rules.money.fees import Tariff
from webapp.rules.particulars import Credential
from webapp.rules.roles import Role
from webapp.rules.terms import Bidding, Method
from webapp.rules.timetable import Step
from webapp.store.base import first
from webapp.store.money import LedgerEntry
from webapp.store.offerings import File, Offering
from webapp.store.online_bids import box_of
from webapp.store.queries.intake.invitees import Participant
from webapp.store.queries.offering.follow_on import proposed_follow_on
from webapp.store.registrations import Registration, Request
from webapp.store.slips import Box, Channel, live_slip
from webapp.store.staff import Staff
from webapp.store.vetting import Invitee

# The site and the offering


@again(Act.EDIT_SITE)
def _():
    return lambda phone: settings.edit_site(OPERATOR, phone=phone), "024 1", "024 2"


@again(Act.EDIT_STAFF)
def _():
    member = first(sa.select(Staff).filter_by(username="auditor"))
    do = partial(staff.edit_staff, OPERATOR, member, member.name, member.roles, None)
    return lambda active: do(active=active), False, True


@again(Act.EDIT_AGENT)
def _():
    return (
        lambda phone: payees.edit_agent(OPERATOR, cast.the_agent(), name="A", phone=phone),
        "1",
        "2",
    )


@again(Act.EDIT_CALENDAR)
def _():
    return partial(calendar.set_holiday, OPERATOR, date(2030, 1, 2)), "Nghỉ bù", "Tết"


@again(Act.EDIT)
def _():
    sale = registering()
    return (
        lambda venue: details.edit_details(sale.organiser, sale.offering, [], WHY, venue=venue),
        "A",
        "B",
    )


@one_way(Act.INVITE)
def _():
    sale = rehearse(record_of((12_800, 100), method=Method.NEGOTIATED))
    do = partial(
        invitees.invite, sale.organiser, sale.offering, [Participant("9", cast.investor(9))]
    )
    return do, lambda: invitees.uninvite(sale.organiser, last(Invitee))


@one_way(Act.CREATE)
def _():
    sale = registering()
    session = sale.offering.timetable[Step.SESSION]
    do = partial(details.create, sale.organiser, Method.LOT, "A", "B", session, rehearsal=True)
    return do, lambda: notices.call_off(sale.organiser, last(Offering), WHY)


@one_way(Act.FOLLOW_ON)
def _():
    sale = three_bids("settled")
    do = partial(
        follow_on.create_follow_on, sale.organiser, sale.offering, proposed_follow_on(sale.offering)
    )
    return do, lambda: notices.call_off(sale.organiser, last(Offering), WHY)


@pair(Act.ADD_DOCUMENT, Act.DROP_DOCUMENT)
def _():
    sale = registering()
    do = partial(notices.add_documents, sale.organiser, sale.offering, [PDF])
    return do, lambda: notices.drop_document(sale.organiser, last(File), WHY)


@pair(Act.MARK_DUTY, Act.UNMARK_DUTY)
def _():
    sale = three_bids("settled")
    return (
        partial(each, sale.organiser, sale.offering, Duty.HAND_OVER)
        for each in (duties.mark_done, duties.unmark_done)
    )


# Intake


@pair(Act.VET, Act.RECONSIDER)
def _():
    sale, judge = rehearse(record_of((1, 1), method=Method.LOT)), cast.playing("vetting")
    dossier = sale.submit_dossier(sale.investors[0], [])
    return partial(vetting.decide, judge, dossier, approved=True), partial(
        vetting.reconsider, judge, dossier, WHY
    )


@one_way(Act.APPLY)
def _():
    sale = registering()
    return partial(applicant, sale, 1), lambda: acceptance.reject(
        sale.desk, last(Registration), WHY
    )


@one_way(Act.IMPORT)
def _():
    sale = registering()
    kept = upload(
        sale,
        Kind.REGISTRATIONS,
        ["Tên nhà đầu tư,Số CCCD,Số lượng đăng ký", "Lê Văn Mẫu,001090000123,100"],
    )

    def undo():
        reinstatement.undo_acceptance(sale.desk, last(Registration), WHY)
        acceptance.reject(sale.desk, last(Registration), WHY)

    return lambda: carry_out(sale.desk, kept, uploads.examine(kept)[0]), undo


@pair(Act.ACCEPT, Act.UNDO_ACCEPTANCE)
def _():
    sale = registering()
    one = applicant(sale, 1)
    return partial(accept, sale, one), partial(reinstatement.undo_acceptance, sale.desk, one, WHY)


@pair(Act.REJECT, Act.REINSTATE)
def _():
    sale = registering()
    one = applicant(sale, 1)
    return (
        partial(each, sale.desk, one, WHY) for each in (acceptance.reject, reinstatement.reinstate)
    )


@one_way(Act.MERGE)
def _():
    sale = registering()
    kept, dropped = applicant(sale, 1), bidder(sale, 1)
    return partial(duplicates.merge, sale.desk, kept, dropped, WHY), partial(
        reinstatement.reinstate, sale.desk, dropped, WHY
    )


@pair(Act.REQUEST, Act.WITHDRAW_REQUEST)
def _():
    _, one = with_bidder()
    return partial(requests.ask_to_cancel, INVESTOR, one, WHY), lambda: requests.withdraw(
        INVESTOR, last(Request)
    )


@case(Act.GRANT)
def _():
    sale, one = with_bidder()
    envelopes.sign_for(sale.desk, live_slip(one), Channel.HAND)
    yield
    requests.grant(sale.desk, requests.ask_to_cancel(sale.desk, one, WHY))
    yield
    reinstatement.reinstate(sale.desk, one, WHY)


@one_way(Act.DENY)
def _():
    sale, one = with_bidder()
    ask = partial(requests.ask_to_cancel, sale.desk, one, WHY, sale.offering.now())
    return partial(requests.deny, sale.desk, ask(), WHY), ask


def new_account(sale, one, number="5550001"):
    return requests.ask_to_change_account(sale.cashier, one, number, one.party.bank_name, WHY)


@one_way(Act.CHANGE_ACCOUNT)
def _():
    sale, one = with_bidder()
    return partial(new_account, sale, one), lambda: requests.withdraw(sale.cashier, last(Request))


@again(Act.GRANT_ACCOUNT)
def _():
    sale, one = with_bidder()
    return (
        lambda number: requests.grant(sale.desk, new_account(sale, one, number)),
        "5550001",
        "5550002",
    )


@one_way(Act.DENY_ACCOUNT)
def _():
    sale, one = with_bidder()
    return partial(requests.deny, sale.desk, new_account(sale, one), WHY), partial(
        new_account, sale, one
    )


@pair(Act.SIGN_FOR, Act.UNDO_SIGNING)
def _():
    sale, one = with_bidder()
    slip = live_slip(one)
    return partial(envelopes.sign_for, sale.desk, slip, Channel.HAND), partial(
        envelopes.undo_signing, sale.desk, slip, WHY
    )


def with_envelope():
    sale, one = with_bidder()
    envelopes.sign_for(sale.desk, live_slip(one), Channel.HAND)
    return sale, live_slip(one)


@pair(Act.SEAL_BOX, Act.UNSEAL_BOX)
def _():
    sale, _ = with_envelope()
    return partial(boxes.seal_box, sale.desk, sale.offering, "1"), lambda: boxes.unseal_box(
        sale.desk, last(Box), WHY
    )


def receiving():
    sale, slip = with_envelope()
    box = boxes.seal_box(sale.desk, sale.offering, "1")
    receive = partial(boxes.receive_box, sale.council, box, "1", [slip.serial], found=False)
    return sale, slip, receive, partial(boxes.undo_receipt, sale.council, box, WHY)


@pair(Act.RECEIVE_BOX, Act.UNDO_RECEIPT)
def _():
    return receiving()[2:]


@one_way(Act.FIND_ENVELOPE)
def _():
    sale, slip, receive, undo = receiving()
    receive()
    return partial(envelopes.mark_found, sale.council, slip, WHY), lambda: (undo(), receive())


@again(Act.CHECK_DOSSIER)
def _():
    sale = rehearse(record_of((1, 1), method=Method.LOT))
    check = partial(
        vetting.check_papers, cast.playing("vetting"), sale.submit_dossier(sale.investors[0], [])
    )
    return check, list(Credential), [Credential.APPLICATION]


@again(Act.APPOINT)
def _():
    sale = registering()
    appoint(sale, "council", Role.COUNCIL)
    return partial(appoint, sale, "guest"), Role.COUNCIL, Role.OWNER


@again(Act.RECORD_CONTRACT)
def _():
    sale, day = registering(with_agent=True), date(2026, 1, 5)
    do = partial(agents.record_contract, sale.organiser, sale.offering, cast.the_agent())
    return do, Contract("21/HĐ", day), Contract("12/HĐ", day)


@again(Act.SIGN_OFF)
def _():
    return partial(sign_off, three_bids("slips-in", with_agent=True)), "Ông A", "Bà B"


@pair(Act.REMIT, Act.UNDO_REMITTANCE)
def _():
    sale, agent = three_bids("slips-in", with_agent=True), cast.playing("agent")
    ask_for_remittances(sale)
    return (
        lambda: transfers.declare_remittance(agent, sale.offering, sale.agent_id, 5, "1"),
        lambda: transfers.withdraw_remittance(agent, last(LedgerEntry), WHY),
    )


@again(Act.SET_FEE)
def _():
    return partial(charge, registering()), Tariff(30_000), Tariff(3000)


@again(Act.RELATE)
def _():
    sale, registration = with_bidder()
    other = bidder(sale, 2)
    groups.relate(sale.desk, other, bidder(sale, 3))
    return partial(groups.relate, sale.desk, registration), other, None


@again(Act.SET_UP_BOX)
def _():
    sale = online_sale()
    ids = [each.member_id for each in box_of(sale.offering).holders]
    set_up = partial(
        key_holders.set_up_box,
        sale.organiser,
        sale.offering,
        member_ids=ids,
        needed=2,
        notice="Sửa.",
    )
    return set_up, Bidding.PAPER, Bidding.EITHER


@one_way(Act.BID_ONLINE)
def _():
    sale = online_sale()
    return partial(bid, sale, 1, 50_000), partial(withdraw, sale, 1)
