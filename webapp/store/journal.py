"""The journal: who did what, when and why, each entry chained to the one before by its hash."""

import hashlib
from datetime import datetime, timedelta
from typing import Any, NamedTuple

import sqlalchemy as sa
from sqlalchemy.orm import Mapped, mapped_column, relationship

from webapp.store import clock
from webapp.store.base import Base, Personal, Row, db
from webapp.store.digests import canonical, take_changes
from webapp.store.staff import Staff


class Reason(Row):
    """Why an act was done. Free text may name people, so the chain holds only its digest."""

    __tablename__ = "reasons"

    offering_id: Mapped[int | None] = mapped_column(index=True)
    number: Mapped[int] = mapped_column(unique=True)
    text: Mapped[Personal]


class JournalEntry(Base):
    __tablename__ = "journal"
    __table_args__ = (
        sa.Index(None, "offering_id", "number"),
        sa.Index(None, "subject", "number"),
        sa.Index(None, "act", "number"),
    )

    number: Mapped[int] = mapped_column(primary_key=True, autoincrement=False)
    at: Mapped[datetime]
    act: Mapped[str]
    staff_id: Mapped[int | None] = mapped_column(sa.ForeignKey("staff.id"))
    offering_id: Mapped[int | None]
    subject: Mapped[str]
    hash: Mapped[str]
    changes: Mapped[str] = mapped_column(deferred=True)  # see `changes.py`

    staff: Mapped[Staff | None] = relationship(lazy="joined")
    reason: Mapped[Reason | None] = relationship(
        primaryjoin="JournalEntry.number == foreign(Reason.number)", viewonly=True, lazy="joined"
    )


class Head(NamedTuple):
    number: int = 0
    hash: str = "0" * 64

    def __str__(self) -> str:
        return f"{self.number}:{self.hash}"


_HASHED = ("number", "act", "staff_id", "offering_id", "subject")
_PIECE = 2**20  # characters
_LATEST = (
    sa.select(JournalEntry.number, JournalEntry.hash).order_by(JournalEntry.number.desc()).limit(1)
)
_LATEST_OF_ONE = _LATEST.filter_by(offering_id=sa.bindparam("offering"))
_LATEST_TIME = _LATEST.with_only_columns(JournalEntry.at)
_APPEND = sa.insert(JournalEntry)


def chain_hash(previous: str, entry: Any) -> str:
    """Hash an entry, given as its values by column, with the hash of the entry before it."""
    values = [previous, int(entry["at"].timestamp()), *(entry[key] for key in _HASHED)]
    hashed, changes = hashlib.sha256(canonical(values)[:-1] + b',"'), entry["changes"]
    for start in range(0, len(changes), _PIECE):  # the list's last item, which can be 50 MB
        hashed.update(canonical(changes[start : start + _PIECE])[1:-1])
    hashed.update(b'"]')
    return hashed.hexdigest()


def head(offering_id: int | None = None) -> Head:
    """Return the latest entry, of one offering or of the whole site."""
    query = _LATEST_OF_ONE if offering_id else _LATEST
    return Head(*db.session.connection().execute(query, {"offering": offering_id}).first() or ())


def now() -> datetime:
    """Return the time that judges deadlines and that entries carry.

    It never runs backwards: while the machine's clock is behind the journal, it stands still.
    """
    session = db.session()
    within, latest = session.info.get("time", (None, None))
    if within is None or within is not session.get_transaction():
        latest = session.connection().scalar(_LATEST_TIME)
        session.info["time"] = session.get_transaction(), latest
    return max(latest, clock.now()) if latest else clock.now()


def ahead_of_clock() -> timedelta:
    return max(now() - clock.now(), timedelta())


def follow_clock() -> None:
    """Let this transaction's entry take the machine's time, although that is earlier."""
    db.session.info["time"] = db.session().get_transaction(), None


def append(
    act: str, staff_id: int | None, offering_id: int | None, subject: str, reason: str
) -> None:
    """Record an act, with the digest of every row changed since the last one."""
    previous = head()
    number = previous.number + 1
    if reason:
        db.session.add(Reason(offering_id=offering_id, number=number, text=reason))
    entry = {
        "number": number,
        "at": now(),
        "act": act,
        "staff_id": staff_id,
        "offering_id": offering_id,
        "subject": subject,
        "changes": take_changes(),
    }
    entry["hash"] = chain_hash(previous.hash, entry)
    db.session.connection().execute(_APPEND, entry)
