"""What a serving process does by itself: migrating, mailing, tidying and backing up."""

import ctypes
import gc
import sys
import threading
import time
from collections.abc import Callable
from contextlib import suppress
from datetime import timedelta

import sqlalchemy as sa
from flask import Flask

from webapp.actions.acts import acted
from webapp.actions.intake.lists.staging import drop_abandoned
from webapp.actions.money.older_data import upgrade_format_1
from webapp.actions.permits import Act
from webapp.actions.site.bank_erasure import erase_old_lines
from webapp.actions.site.sign_in import ABSOLUTE_LIMIT
from webapp.actions.uploads import forget_plan
from webapp.operations import copies, mailer
from webapp.operations.backup import back_up_in_place
from webapp.operations.reminders import queue_reminders
from webapp.operations.verification import Differs
from webapp.settings import current_settings
from webapp.store import clock, schema
from webapp.store.base import db
from webapp.store.engine import Busy
from webapp.store.staff import SignIn
from webapp.store.transactions import transaction
from webapp.store.working_tables import Job, Submission, Upload
from webapp.subprocesses import READY_WORKERS, run_in_subprocess

_STARTED = clock.now()
_KEPT_FOR = (
    (Job.at, timedelta(days=1)),
    (Upload.at, timedelta(days=1)),
    (Submission.at, timedelta(days=7)),
    (SignIn.started_at, ABSOLUTE_LIMIT),
)


def migrate() -> None:
    """Bring the tables up to date, after a backup if they hold an older version's data."""
    if schema.revision_of(db.session.connection()) and not schema.is_up_to_date():
        with suppress(Differs):  # the copy is kept, and `verify` will go on saying so
            back_up_in_place("before-migration")
    schema.bring_up_to_date()
    upgrade_format_1()


def tidy() -> None:
    for folder in (current_settings().data, current_settings().backups):
        copies.sweep(folder)
    erase_old_lines()
    drop_abandoned(max(_STARTED, clock.now() - timedelta(hours=1)))
    forget_plan()
    with transaction():
        for column, kept_for in _KEPT_FOR:
            db.session.execute(sa.delete(column.class_).where(column < clock.now() - kept_for))


def give_memory_back() -> None:
    """Return memory to the system after bulk work. Every request waits meanwhile.

    A SQLite connection holds on to its last parameters, and glibc to what has been freed.
    """
    db.session.remove()
    if db.engine.name == "sqlite":
        db.engine.dispose()
    gc.collect()
    if sys.platform == "linux" and hasattr(libc := ctypes.CDLL(None), "malloc_trim"):
        libc.malloc_trim(0)


def start(app: Flask) -> None:
    def attempt(work: Callable[[], object]) -> object:
        try:
            with app.app_context():
                return work()
        except Busy:
            app.logger.warning("Upkeep is put off: another writer holds the database")
        except Exception:
            app.logger.exception("Upkeep failed")
        return None

    def repeat(work: Callable[[], object], pause: float) -> None:
        while True:
            if not attempt(work):
                time.sleep(pause)

    def back_up_after(act: Act) -> None:
        if occasion := {Act.CLOSE_BOX: "box-closed", Act.OPEN: "session-opened"}.get(act):
            _in_background(attempt, lambda: run_in_subprocess(back_up_in_place, occasion))

    # What is loaded by now lives for ever: collecting it again and again only stalls requests.
    gc.freeze()
    gc.set_threshold(20_000)
    app.extensions[READY_WORKERS] = []
    acted.connect(back_up_after, weak=False)
    _in_background(repeat, tidy, 3600)
    if app.config["SETTINGS"].smtp_url:
        _in_background(repeat, mailer.send_due, 1)
        _in_background(repeat, queue_reminders, 60)


def _in_background(work: Callable[..., object], *args: object) -> None:
    threading.Thread(target=work, args=args, daemon=True).start()
