"""Rehearsals to test on."""

import json
from dataclasses import replace
from pathlib import Path

from webapp.demo.play import Rehearsal
from webapp.rules.presets import PRESETS
from webapp.rules.record import Investor, Line, Paper, Record
from webapp.rules.record_json import read_record
from webapp.rules.terms import Method
from webapp.store.base import db
from webapp.store.investors import Registration

EXAMPLES = Path(__file__).parent.parent / "examples"
SAMPLES = EXAMPLES.with_name("samples")


def example(name):
    return read_record((EXAMPLES / f"{name}.json").read_bytes())


def expected(name):
    return json.loads((EXAMPLES / f"{name}.json").read_bytes())["expected"]


def record_of(*bids, method=Method.PUBLIC, **terms):
    """One fully deposited investor for each `(price, lots)`, with codes from 1."""
    terms = replace(PRESETS[method].terms, **terms)
    investors = [
        Investor(code, lots, terms.deposit_for(lots * terms.lot_size), Paper((Line(price, lots),)))
        for code, (price, lots) in enumerate(bids, 1)
    ]
    return Record(terms, investors)


def rehearse(record, until=None, **options):
    """An announced rehearsal of `record`, played up to `until` if that is given."""
    rehearsal = Rehearsal(record, "Công ty Cổ phần Ví Dụ", "Chủ sở hữu Ví Dụ", **options)
    if until:
        rehearsal.play(until)
    return rehearsal


def registration_of(rehearsal, code):
    return db.session.get_one(Registration, rehearsal.registered[code])
