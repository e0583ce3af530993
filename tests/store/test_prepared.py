import pytest
import sqlalchemy as sa

from webapp.store.base import count, db, one_with
from webapp.store.site import Agent, Site
from webapp.store.transactions import transaction

pytestmark = pytest.mark.parametrize("database", ["postgres"])


def test_only_a_marked_look_up_keeps_its_plan_from_one_request_to_the_next(store):
    for _ in range(10):
        one_with(Site, id=1)
        count(Agent)
        db.session.remove()
    kept = "SELECT statement, generic_plans + custom_plans FROM pg_prepared_statements"
    uses = dict(db.session.execute(sa.text(kept)).all())
    assert [n for text, n in uses.items() if "WHERE site.id" in text] == [10]
    assert not any("count(" in text for text in uses)


def test_whatever_may_have_written_is_still_rolled_back(store):
    statement = "UPDATE site SET place = 'Huế'"
    for write in (
        lambda: db.session.execute(sa.update(Site).values(place="Huế")),
        lambda: db.session.execute(sa.text(statement)),
        lambda: db.session.connection().exec_driver_sql(statement),
    ):
        write()
        one_with(Site, id=1)
        db.session.rollback()
    with pytest.raises(ZeroDivisionError), transaction():
        db.session.connection().connection.cursor().execute(statement)  # unseen, as COPY is
        raise ZeroDivisionError
    assert one_with(Site, id=1).place == "Hà Nội"
