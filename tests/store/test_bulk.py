import json
import pickle
from datetime import time, timedelta

import pytest
import sqlalchemy as sa
from hypothesis import example, given
from hypothesis import strategies as st

from tests.support.sales import registering
from webapp.actions.acts import perform
from webapp.actions.permits import Act
from webapp.rules.record import Defect, Line
from webapp.rules.timetable import Step
from webapp.spool import Spool
from webapp.store.base import db, every
from webapp.store.bulk import insert_many, set_many, update_many
from webapp.store.digests import canonical
from webapp.store.offerings import Notice, NoticeKind

_LEAVES = (
    st.none()
    | st.booleans()
    | st.integers()
    | st.text(st.characters(max_codepoint=0x80))
    | st.text(st.characters(exclude_categories=()))
    | st.text('x\\"\n\x7f\x80âđệ\uffff😀')
    | st.dates()
    | st.times()
    | st.datetimes()
    | st.sampled_from(Defect)
    | st.builds(Line, st.integers(), st.none())
)
_KEYS = st.text(max_size=3) | st.sampled_from(Step)


@given(st.recursive(_LEAVES, lambda inner: st.lists(inner) | st.dictionaries(_KEYS, inner)))
@example(time(0, 0, 0, 10_000))
def test_what_is_hashed_is_the_json_that_released_journals_hashed(value):
    released = json.dumps(
        value, sort_keys=True, separators=(",", ":"), default=lambda day: day.isoformat()
    )
    assert canonical(value) == released.encode()


def test_a_spool_gives_back_every_item_in_order_as_often_as_asked():
    for size in (0, 1, 999, 1000, 2001):
        spool = pickle.loads(pickle.dumps(Spool(range(size))))
        assert (len(spool), list(spool), list(spool)) == (size, *[list(range(size))] * 2)


def test_rows_of_several_batches_and_shapes_are_stored_as_given(store):
    sale = registering()
    offering, now = sale.offering, sale.offering.now()
    common = {"offering_id": offering.id, "kind": NoticeKind.GENERAL, "at": now}
    rows = [common | {"text": f"100% '{n}' \\ \t đ"} for n in range(1001)]
    rows[700]["new_dates"] = {Step.SESSION: now}
    with perform(Act.EDIT, sale.organiser, offering):
        ids = insert_many(Notice, iter(rows))
    stored = every(Notice.of(offering).where(Notice.id.in_(ids)).order_by(Notice.id))
    assert [(each.text, each.at, each.new_dates) for each in stored] == [
        (row["text"], now, row.get("new_dates")) for row in rows
    ]


def test_each_updated_row_gets_its_own_values_of_every_type(store):
    sale = registering()
    offering, now = sale.offering, sale.offering.now()
    row = {"offering_id": offering.id, "kind": NoticeKind.GENERAL, "at": now, "text": ""}

    def changed(number):
        dates = {Step.SESSION: now} if number % 2 and number > 600 else None
        text = ["NULL", "", f'{{"100% {number}", \\ \t đ}}'][number % 3]
        return {"text": text, "at": now + timedelta(microseconds=number), "new_dates": dates}

    with perform(Act.EDIT, sale.organiser, offering):
        untouched, *ids = insert_many(Notice, [row | {"new_dates": {}}] * 1002)
        update_many(Notice, ids, lambda stored: changed(stored["id"]))
    stored = every(Notice.of(offering).where(Notice.id.in_(ids)).order_by(Notice.id))
    assert [{name: getattr(each, name) for name in changed(0)} for each in stored] == [
        changed(number) for number in ids
    ]
    assert db.session.get_one(Notice, untouched).at == now


@pytest.mark.parametrize("database", ["postgres"])
def test_postgresql_plans_for_what_a_bulk_write_has_left(store):
    def commonest():
        stats = "SELECT most_common_vals FROM pg_stats WHERE tablename='notices' AND attname='text'"
        return db.session.scalar(sa.text(stats))

    sale = registering()
    row = {"offering_id": sale.offering.id, "kind": NoticeKind.GENERAL, "at": sale.offering.now()}
    with perform(Act.EDIT, sale.organiser, sale.offering):
        insert_many(Notice, [row | {"text": "old"}] * 3000)
        assert commonest() == "{old}"
        set_many(Notice, sa.select(Notice.id), text="new")
        assert commonest() == "{new}"
