import hashlib

from tests.support.sales import refused, registration_of, three_bids
from webapp.actions.acts import OPERATOR
from webapp.actions.session import letters, proceedings, results, rulings
from webapp.actions.site import backups
from webapp.store.registrations import Delivery
from webapp.store.results import draft_or_published, published_outcome, published_result
from webapp.store.slips import RulingKind, live_slip


def test_there_is_no_result_while_a_slip_is_unkeyed(sqlite_store):
    sale = three_bids("slips-in")
    sale.open()
    with refused("still to be keyed: 3"):
        computed(sale)


def test_a_computed_result_is_secret_and_any_ruling_discards_it(store):
    sale = three_bids("keyed")
    winner, reviewed = registration_of(sale, 1), computed(sale)
    assert (published_result(sale.offering), published_outcome(winner)) == (None, None)
    rulings.rule(sale.council, live_slip(winner), RulingKind.VOID, "Phiếu giả.")
    assert draft_or_published(sale.offering) is None
    again = computed(sale)
    with refused("Compute and review the result again"):
        results.publish(sale.council, sale.offering, reviewed)
    results.publish(sale.council, sale.offering, again)
    assert hashlib.sha256(published_result(sale.offering).record.content).hexdigest() == again
    assert published_outcome(winner).shares == 0


def test_objections_are_answered_before_publication_and_nothing_changes_after(sqlite_store):
    sale = three_bids("keyed")
    objection = proceedings.record_objection(sale.council, sale.offering, "Ông A", "Phiếu rách?")
    with refused("Answer every objection"):
        sale.publish()
    proceedings.answer_objection(sale.council, objection, "Không rách.")
    sale.publish()
    with refused("not possible at the stage"):
        rulings.rule(sale.council, live_slip(registration_of(sale, 1)), RulingKind.VOID, "Muộn.")
    with refused("not possible at the stage"):
        computed(sale)


def test_no_backup_leaves_the_site_while_prices_are_secret(sqlite_store):
    sale = three_bids("keyed")
    with refused("cannot be downloaded"):
        backups.permit_download(OPERATOR, "a.zip")
    sale.publish()
    backups.permit_download(OPERATOR, "a.zip")


def test_letters_not_collected_are_posted(sqlite_store):
    sale = three_bids("published")
    letters.mark_letter(sale.desk, registration_of(sale, 1), Delivery.COLLECTED)
    assert letters.post_remaining_letters(sale.desk, sale.offering) == 2
    assert registration_of(sale, 1).letter is Delivery.COLLECTED


def computed(sale):
    results.compute(sale.council, sale.offering)
    return draft_or_published(sale.offering).record_sha256
