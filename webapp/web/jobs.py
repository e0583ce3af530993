"""Work that may take long: done at once when it is small, or else as a job with a progress bar."""

import threading
import time
from collections.abc import Callable, Iterator
from contextlib import suppress
from datetime import timedelta
from functools import partial
from typing import Any, NamedTuple, ParamSpec

import sqlalchemy as sa
from flask import Blueprint, abort, current_app, flash, g, redirect, render_template, url_for
from flask.typing import ResponseReturnValue
from flask_babel import force_locale, get_locale
from werkzeug.wrappers import Response

from webapp.actions.fingerprints import Changed
from webapp.documents.document import Document
from webapp.i18n import say
from webapp.messages import Message, Refused
from webapp.operations.upkeep import give_memory_back
from webapp.progress import on_progress
from webapp.rules.roles import SIGNED_IN
from webapp.store import clock
from webapp.store.base import Base, db
from webapp.store.engine import Busy
from webapp.store.queries.size import is_large
from webapp.store.transactions import after_commit, transaction
from webapp.store.working_tables import Job, JobState
from webapp.subprocesses import BRIEF, STOPPED, run_in_subprocess, why_stopped
from webapp.web.forms.form import press
from webapp.web.guards.access import actor, allow
from webapp.web.rendering.pages import download

bp = Blueprint("jobs", __name__)

P = ParamSpec("P")

SILENCE_LIMIT = timedelta(minutes=2)  # after which a job is taken to have died with its server
_slots = threading.Semaphore(3)
_unsaved_failures: dict[int, str] = {}  # by job id. On a full disk, even a failure cannot be stored


class Onward(NamedTuple):
    """The pages that follow an act which its user has previewed."""

    done: str
    preview: str  # to which any refusal leads back


def _onward(then: str | Onward) -> Onward:
    return Onward(then, then) if isinstance(then, str) else then


def send(document: Document) -> Response:
    return download(*document)


def send_long(
    title: Message, back: str, make: Callable[P, Document], *args: P.args, **kwargs: P.kwargs
) -> Response:
    """Send a document about the whole offering, or start a job that makes it if that is large."""
    if not is_large(g.offering):
        return send(make(*args, **kwargs))
    return redirect(start_in_subprocess(title, back, make, *args, **kwargs), 303)


def do_long(
    title: Message, then: str | Onward, act: Callable[P, Any], *args: P.args, **kwargs: P.kwargs
) -> Response:
    """Do an act on the whole offering, or start a job that does it if the offering is large."""
    if not is_large(g.offering):
        return press(lambda: act(*args, **kwargs), _onward(then).done, back=_onward(then).preview)
    return redirect(start(title, then, act, *args, **kwargs), 303)


def start_in_subprocess(
    title: Message, then: str, work: Callable[P, Any], *args: P.args, **kwargs: P.kwargs
) -> str:
    """Start a job whose work only reads, and so can run in a subprocess. Return its page."""
    return start(title, then, partial(run_in_subprocess, work), *args, **kwargs)


def start(
    title: Message, then: str | Onward, work: Callable[P, Any], *args: P.args, **kwargs: P.kwargs
) -> str:
    """Start a job in a thread, and return the URL of its page.

    `work` may return a Document to download or a Message to show. Or it yields Documents, each of
    which can be downloaded until the next takes its place.
    """
    # The thread has its own database session, so stored rows travel by key.
    keys = [
        (type(arg), sa.inspect(arg).identity) if isinstance(arg, Base) else None for arg in args
    ]

    def call() -> Any:
        own: Any = [db.session.get_one(*k) if k else a for a, k in zip(args, keys, strict=True)]
        return work(*own, **kwargs)

    job = Job(
        staff_id=actor().staff_id,
        offering_id=g.offering.id if g.get("offering") else None,
        title=say(title),
        next_url=_onward(then).preview,
        at=clock.now(),
    )
    with transaction():
        db.session.add(job)
        db.session.flush()
        _unsaved_failures.pop(job.id, None)
        runner = _Runner(job.id, call, _onward(then).done)
        after_commit(runner.start)
        return url_for("jobs.show", job=job)


class _Runner(threading.Thread):
    def __init__(self, job_id: int, call: Callable[[], Any], then: str) -> None:
        super().__init__(daemon=True)
        self.job_id, self.call, self.then = job_id, call, then
        self.app_context, self.language = current_app.app_context, str(get_locale())
        self.percent = 0
        self.finished = threading.Event()

    def run(self) -> None:
        threading.Thread(target=self._show_signs_of_life, daemon=True).start()
        on_progress.set(lambda share: setattr(self, "percent", int(share * 100)))
        began, outcome = time.monotonic(), None
        with _slots, self.app_context(), force_locale(self.language):
            try:
                if isinstance(outcome := self.call(), Iterator):
                    for document in outcome:
                        self._store(**_columns_for(document))
                self._store(state=JobState.DONE, next_url=self.then, **_columns_for(outcome))
            except Refused as refusal:
                reasons = " ".join(map(say, refusal.reasons.values()))
                state = JobState.CHANGED if isinstance(refusal, Changed) else JobState.FAILED
                self._fail(reasons, state)
            except Busy as busy:
                self._fail(say(busy.message))
            except Exception as error:
                current_app.logger.exception("A background job failed")
                self._fail(say(why_stopped(error)))
            finally:
                self.finished.set()
            # Documents are made in a subprocess, so they leave no memory here.
            if time.monotonic() - began > BRIEF and not isinstance(outcome, Document | Iterator):
                give_memory_back()

    def _fail(self, why: str, state: JobState = JobState.FAILED) -> None:
        try:
            self._store(state=state, message=why)
        except sa.exc.DBAPIError:
            _unsaved_failures[self.job_id] = why

    def _show_signs_of_life(self) -> None:
        with self.app_context():
            while not self.finished.wait(0.7):
                with suppress(Busy, sa.exc.OperationalError):
                    self._store(patience=1, percent=self.percent)

    def _store(self, patience: float = 3600, **values: Any) -> None:
        """Update the job's row. It waits long by default, since the work may be done already."""
        with transaction(patience):
            update = sa.update(Job).filter_by(id=self.job_id)
            db.session.execute(update.values(at=clock.now(), **values))


def _columns_for(outcome: object) -> dict[str, Any]:
    if isinstance(outcome, Document):
        return dict(zip(("file_name", "media_type", "content"), outcome, strict=True))
    return {"message": say(outcome)} if isinstance(outcome, Message) else {}


def failure_of(job: Job) -> str:
    if job.state is JobState.RUNNING and job.id in _unsaved_failures:
        return _unsaved_failures[job.id]
    if job.state is JobState.RUNNING and clock.now() - job.at > SILENCE_LIMIT:
        return say(STOPPED)
    return job.message if job.state is JobState.FAILED else ""


@bp.get("/staff/jobs/<row:job>")
@allow(*SIGNED_IN)
def show(job: Job) -> ResponseReturnValue:
    if job.state in (JobState.DONE, JobState.CHANGED) and not job.file_name:
        if job.message:
            flash(job.message, "error" if job.state is JobState.CHANGED else "message")
        return redirect(job.next_url)
    failure = failure_of(job)
    running = job.state is JobState.RUNNING and not failure
    return render_template("jobs/show.html", job=job, failure=failure, running=running)


@bp.get("/staff/jobs/<row:job>/file")
@allow(*SIGNED_IN)
def file(job: Job) -> ResponseReturnValue:
    return first_file(job) if job.state is JobState.DONE else abort(404)


@bp.get("/staff/jobs/<row:job>/first")
@allow(*SIGNED_IN)
def first_file(job: Job) -> ResponseReturnValue:
    """Send what the job has made so far."""
    return download(job.file_name, job.media_type, job.content or abort(404))
