import json

import pytest

from tests.support.sales import EXAMPLES, example, expected, rehearse
from webapp.demo.records import invented_record
from webapp.rules.record_json import read_record, result_json
from webapp.rules.recount import recount
from webapp.rules.terms import Method
from webapp.store.queries.money.balances import books_of
from webapp.store.results import published_result


@pytest.mark.parametrize("name", sorted(path.stem for path in EXAMPLES.glob("*.json")))
def test_an_example_played_through_the_site_gives_its_expected_result(store, either_size, name):
    record, wanted = example(name), expected(name)
    sale = rehearse(record, "settled" if record.payments_closed else "published", with_agent=True)
    for code, investor in enumerate(wanted["investors"], 1):
        investor["code"] = code  # the site gives its own, in the same order and without gaps
    result = published_result(sale.offering)
    published = read_record((result.final_record or result.record).content)
    assert json.loads(json.dumps(result_json(recount(published)))) == wanted
    assert result.figures.amount == wanted["amount"]
    if settled := wanted["settled"]:
        balance = books_of(sale.offering).balance
        assert (balance.shares, balance.forfeited, balance.held) == (
            settled["amount"],
            settled["forfeit"],
            settled["refund"],
        )


def test_the_demos_invented_bids_are_oversubscribed_and_play_to_the_end(sqlite_store):
    record = invented_record(Method.NEGOTIATED, 11)
    sale = rehearse(record, "settled")
    assert sale.skipped == []
    assert published_result(sale.offering).figures.shares_sold == record.terms.shares_offered
