"""Refusing malformed HTML, which browsers and parsers forgive in silence."""

import re
from functools import cache
from pathlib import Path

_ROOT = Path(__file__).parents[2]
_VOID = {"br", "col", "hr", "img", "input", "link", "meta", "wbr"}
_ATTRIBUTE = re.compile(r"""\s+([\w:-]+)(?:="[^"<]*"|='[^'<]*')?""")
_TAG = re.compile(rf"<(/?)([a-z]\w*)((?:{_ATTRIBUTE.pattern})*)\s*(/?)>|<(?!!doctype)")


@cache
def _words_of_the_source():
    files = [*_ROOT.glob("templates/**/*.html"), *_ROOT.glob("webapp/web/**/*.py")]
    return {word for file in files for word in re.findall(r"[\w:-]+", file.read_text("utf-8"))}


@cache
def _check_attributes(names):
    assert len(names) == len(set(names)), f"an attribute is repeated: {names}"
    # Two names that have run together make one that nobody wrote.
    assert set(names) <= _words_of_the_source(), f"an attribute is unknown: {names}"


def check_well_formed(html):
    still_open = []
    for tag in _TAG.finditer(html):
        closes, name, attributes, _, is_empty = tag.groups()
        assert name, f"a tag is malformed: {html[tag.start() :][:200]}"
        _check_attributes(tuple(_ATTRIBUTE.findall(attributes)))
        if closes:
            assert still_open[-1:] == [name], f"</{name}> closes {still_open[-1:]}"
            still_open.pop()
        elif not (is_empty or name in _VOID):
            still_open.append(name)
    assert not still_open, f"never closed: {still_open}"
