"""Whatever it is given, the reader answers with rows or problems."""

import json
import string

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from tests.imports.files import SAMPLED, as_csv, as_html, as_ods, as_xls, as_xlsx, sample, typed
from webapp.imports.layouts import Kind
from webapp.imports.reading import read_file
from webapp.imports.report import as_json, as_text

seeded = settings(derandomize=True, deadline=None, database=None)
splices = st.lists(
    st.tuples(
        st.floats(0, 1),
        st.binary(max_size=4) | st.sampled_from([b'"', b"\n", b",", b"<![", b"&#", b"\xff" * 4]),
    ),
    min_size=1,
    max_size=5,
)
cell_texts = st.text(string.printable + "\0đồ\u0301²٣😀", max_size=12) | st.text(
    "019.,/-: E+(", max_size=12
)


def survives(kind, content):
    reading = read_file(kind, content)
    json.dumps(as_json(reading))
    as_text(reading)
    return reading


def damaged(content, changes):
    for where, patch in changes:
        start = int(where * len(content))
        content = content[:start] + patch + content[start + len(patch) :]
    return content


@seeded
@given(st.sampled_from(Kind), st.binary())
def test_any_bytes(kind, content):
    assert survives(kind, content).problems


@pytest.mark.parametrize("save", [as_csv, as_html])
@settings(seeded, max_examples=60)
@given(st.sampled_from(SAMPLED), splices)
def test_damaged_text(save, kind, changes):
    survives(kind, damaged(save(sample(kind)), changes))


@pytest.mark.parametrize("save", [as_xlsx, as_xls, as_ods])
@settings(seeded, max_examples=5)
@given(splices)
def test_damaged_workbooks(save, changes):
    survives(Kind.STATEMENT, damaged(save(typed(sample(Kind.STATEMENT))), changes))


@settings(seeded, max_examples=150)
@given(st.integers(1, 4), st.integers(0, 13), cell_texts)
def test_a_registration_with_one_changed_cell_is_read_or_reported(row, column, text):
    table = sample(Kind.REGISTRATIONS)
    table[row][column] = text
    reading = survives(Kind.REGISTRATIONS, as_csv(table))
    assert {each.row for each in reading.rows + reading.problems} == {2, 3, 4, 5}
