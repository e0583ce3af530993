"""Filling and numbering a regulation's clauses."""

import random
import re

from webapp.rules.clauses import filled


def test_a_clause_without_its_detail_is_left_out_and_the_rest_renumbered():
    lines = [
        "1. Gồm:",
        "a) [[thiếu]];",
        "2. Mã [[thiếu]].",
        "3. Có:",
        "a) [[thiếu]];",
        "b) [[Tên]].",
    ]
    assert filled(lines, {"ten": "An", "thieu": None}) == ["1. Có:", "a) An."]


def test_a_value_is_never_read_as_a_field():
    assert filled(["Tên: [[a]]"], {"a": "[[b]] \\1", "b": "x"}) == ["Tên: [[b]] \\1"]


def test_any_text_comes_out_filled_and_numbered_without_gaps():
    chance = random.Random(29)
    for _ in range(300):
        lines = [
            "{}chữ [[{}]]{}".format(*map(chance.choice, (["7. ", "c) ", ""], "xyz", ".:")))
            for _ in range(chance.randrange(12))
        ]
        values = {name: chance.choice([None, "", "số", ["một", "hai"]]) for name in "xyz"}
        result = filled(lines, values)
        numbers = [int(it[1]) for line in result if (it := re.match(r"(\d+)\. ", line))]
        assert numbers == list(range(1, len(numbers) + 1))
        assert "[[" not in "".join(result)
        if all(values.values()):
            assert len(result) == len(lines)
