"""Reading HTML strictly, since browsers and parsers forgive malformed HTML in silence."""

import re
from functools import cache, lru_cache
from html import unescape
from pathlib import Path
from typing import NamedTuple

_ROOT = Path(__file__).parents[2]
_VOID = {"br", "col", "hr", "img", "input", "link", "meta", "wbr"}
_ATTRIBUTE = re.compile(r"""\s+([\w:-]+)(?:="([^"<]*)"|='([^'<]*)')?""")
_TAG = re.compile(
    rf"<(?P<closes>/?)(?P<name>[a-z]\w*)(?P<attributes>(?:{_ATTRIBUTE.pattern})*)\s*(?P<empty>/?)>"
    r"|<"
)
_NEVER_SHOWN = {"script", "template"}


class Markup(NamedTuple):
    tags: list[tuple[str, dict[str, str]]]  # each one's name and attributes
    text: str


@cache
def _words_of_the_source():
    files = [*_ROOT.glob("templates/**/*.html"), *_ROOT.glob("webapp/web/**/*.py")]
    return {word for file in files for word in re.findall(r"[\w:-]+", file.read_text("utf-8"))}


@lru_cache(10_000)
def _read_attributes(text):
    found = _ATTRIBUTE.findall(text)
    names = [name for name, *_ in found]
    assert len(names) == len(set(names)), f"an attribute is repeated: {names}"
    # Two names that have run together make one that nobody wrote.
    assert set(names) <= _words_of_the_source(), f"an attribute is unknown: {names}"
    return {name: unescape(double or single) for name, double, single in found}


def read_markup(html):
    html = html.replace("<!doctype html>", "", 1)
    tags, texts, still_open, end = [], [], [], 0
    for tag in _TAG.finditer(html):
        closes, name, attributes, is_empty = tag.group("closes", "name", "attributes", "empty")
        assert name, f"a tag is malformed: {html[tag.start() :][:200]}"
        if _NEVER_SHOWN.isdisjoint(still_open):
            texts.append(html[end : tag.start()])
        end = tag.end()
        if closes:
            assert still_open[-1:] == [name], f"</{name}> closes {still_open[-1:]}"
            still_open.pop()
            continue
        tags.append((name, _read_attributes(attributes)))
        if not (is_empty or name in _VOID):
            still_open.append(name)
    assert not still_open, f"never closed: {still_open}"
    return Markup(tags, " ".join(unescape(" ".join([*texts, html[end:]])).split()))
