import json
from functools import reduce
from operator import getitem

import pytest
from hypothesis import given
from hypothesis import strategies as st

from tests.rules.builders import EXAMPLES
from tests.rules.strategies import quick
from webapp.rules.record import Paper
from webapp.rules.record_json import BadRecord, read_record, write_record
from webapp.rules.recount import recount

TEXT = (EXAMPLES / "negotiated-words.json").read_text(encoding="utf-8")
RECORD = read_record(TEXT.encode())
SLIP = "investors[1].slip"
LINE = f"{SLIP}.lines[0]"
FAULTS = [
    ("format", 4),
    ("format", True),
    ("terms", None),
    ("terms.method", "dutch"),
    ("terms.lot_size", 0),
    ("terms.lot_size", 100),
    ("terms.price_step", 0),
    ("terms.foreign_cap", -1),
    ("terms.deposit_percent", 101),
    ("payments_closed", "yes"),
    ("investors", {}),
    ("investors[1]", 7),
    ("investors[1].code", RECORD.investors[0].code),
    ("investors[1].registered", -100),
    ("investors[1].deposit_paid", None),
    ("investors[1].deposit_paid", "1.000\n"),
    ("investors[1].paid", 0.5),
    ("investors[1].paid", float("nan")),
    ("investors[1].foreign", 1),
    (SLIP, []),
    (f"{SLIP}.late", "no"),
    (f"{SLIP}.defects", ["wet"]),
    (f"{SLIP}.lines", None),
    (f"{LINE}.price", 12_800.5),
    (f"{LINE}.price", 10**24),
    (f"{LINE}.quantity", True),
    (f"{LINE}.price_words", 5),
]
json_values = st.recursive(
    st.none() | st.booleans() | st.integers() | st.floats() | st.text(max_size=5),
    lambda values: st.lists(values) | st.dictionaries(st.sampled_from(["lines", "price"]), values),
    max_leaves=4,
)


def changed(place, value):
    """The example with `value` put at a place such as `investors[1].code`."""
    data = json.loads(TEXT)
    names = place.replace("[", ".").replace("]", "").split(".")
    *path, last = [int(name) if name.isdigit() else name for name in names]
    reduce(getitem, path, data)[last] = value
    return json.dumps(data).encode()


@pytest.mark.parametrize(("place", "value"), FAULTS)
def test_a_record_that_cannot_be_right_gets_one_line_that_names_the_place(place, value):
    with pytest.raises(BadRecord) as refusal:
        read_record(changed(place, value))
    (line,) = str(refusal.value).splitlines()
    assert line.startswith(f"{place}: ")


@pytest.mark.parametrize(
    ("content", "reason"),
    [
        (b"", "the file is empty"),
        (b"// Hapro\n{}", "line 1, column 1: not JSON at '// Hapro"),
        (b'{"format": 1', "ends too soon"),
        (b'{\n"format": 1,,}', "line 2, column 13: not JSON"),
        (b"[]", "must be an object, not a list"),
        ('{\n"about": "Bút"}'.encode("cp1258"), "line 2: .* save the file as UTF-8"),
        (b"[" * 100_000, "too deep"),
        (b"9" * 5_000, "too long"),
    ],
    ids=["empty", "comment", "cut", "syntax", "list", "code page", "deep", "long"],
)
def test_a_file_that_is_no_record_is_refused_with_the_reason(content, reason):
    with pytest.raises(BadRecord, match=reason):
        read_record(content)


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32"])
def test_a_record_saved_on_windows_is_read(encoding):
    assert read_record(TEXT.replace("\n", "\r\n").encode(encoding)) == RECORD


def test_unknown_keys_are_ignored():
    assert read_record(changed(f"{LINE}.remark", ["anything"])) == RECORD


def test_a_whole_number_with_a_decimal_point_is_read_exactly():
    content = changed(f"{LINE}.price", "?").replace(b'"?"', b"9007199254740993.0")
    assert read_record(content).investors[1].slip.lines[0].price == 9_007_199_254_740_993


def test_a_late_envelope_needs_no_lines():
    assert read_record(changed(SLIP, {"late": True})).investors[1].slip == Paper(late=True)


def test_any_words_that_can_be_read_can_be_written_back():
    record = read_record(changed(f"{LINE}.price_words", "m\ud800t"))
    assert read_record(write_record(record)) == record


@quick
@given(st.binary() | st.builds(changed, st.sampled_from([at for at, _ in FAULTS]), json_values))
def test_any_file_is_either_recounted_or_refused_in_one_line(content):
    try:
        record = read_record(content)
    except BadRecord as refusal:
        assert len(str(refusal).splitlines()) == 1
    else:
        assert len(recount(record).investors) == len(record.investors)
