"""The Socket.IO channel.

A screen is always sent the whole stage, so one message heals any gap. Each process draws for its
own sockets, when it hears of an act or, at the latest, when it next looks at the journal. So
screens keep up even while Redis, which only carries the nudge between processes, is down.
"""

import threading
import time
from dataclasses import dataclass, field
from itertools import islice
from typing import Any, NamedTuple

from flask import Flask, current_app, request
from flask_babel import force_locale, get_locale
from flask_socketio import ConnectionRefusedError, SocketIO, join_room
from gevent.monkey import is_module_patched

from webapp.actions.acts import Actor, acted
from webapp.actions.site.sign_in import find_sign_in
from webapp.operations.nudges import Nudges
from webapp.progress import give_way
from webapp.rules.stages import Stage
from webapp.store import journal
from webapp.store.base import db
from webapp.store.offerings import Offering
from webapp.store.transactions import is_writing
from webapp.web.guards import identity
from webapp.web.session.screen import draw_stage, hold_at, room_of

MERGE_INTERVAL = 0.25  # seconds: a burst of acts becomes a few updates a second
LOOK_INTERVAL = 1.0
REDRAW_INTERVAL = 30.0  # the rate and the countdown drift even when nothing happens
MOST_WATCHERS = 5000  # of the public, in one process. The server's other connections stay free
_AT_ONCE = 25  # sockets that are written to before other requests get a turn


class Audience(NamedTuple):
    """Sockets that are sent the same thing."""

    offering_id: int
    language: str = ""
    screen_key: str = ""  # set for the room's own screens
    origin: str | None = None  # the address at which those screens found the site, for their QR
    sign_in: str = ""  # set for a member of staff, who is only told that something changed

    @property
    def room(self) -> str:
        return repr(tuple(self))

    @property
    def is_public(self) -> bool:
        return not (self.screen_key or self.sign_in)


@dataclass
class Following:
    sids: set[str] = field(default_factory=set)
    newcomers: set[str] = field(default_factory=set)
    head: int = -1
    drawn_at: float = 0.0
    stage: Stage | None = None
    message: tuple[str, str] | None = None  # the latest event, and its text
    behind: dict[str, None] = field(default_factory=dict)  # the sockets that lack it, in turn


class Channel:
    def __init__(self, app: Flask) -> None:
        self.app = app
        self.audiences: dict[Audience, Following] = {}
        self.nudges = Nudges(app.config["SETTINGS"].redis_url)
        self.watching = threading.Lock()
        # Origins other than the site's own are refused, which is Socket.IO's default.
        self.socketio = SocketIO(
            app,
            async_mode="gevent" if is_module_patched("socket") else "threading",
            manage_session=False,
            ping_interval=3,
            ping_timeout=4,
            max_http_buffer_size=4096,
        )
        self.socketio.on_event("connect", self._connect)
        self.socketio.on_event("disconnect", self._disconnect)
        self.socketio.on_event("held", self._held)

    def _connect(self, auth: Any = None) -> bool:
        audience = _audience(auth) if isinstance(auth, dict) else None
        if audience is None:
            return False
        following = self.audiences.setdefault(audience, Following())
        watchers = sum(len(its.sids) for it, its in [*self.audiences.items()] if it.is_public)
        if audience.is_public and watchers >= MOST_WATCHERS and following.message:
            raise ConnectionRefusedError("full", {"stage": following.message[1]})
        join_room(audience.room)
        following.sids.add(_sid())
        # Leave the drawing to the watcher, so that screens which arrive together share one.
        following.newcomers.add(_sid())
        self.nudges.wake()
        if self.watching.acquire(blocking=False):
            threading.Thread(target=self._watch, daemon=True).start()
        return True

    def _disconnect(self, reason: object = None) -> None:
        for audience, following in list(self.audiences.items()):
            following.sids.discard(_sid())
            if not following.sids:
                self.audiences.pop(audience, None)

    def _held(self, place: Any = None) -> None:
        for audience, following in list(self.audiences.items()):
            if audience.screen_key and _sid() in following.sids:
                hold_at(audience.screen_key, place)

    def _watch(self) -> None:
        self.nudges.listen()
        while True:
            self.nudges.wait(0 if self._behind() else LOOK_INTERVAL)
            for audience, following in list(self.audiences.items()):
                try:
                    context = self.app.test_request_context(base_url=audience.origin)
                    with context, force_locale(audience.language):
                        self._update(audience, following)
                except Exception as error:
                    self.app.logger.error("A screen is cut off: %s", type(error).__name__)
                    self.socketio.emit("stale", to=audience.room)
                    following.head, following.behind = -1, {}
            self._catch_up(until=time.monotonic() + MERGE_INTERVAL)

    def _catch_up(self, until: float) -> None:
        """Until the next drawing, write to the sockets that are behind, between acts."""
        while time.monotonic() < until and (behind := self._behind()):
            if is_writing():  # every clerk would wait for an act that was slowed
                time.sleep(0.005)
                continue
            for following in behind:
                self._send(following, _AT_ONCE)
                give_way()
        time.sleep(max(until - time.monotonic(), 0))

    def _behind(self) -> list[Following]:
        return [each for each in list(self.audiences.values()) if each.behind]

    def _send(self, following: Following, most: int | None) -> None:
        if following.message and (sids := list(islice(following.behind, most))):
            self.socketio.emit(*following.message, to=sids)
            for sid in sids:
                del following.behind[sid]

    def _update(self, audience: Audience, following: Following) -> None:
        if not _still_entitled(audience):
            for sid in list(following.sids):
                self.socketio.server.disconnect(sid, namespace="/")
            return
        head, now = journal.head(audience.offering_id).number, time.monotonic()
        has_changed = head != following.head or now - following.drawn_at >= REDRAW_INTERVAL
        if not (has_changed or following.newcomers):
            return
        newcomers, following.newcomers = following.newcomers, set()
        following.behind |= dict.fromkeys(following.sids.copy() if has_changed else newcomers)
        if has_changed:
            following.head, following.drawn_at = head, now
        offering = db.session.get_one(Offering, audience.offering_id)
        if audience.sign_in:
            following.message = "changed", offering.stage.value
        else:
            following.message = "stage", str(draw_stage(offering, in_room=not audience.is_public))
        # A crowd hears of progress in turns, between the clerks' requests, but of a result at once.
        is_urgent = not audience.is_public or offering.stage is not following.stage
        following.stage = offering.stage
        self._send(following, None if is_urgent else _AT_ONCE)


def _sid() -> str:
    return request.sid  # type: ignore[attr-defined]


def _audience(auth: dict[str, Any]) -> Audience | None:
    """Work out which audience a connecting socket joins, or return None to refuse it.

    `auth` is `{"key": ROOM_KEY}`, `{"offering": ID}` or `{"offering": ID, "staff": true}`.
    """
    language, key, number = str(get_locale()), auth.get("key"), auth.get("offering")
    if key:
        room = room_of(str(key))
        return Audience(room.id, language, room.screen_key, request.host_url) if room else None
    known = type(number) is int and 0 < number < 2**31
    offering = db.session.get(Offering, number) if known else None
    if offering is None or not offering.announced_at:
        return None
    if not auth.get("staff"):
        return Audience(offering.id, language)
    staff = identity.signed_in_staff()
    if staff is None or not Actor.of(staff).reaches(offering):
        return None
    return Audience(offering.id, language, sign_in=identity.sign_in_token())


def _still_entitled(audience: Audience) -> bool:
    if audience.sign_in:
        found = find_sign_in(audience.sign_in)
        offering = db.session.get(Offering, audience.offering_id)
        return found is not None and Actor.of(found.staff).reaches(offering)
    return not audience.screen_key or room_of(audience.screen_key) is not None


def init_app(app: Flask) -> None:
    app.extensions["channel"] = Channel(app)


@acted.connect
def _nudge(act: object) -> None:
    if channel := current_app.extensions.get("channel"):
        channel.nudges.send()
