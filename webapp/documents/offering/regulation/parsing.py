"""Reading the site's own wording from the text files beside this module.

    % a comment
    = TITLE OF A CHAPTER
    # key | name in cross-references | Title of an article | condition, if any
    1. A clause, with a [[field]]. Clauses and points are numbered afresh.
    ?agents&!vetted a) A point that is there only if its condition holds.

A condition names flags of `fields.flags_of`. `{noun}` and `{council}` stand for the method's words.
"""

from collections.abc import Mapping
from functools import cache
from importlib.resources import files
from typing import NamedTuple


class Standard(NamedTuple):
    """One article as the site words it, for every kind of sale."""

    chapter: str
    key: str
    alias: str
    title: str
    condition: str
    lines: list[tuple[str, str]]  # each with its condition


def holds(condition: str, flags: Mapping[str, bool]) -> bool:
    parts = filter(None, condition.split("&"))
    return all(flags[part.removeprefix("!")] != part.startswith("!") for part in parts)


@cache
def standard_articles(name: str = "articles") -> list[Standard]:
    articles, chapter = list[Standard](), ""
    for line in files(__package__).joinpath(f"{name}.txt").read_text("utf-8").splitlines():
        if line.startswith("= "):
            chapter = line[2:]
        elif line.startswith("# "):
            key, alias, title, condition, *_ = *line[2:].split(" | "), ""
            articles.append(Standard(chapter, key, alias, title, condition, []))
        elif line.startswith("?"):
            condition, text = line[1:].split(" ", 1)
            articles[-1].lines.append((condition, text))
        elif line and not line.startswith("%"):
            articles[-1].lines.append(("", line))
    return articles
