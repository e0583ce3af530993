"""Working tables that decide nothing, and so stand outside the journal."""

from datetime import datetime
from typing import Any

import sqlalchemy as sa
from sqlalchemy.orm import Mapped, mapped_column, relationship

from webapp.messages import Labelled
from webapp.rules.record import Paper
from webapp.store.base import Base, Text, Whole
from webapp.store.offerings import Offering
from webapp.store.site import Agent
from webapp.store.slips import PAPER


class Submission(Base):
    """A form that has had its effect, and the answer to give if it is sent again."""

    __tablename__ = "submissions"

    key: Mapped[str] = mapped_column(primary_key=True)
    answer: Mapped[str]
    at: Mapped[datetime]


class Staged(Base):
    """A batch of `parties` that an import has stored, until its registrations refer to them."""

    __tablename__ = "staged"

    first_id: Mapped[int] = mapped_column(primary_key=True, autoincrement=False)
    last_id: Mapped[int]
    run: Mapped[str]  # the same for every batch of one import
    at: Mapped[datetime]


class Mail(Base):
    """The outbox. A message is deleted once it is sent."""

    __tablename__ = "outbox"

    id: Mapped[int] = mapped_column(primary_key=True)
    offering_id: Mapped[int]
    recipient: Mapped[str]
    subject: Mapped[str]
    body: Mapped[str]
    # If this is set, the investor's position is added to the body when the message is sent.
    registration_id: Mapped[int | None]
    attempts: Mapped[int] = mapped_column(default=0)
    due_at: Mapped[datetime | None] = mapped_column(index=True)  # None once it is given up
    # Why the last attempt failed, in the words of the mail server or the system.
    failure: Mapped[str | None]


FAILED_MAIL = sa.or_(Mail.failure.is_not(None), Mail.due_at.is_(None))


class Reminder(Base):
    """A deadline whose reminders have been put in the outbox."""

    __tablename__ = "reminders"

    offering_id: Mapped[int] = mapped_column(primary_key=True)
    about: Mapped[str] = mapped_column(primary_key=True)  # whose deadline it is, and when


class JobState(Labelled):
    RUNNING = "running"
    DONE = "done"
    FAILED = "failed"
    CHANGED = "changed"  # refused, because what its user saw has changed


class Job(Base):
    """Background work that one member of staff waits for. It ends in a file or at a page."""

    __tablename__ = "jobs"

    id: Mapped[int] = mapped_column(primary_key=True)
    staff_id: Mapped[int] = mapped_column(sa.ForeignKey("staff.id"))
    offering_id: Mapped[int | None] = mapped_column(sa.ForeignKey("offerings.id"))
    title: Mapped[str]
    next_url: Mapped[str]
    state: Mapped[JobState] = mapped_column(default=JobState.RUNNING)
    percent: Mapped[int] = mapped_column(default=0)
    at: Mapped[datetime]  # its last sign of life
    message: Mapped[Text]
    file_name: Mapped[Text]
    media_type: Mapped[Text]
    content: Mapped[bytes | None] = mapped_column(deferred=True)

    offering: Mapped[Offering | None] = relationship()


class Upload(Base):
    """A user's table, between its upload and its confirmation."""

    __tablename__ = "uploads"

    id: Mapped[int] = mapped_column(primary_key=True)
    staff_id: Mapped[int] = mapped_column(sa.ForeignKey("staff.id"))
    offering_id: Mapped[int | None] = mapped_column(sa.ForeignKey("offerings.id"))
    agent_id: Mapped[int | None] = mapped_column(sa.ForeignKey("agents.id"))
    account_id: Mapped[int | None]  # set for a statement, which needs no offering
    closing_balance: Mapped[Whole | None]  # as typed
    kind: Mapped[str]
    file_name: Mapped[str]
    received_at: Mapped[datetime | None]
    at: Mapped[datetime]
    preview: Mapped[dict[str, Any] | None] = mapped_column(sa.JSON(none_as_null=True))
    answers: Mapped[dict[str, str] | None] = mapped_column(sa.JSON(none_as_null=True))
    content: Mapped[bytes] = mapped_column(deferred=True)

    offering: Mapped[Offering] = relationship()
    agent: Mapped[Agent | None] = relationship()

    @property
    def questions(self) -> list[dict[str, Any]]:
        return (self.preview or {}).get("questions", [])

    @property
    def description(self) -> str:
        """The file's name and the answers given about it, as text for the journal."""
        answered = [each for each in self.questions if each["answer"]]
        said = [f"{each['text']} → {each['choices'][each['answer']]}" for each in answered]
        return "\n".join([self.file_name, *said])


class ColumnName(Base):
    """The meaning that a user once gave to a column header, remembered for later files."""

    __tablename__ = "column_names"

    kind: Mapped[str] = mapped_column(primary_key=True)
    owner: Mapped[int] = mapped_column(primary_key=True)  # an agent's id; 0 is the organiser
    header: Mapped[str] = mapped_column(primary_key=True)
    column: Mapped[str]


class InventedPaper(Base):
    """What the demo pretends is written on a slip, for people and simulated clerks to key."""

    __tablename__ = "invented_papers"

    slip_id: Mapped[int] = mapped_column(sa.ForeignKey("slips.id"), primary_key=True)
    paper: Mapped[Paper] = mapped_column(PAPER)
