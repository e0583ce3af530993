"""Whether the site is fit for the day. Nothing here writes, since writing may be what is wrong."""

import shutil
from collections.abc import Iterator
from datetime import UTC, datetime, timedelta
from typing import NamedTuple

import sqlalchemy as sa

from webapp.data_folder import noted_difference
from webapp.messages import N_, Labelled, Message
from webapp.operations.backup import last_backed_up
from webapp.operations.mailer import outbox_paused_until
from webapp.settings import current_settings
from webapp.store import clock, engine, journal
from webapp.store.base import Base, count, db
from webapp.store.queries.money.payees import payees_without_qr
from webapp.store.transactions import is_writing
from webapp.store.working_tables import FAILED_MAIL, Mail

_MEGABYTE = 10**6
_LEAST_FREE = 500 * _MEGABYTE
_BACKUP_AGE = timedelta(hours=24)
_MAIL_DELAY = timedelta(minutes=10)
_CLOCK_DRIFT = timedelta(seconds=2)
# The writer's lock, or a lock on a table that is strong enough to stop writing.
_LOCK_HOLDER = sa.text(
    "SELECT pid, concat_ws(' ', usename, application_name, host(client_addr)) FROM pg_locks "
    "JOIN pg_stat_activity USING (pid) WHERE granted AND datname = current_database() "
    f"AND (locktype = 'advisory' AND objid = {engine.WRITER_LOCK} OR relation::regclass::text = "
    "ANY(:tables) AND mode ~ '^(Share|ShareRowExclusive|Exclusive|AccessExclusive)Lock$') "
    "ORDER BY locktype DESC"
).bindparams(sa.bindparam("tables", list(Base.metadata.tables), sa.ARRAY(sa.Text)))


class Verdict(Labelled):
    FIT = "fit", N_("In order")
    UNUSED = "unused", N_("Not in use")
    DOUBTFUL = "doubtful", N_("Needs attention")
    UNFIT = "unfit", N_("Not fit")


class Finding(NamedTuple):
    verdict: Verdict
    what: Message


def examine() -> list[tuple[Message, Finding]]:
    return [
        (Message("Database"), _database()),
        *_restored_difference(),
        (Message("Last backup"), _backup()),
        (Message("Disk"), _disk()),
        (Message("Email"), _mail()),
        (Message("Redis"), _redis()),
        (Message("Clock"), _clock()),
        (Message("QR codes"), _qr_codes()),
    ]


def _takes_writes() -> bool:
    try:
        with db.engine.execution_options(writer_waits=1.0).begin() as writer:
            if writer.dialect.name == "postgresql":
                tables = ", ".join(Base.metadata.tables)
                writer.exec_driver_sql(f"LOCK TABLE {tables} IN ROW EXCLUSIVE MODE NOWAIT")
    except (engine.Busy, sa.exc.OperationalError, sa.exc.InternalError):
        return False
    return True


def _database() -> Finding:
    name = current_settings().database_name
    if _takes_writes():
        return Finding(Verdict.FIT, Message("%(name)s answers, and takes writes.", name=name))
    holder = db.session.execute(_LOCK_HOLDER).first() if db.engine.name == "postgresql" else None
    if is_writing() and not (holder and engine.APPLICATION not in holder[1].split()[1:]):
        long_act = Message(
            "The site is doing a long act, such as an import. Other acts wait for it."
        )
        return Finding(Verdict.DOUBTFUL, long_act)
    if holder:
        held = Message(
            "Another connection holds the writer's lock of %(name)s, so nothing can be saved: "
            "process %(process)s (%(who)s). If it is stuck, end it with pg_terminate_backend.",
            name=name,
            process=str(holder[0]),
            who=holder[1],
        )
    else:
        held = Message(
            "Another program holds the writer's lock of %(name)s, so nothing can be saved. Close "
            "whatever has the database open, such as a database tool.",
            name=name,
        )
    return Finding(Verdict.UNFIT, held)


def _restored_difference() -> Iterator[tuple[Message, Finding]]:
    if difference := noted_difference(current_settings()):
        said = Message(
            "This site was restored from a backup that did not verify: %(difference)s",
            difference=difference,
        )
        yield Message("Journal"), Finding(Verdict.DOUBTFUL, said)


def _backup() -> Finding:
    if (at := last_backed_up()) is None:
        return Finding(Verdict.DOUBTFUL, Message("No checked backup is on record. Make one now."))
    if abs(clock.now() - at) > _BACKUP_AGE:
        return Finding(
            Verdict.DOUBTFUL, Message("Made at %(at)s, over a day ago. Make one now.", at=at)
        )
    return Finding(Verdict.FIT, Message("Made and checked at %(at)s.", at=at))


def _disk() -> Finding:
    """Check the free disk space.

    A backup needs room for a copy of the database, its zip, and the zip unpacked again.
    """
    settings = current_settings()
    free = shutil.disk_usage(settings.data).free
    if settings.postgres_url:
        size = (
            db.session.scalar(sa.select(sa.func.pg_database_size(sa.func.current_database()))) or 0
        )
    else:
        size = settings.sqlite_file.stat().st_size
    said = Message(
        "%(free)s MB are free in the data folder. The database takes %(size)s MB.",
        free=free // _MEGABYTE,
        size=size // _MEGABYTE + 1,
    )
    if free >= _LEAST_FREE + 3 * size:
        return Finding(Verdict.FIT, said)
    verdict = Verdict.UNFIT if free < _LEAST_FREE else Verdict.DOUBTFUL
    return Finding(verdict, Message("%(disk)s Make room before the day.", disk=said))


def _mail() -> Finding:
    if not current_settings().smtp_url:
        return Finding(Verdict.UNUSED, Message("No mail server is set, so investors get no email."))
    if until := outbox_paused_until():
        said = Message(
            "Sending is paused until %(at)s, because the mail server says that the sender's quota "
            "is used up. Waiting: %(waiting)s.",
            at=until,
            waiting=count(Mail, Mail.due_at.is_not(None)),
        )
        return Finding(Verdict.DOUBTFUL, said)
    failed = count(Mail, FAILED_MAIL)
    stalled = count(Mail, Mail.due_at < clock.now() - _MAIL_DELAY)
    said = Message(
        "Waiting: %(waiting)s, of which over 10 minutes late: %(late)s. Failed: %(failed)s.",
        waiting=count(Mail, Mail.due_at.is_not(None)),
        late=stalled,
        failed=failed,
    )
    return Finding(Verdict.DOUBTFUL if failed or stalled else Verdict.FIT, said)


def _redis() -> Finding:
    if not (url := current_settings().redis_url):
        return Finding(Verdict.UNUSED, Message("One server process needs none."))
    import redis

    try:
        with redis.Redis.from_url(url, socket_timeout=1, socket_connect_timeout=1) as server:
            server.set("homphieu:fitness", "", ex=1)
    except redis.RedisError as error:
        said = Message(
            "It takes no writes (%(error)s). Work goes on, but screens may lag by a second, and "
            "each process counts failed sign-ins for itself.",
            error=str(error),
        )
        return Finding(Verdict.DOUBTFUL, said)
    return Finding(Verdict.FIT, Message("It answers, and takes writes."))


def time_stands_still() -> Message | None:
    if journal.ahead_of_clock() <= _CLOCK_DRIFT:
        return None
    return Message(
        "The server's clock says %(clock)s, which is before the journal's last entry. The site's "
        "time stands still at %(journal)s, so that no deadline reopens.",
        clock=clock.now(),
        journal=journal.now(),
    )


def _clock() -> Finding:
    if standing := time_stands_still():
        return Finding(Verdict.UNFIT, standing)
    now = clock.now()
    if db.engine.name == "postgresql":
        theirs: datetime = db.session.execute(sa.select(sa.func.clock_timestamp())).scalar_one()
        if (drift := abs(theirs.astimezone(UTC) - now)) > _CLOCK_DRIFT:
            said = Message(
                "This server's clock and the database's differ by %(seconds)s seconds. Keep all "
                "machines' clocks in step.",
                seconds=int(drift.total_seconds()),
            )
            return Finding(Verdict.DOUBTFUL, said)
    return Finding(
        Verdict.FIT, Message("It is %(now)s. Compare that with a clock that you trust.", now=now)
    )


def _qr_codes() -> Finding:
    if payees := payees_without_qr():
        return Finding(
            Verdict.DOUBTFUL,
            Message(
                "Accounts that name no listed bank, and so get no QR code: %(count)s.",
                count=len(payees),
            ),
        )
    return Finding(
        Verdict.FIT, Message("Every account that investors pay into names a listed bank.")
    )
