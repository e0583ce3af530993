import hashlib
import json

import pytest

from tests.rules.builders import EXAMPLES
from webapp.rules.record_json import read_record, result_json, write_record
from webapp.rules.recount import recount


@pytest.mark.parametrize("path", sorted(EXAMPLES.glob("*.json")), ids=lambda path: path.stem)
def test_an_example_recounts_to_its_expected_result(path):
    content = path.read_bytes()
    printed = json.dumps(result_json(recount(read_record(content))))
    assert json.loads(printed) == json.loads(content)["expected"]


def test_sabeco_sells_what_was_published():
    result = recount(read_record((EXAMPLES / "sabeco-2017.json").read_bytes()))
    assert (result.shares_sold, result.amount) == (343_662_587, 109_972_037_840_000)


FORMAT_1 = {
    "but-son-2008": "eb77eeae7e4ce155",
    "every-violation": "6c68a0e6c66cda11",
    "lot-one-slip": "4e37eb76c5d73684",
    "lot-one-winner": "ac8ad30faf4af638",
    "lot-tie": "1c8a87ae558c5291",
    "negotiated-words": "57ab0198683fa2c8",
    "odd-shares-spill": "1c3140591478eb0f",
    "public-foreign-cap": "2012f6203504d4eb",
    "public-part-payment": "278ce569dbdef90a",
    "sabeco-2017": "bba22ac94c89d329",
}


@pytest.mark.parametrize("name", FORMAT_1)
def test_a_format_1_record_and_its_result_keep_their_bytes(name):
    record = read_record((EXAMPLES / f"{name}.json").read_bytes())
    written = write_record(record) + json.dumps(result_json(recount(record))).encode()
    assert hashlib.sha256(written).hexdigest()[:16] == FORMAT_1[name]
