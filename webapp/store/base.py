"""The base classes and column types of every table."""

import enum
import json
import re
from collections.abc import Callable, Mapping
from datetime import UTC, datetime
from functools import cache
from typing import Annotated, Any, ClassVar, Self, TypeVar

import orjson
import sqlalchemy as sa
from flask_sqlalchemy import SQLAlchemy
from sqlalchemy.orm import DeclarativeBase, Mapped, mapped_column

B = TypeVar("B", bound="Base")
K = TypeVar("K")
T = TypeVar("T")

_LONG_NUMBER = re.compile(r"\d{19}")


class Moment(sa.TypeDecorator[datetime]):
    """An aware time, stored in UTC."""

    impl = sa.DateTime
    cache_ok = True

    def process_bind_param(self, value: datetime | None, dialect: Any) -> datetime | None:
        return value and value.astimezone(UTC).replace(tzinfo=None)

    def process_result_value(self, value: datetime | None, dialect: Any) -> datetime | None:
        return value and value.replace(tzinfo=UTC)


class Packed(sa.TypeDecorator[Any]):
    """A value of the rules, stored as JSON. Replace it to change it: it is never mutated."""

    impl = sa.JSON
    cache_ok = True

    def __init__(self, load: Callable[[Any], Any], dump: Callable[[Any], Any] = list) -> None:
        super().__init__(none_as_null=True)
        self.load, self.dump = load, dump

    def _read(self, text: str | None) -> Any:
        data = text and _from_json(text)
        return None if data is None else self.load(data)

    def process_bind_param(self, value: Any, dialect: Any) -> Any:
        return None if value is None else self.dump(value)

    def column_expression(self, column: sa.ColumnElement[Any]) -> sa.ColumnElement[Any]:
        return sa.type_coerce(sa.cast(column, sa.Text), self)

    def result_processor(self, dialect: Any, coltype: Any) -> Callable[[str | None], Any]:
        return self._read


def _from_json(text: str) -> Any:
    """Parse JSON. orjson is quicker, but refuses a lone surrogate and rounds beyond 64 bits."""
    try:
        return json.loads(text) if _LONG_NUMBER.search(text) else orjson.loads(text)
    except ValueError:
        return json.loads(text)


def tuple_of(member: Callable[[Any], Any]) -> Packed:
    return Packed(lambda values: tuple(map(member, values)))


Whole = Annotated[int, mapped_column(sa.BigInteger)]  # money, shares and lots
Text = Annotated[str, mapped_column(default="")]
# Text that may identify a person. Erasing an offering's personal data empties these columns.
PERSONAL = {"personal": True}
Personal = Annotated[str, mapped_column(default="", info=PERSONAL)]


class Base(DeclarativeBase):
    metadata = sa.MetaData(
        naming_convention={
            "pk": "pk_%(table_name)s",
            "ix": "ix_%(table_name)s_%(column_0_N_name)s",
            "uq": "uq_%(table_name)s_%(column_0_N_name)s",
            "ck": "ck_%(table_name)s_%(constraint_name)s",
            "fk": "fk_%(table_name)s_%(column_0_name)s",
        }
    )
    type_annotation_map: ClassVar[dict[Any, Any]] = {
        str: sa.Text,
        datetime: Moment,
        enum.Enum: sa.Enum(
            enum.Enum,
            native_enum=False,
            length=32,
            values_callable=lambda members: [member.value for member in members],
        ),
    }


class Row(Base):
    """A row that the journal vouches for: each change leaves a digest of it in the chain.

    The salt, renewed at each change, keeps anyone from guessing a price or an ID from a digest.
    """

    __abstract__ = True

    id: Mapped[int] = mapped_column(primary_key=True, sort_order=-1)
    salt: Mapped[str] = mapped_column(sort_order=1)

    @property
    def subject(self) -> str:
        """The name that the journal gives this row. It never holds personal data."""
        return ""

    def assign(self, values: Mapping[str, Any]) -> Self:
        for name, value in values.items():
            if not hasattr(type(self), name):
                raise AttributeError(f"{type(self).__name__} has no {name}")
            setattr(self, name, value)
        return self


db = SQLAlchemy(metadata=Base.metadata)


def every(query: sa.Select[T]) -> list[T]:
    return list(db.session.scalars(query))


def first(query: sa.Select[T]) -> T | None:
    return db.session.scalar(query.limit(1))


def every_with(model: type[B], **values: object) -> list[B]:
    """List the rows with these values, oldest first. The statement is built only once."""
    return list(db.session.scalars(_with(model, *values), values))


def one_with(model: type[B], **values: object) -> B | None:
    return db.session.scalar(_with(model, *values), values)


@cache
def _with(model: type[B], *columns: str) -> sa.Select[B]:
    query = sa.select(model).filter_by(**{name: sa.bindparam(name) for name in columns})
    return query.order_by(*sa.inspect(model).primary_key)


def mapping(query: sa.Select[K, T]) -> dict[K, T]:
    return dict(db.session.execute(query).all())


def count(model: type[Base], *conditions: sa.ColumnExpressionArgument[bool]) -> int:
    return db.session.scalar(sa.select(sa.func.count()).select_from(model).where(*conditions)) or 0


def total(amount: Any) -> sa.ColumnElement[int]:
    """Build a SUM that is a whole number on every database, and 0 for no rows."""
    return sa.cast(sa.func.coalesce(sa.func.sum(amount), 0), sa.BigInteger)


def partial_index(name: str, *columns: str, where: str, unique: bool = False) -> sa.Index:
    condition = sa.text(where)
    return sa.Index(
        name, *columns, unique=unique, sqlite_where=condition, postgresql_where=condition
    )
