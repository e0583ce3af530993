import sqlalchemy as sa

from webapp.store.base import db, tuple_of


def test_a_packed_value_comes_back_exactly(store):
    for value in (None, (), ("đ", "\ud800", "null"), (2**63, -(2**64) - 1, 10**24 + 1)):
        stored = sa.literal(value, tuple_of(lambda each: each))
        assert db.session.scalar(sa.select(stored)) == value
