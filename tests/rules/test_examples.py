import json

import pytest

from tests.rules.builders import EXAMPLES
from webapp.rules.record_json import read_record, result_json
from webapp.rules.recount import recount


@pytest.mark.parametrize("path", sorted(EXAMPLES.glob("*.json")), ids=lambda path: path.stem)
def test_an_example_recounts_to_its_expected_result(path):
    content = path.read_bytes()
    printed = json.dumps(result_json(recount(read_record(content))))
    assert json.loads(printed) == json.loads(content)["expected"]


def test_sabeco_sells_what_was_published():
    result = recount(read_record((EXAMPLES / "sabeco-2017.json").read_bytes()))
    assert (result.shares_sold, result.amount) == (343_662_587, 109_972_037_840_000)
