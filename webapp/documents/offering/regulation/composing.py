"""A sale's articles: the site's wording or the organiser's own, filled in and numbered."""

import re
from collections.abc import Iterator
from functools import cached_property
from typing import Any, NamedTuple

from webapp.documents.offering.regulation.fields import SaleFields, flags_of
from webapp.documents.offering.regulation.parsing import Standard, holds, standard_articles
from webapp.documents.stationery import Stationery
from webapp.rules.clauses import FIELD, Value, fields_in, filled, numbered, unnumbered
from webapp.store.offerings import Offering
from webapp.store.wordings import Wording, wordings_of
from webapp.vietnamese.text import fold

_FIGURE = re.compile(r"\d+(?:[.,/]\d+)*%?")


class Slot(NamedTuple):
    """The place of one article in this sale's regulation."""

    chapter: str
    key: str
    alias: str
    sites_title: str
    sites_lines: list[str]  # with their fields; none for an added article
    own: Wording | None


class Composed(NamedTuple):
    slot: Slot
    number: int
    title: str
    lines: list[str]
    needs_check: bool  # its wording is the organiser's, and the rule under it has changed since
    changed: list[str]  # the site's lines that have changed, as they are now
    lacking: list[str]  # the fields of the organiser's wording that have no value

    @property
    def heading(self) -> str:
        return f"Điều {self.number}. {self.title}"


class Regulation:
    def __init__(self, offering: Offering, text: str = "articles") -> None:
        """Compose the articles of one of the site's texts."""
        self.offering, self._paper = offering, Stationery(offering, "")
        self.fields, self._flags = SaleFields.of(self._paper), flags_of(offering)
        own = wordings_of(offering) if text == "articles" else {}
        self.slots = list(self._slots(standard_articles(text), own))
        known = dict.fromkeys(f"Điều {each.alias}" for each in standard_articles(text))
        numbers = {f"Điều {slot.alias}": f"Điều {n}" for n, slot in enumerate(self.slots, 1)}
        self.references: dict[str, Value] = {**known, **numbers}
        named = self.fields.terms | self.fields.details | self.references
        self.values = {fold(name): value for name, value in named.items()}

    def _slots(self, standards: list[Standard], own: dict[str, Wording]) -> Iterator[Slot]:
        for chapter, key, alias, title, condition, lines in standards:
            if holds(condition, self._flags):
                mine = [self._worded(text) for when, text in lines if holds(when, self._flags)]
                yield Slot(chapter, key, alias, self._worded(title), mine, own.get(key))
            for added in (each for each in own.values() if each.after == key):
                yield Slot(chapter, added.key, added.title, "", [], added)

    def _worded(self, text: str) -> str:
        """Put the sale's own words into one of the site's lines, leaving its fields alone."""
        paper, parts = self._paper, FIELD.split(text)
        parts[::2] = [
            paper.word(it).format(noun=paper.noun, council=paper.council) for it in parts[::2]
        ]
        parts[1::2] = [f"[[{name}]]" for name in parts[1::2]]
        return "".join(parts)

    @cached_property
    def articles(self) -> list[Composed]:
        return [self._composed(slot, number) for number, slot in enumerate(self.slots, 1)]

    def article(self, key: str) -> Composed | None:
        return next((each for each in self.articles if each.slot.key == key), None)

    def sites_text(self, slot: Slot) -> str:
        """Return the site's wording with its fields, as the organiser starts to edit it."""
        return "\n".join(numbered(slot.sites_lines))

    def sites_filled(self, slot: Slot) -> list[str]:
        return filled(slot.sites_lines, self.values)

    def basis_of(self, slot: Slot) -> dict[str, Any]:
        """Return what the site says in this article now, to tell later whether that has changed."""
        references = set(map(fold, self.references))
        names = [name for name in fields_in(*slot.sites_lines) if name not in references]
        return {"lines": slot.sites_lines, "values": {name: self.values[name] for name in names}}

    def unknown_fields(self, text: str) -> list[str]:
        return [name for name in FIELD.findall(text) if fold(name) not in self.values]

    def outdated_figures(self, slot: Slot, text: str) -> list[str]:
        """List the figures in a wording that were a term's at its last check, and no longer are."""
        now, before = self.basis_of(slot)["values"], slot.own.basis["values"] if slot.own else {}
        present = set(_FIGURE.findall(" ".join(self.sites_filled(slot))))
        was = (str(value) for name, value in before.items() if value != now.get(name))
        return sorted(set(_FIGURE.findall(" ".join(was))) & set(_FIGURE.findall(text)) - present)

    def _composed(self, slot: Slot, number: int) -> Composed:
        if (own := slot.own) is None:
            return Composed(slot, number, slot.sites_title, self.sites_filled(slot), False, [], [])
        before, now, used = own.basis, self.basis_of(slot), set(fields_in(own.text))
        moved = {it for it, value in now["values"].items() if value != before["values"].get(it)}
        # A date or a name that the organiser's wording takes from its field has followed by itself.
        moved -= used - set(map(fold, self.fields.terms))
        lines = filled(own.text.splitlines(), self.values)
        if moved - used or before["lines"] != now["lines"]:  # its words may no longer be true
            lines = self.sites_filled(slot)
        needs_check = bool(moved) or before["lines"] != now["lines"]
        changed = self._changed_lines(slot, before["lines"], moved)
        lacking = [it for it in FIELD.findall(own.text) if not self.values.get(fold(it))]
        return Composed(slot, number, own.title, lines, needs_check, changed, lacking)

    def _changed_lines(self, slot: Slot, earlier: list[str], moved: set[str]) -> list[str]:
        """Fill in the site's lines that are new, or that hold one of the `moved` fields."""
        new = (it for it in slot.sites_lines if it not in earlier or moved & set(fields_in(it)))
        return [
            unnumbered(it).removeprefix("– ") for line in new for it in filled([line], self.values)
        ]
