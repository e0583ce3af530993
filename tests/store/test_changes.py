import hashlib
import json
from datetime import UTC, datetime

from hypothesis import given
from hypothesis import strategies as st

from webapp.store import journal
from webapp.store.changes import TableChanges, read_changes, write_changes

_DIGESTS = st.binary(min_size=16, max_size=16).map(bytes.hex)
# A table, a row, its digest if it was there already, and the digest written, or None to delete it.
_WRITES = st.tuples(
    st.sampled_from(["slips", "bank_lines"]),
    st.integers(1, 200) | st.integers(1, 2**40),
    st.none() | _DIGESTS,
    st.none() | _DIGESTS,
).filter(lambda write: write[2] or write[3])


@given(st.lists(_WRITES, max_size=40))
def test_an_entry_has_each_row_as_first_found_and_as_last_left(writes):
    changes, wanted = {"slips": TableChanges()}, {"slips": {}}
    for table, number, found, written in writes:
        rows, plain = changes.setdefault(table, TableChanges()), wanted.setdefault(table, {})
        if found:
            rows.replace(number, found)
        if written:
            rows.write(number, written)
        plain[str(number)] = [plain.get(str(number), [found])[0], written]
    text = write_changes(changes)
    assert json.loads(text) == wanted
    released = json.dumps(wanted, sort_keys=True, separators=(",", ":"))
    flat = {
        (table, int(number), *pair)
        for table, rows in wanted.items()
        for number, pair in rows.items()
    }
    assert set(read_changes(text, wanted)) == set(read_changes(released, wanted)) == flat
    assert set(read_changes(text, ["slips"])) == {row for row in flat if row[0] == "slips"}


def test_an_act_may_change_nothing():
    assert write_changes({}) == "{}"


def test_an_entry_of_any_length_is_hashed_as_released_journals_were():
    at = datetime(2026, 1, 2, tzinfo=UTC)
    for changes in ("", "{}", '"đ\\' * 800_000):
        values = {"number": 7, "act": "key", "staff_id": None, "offering_id": 1, "subject": "#1"}
        whole = ["before", int(at.timestamp()), *values.values(), changes]
        released = hashlib.sha256(json.dumps(whole, separators=(",", ":")).encode()).hexdigest()
        assert journal.chain_hash("before", values | {"at": at, "changes": changes}) == released
