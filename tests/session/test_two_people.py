"""Where the terms ask, publishing and paying the owner each take two people."""

from tests.support.bank import Bank, account_of, approve, load, waiting
from tests.support.firms import take_two_people
from tests.support.sales import record_of, refused, registration_of, rehearse, three_bids
from tests.support.ties import tied_sale
from webapp.actions.money import explaining
from webapp.actions.session import results, rulings, ties
from webapp.rules.money.explanation_options import ExplanationOption, Nature
from webapp.rules.stages import Stage
from webapp.store.queries.money.balances import books_of
from webapp.store.queries.session.ties import count_second_bids
from webapp.store.slips import RulingKind, live_slip

URL = "/staff/offerings/1"


def guarded(until):
    sale = three_bids()
    take_two_people(sale)
    sale.play(until)
    return sale


def test_one_member_confirms_and_another_publishes_the_same_result(site, staff):
    sale = guarded("keyed")
    results.compute(sale.council, sale.offering)
    page = staff("council").get(f"{URL}/session/review").submit(sure=True)
    assert "It is not published yet" in page.text and not sale.offering.is_published
    assert "Another member must publish it" in page.submit(sure=True).errors()[""]
    rulings.rule(sale.council, live_slip(registration_of(sale, 3)), RulingKind.VOID, "Phiếu giả.")
    results.compute(sale.council, sale.offering)
    page = staff("council2").get(f"{URL}/session/review")
    assert "Nobody has confirmed this yet" in page.text
    page.submit(sure=True)
    assert not sale.offering.is_published
    assert "is published" in staff("council").get(f"{URL}/session/review").submit(sure=True).text


def test_a_sale_that_is_not_held_also_takes_two(site, staff):
    sale = rehearse(record_of((40_000, 1000)))
    take_two_people(sale)
    sale.bring_slips_in()
    staff("council").get(f"{URL}/session/not-held").submit(attendees="Chủ tịch")
    assert not sale.offering.is_published
    staff("council2").get(f"{URL}/session/review").submit(sure=True)
    assert sale.offering.is_published


def test_second_bids_and_the_draw_take_two_who_agree(sqlite_store):
    sale = tied_sale((5, 7), (5, 7), until=None)
    take_two_people(sale)
    sale.play("keyed")
    sale.publish()
    sale.bring_second_slips_in()
    sale.key_second_slips()
    stages, (one, two) = [], sale.publishers
    for member in (one, two):
        ties.publish_rebid(member, sale.offering, count_second_bids(sale.offering).sha256)
        stages.append(sale.offering.stage)
    for member, drawn in ((one, 1), (two, 2), (one, 2)):
        ties.record_draw(member, sale.offering, drawn, "Chủ tịch")
        stages.append(sale.offering.reached)
    assert stages == [Stage.REBID, Stage.DRAW, Stage.DRAW, Stage.DRAW, Stage.RESULT]


def test_no_cashier_pays_the_owner_alone_by_hand_or_by_a_bank_line(site, staff):
    sale, bank = guarded("settled"), Bank(10**9)
    owed = books_of(sale.offering).owed_to_owner
    form = staff("cashier").get(f"{URL}/money").click("Record the transfer to the owner")
    assert "owed only" in form.submit(amount=owed + 1).errors()["amount"]
    assert "second person" in form.submit().text
    bank.post(sale.offering.now(), -owed, "CHUYEN TIEN")
    load(staff("cashier"), account_of(sale), bank.export())
    with refused("takes two people"):
        explaining.explain(sale.cashier, waiting()[0], ExplanationOption(Nature.OWNER, 1))
    assert books_of(sale.offering).sent_to_owner == 0
    approve(staff("organiser"))
    assert books_of(sale.offering).sent_to_owner == owed
