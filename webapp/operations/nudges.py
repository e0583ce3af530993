"""Signalling that something has changed, to this process and, through Redis, to the others.

A nudge carries nothing and may be lost: the journal is the truth, and watchers also look at it by
themselves.
"""

import threading
import time
from contextlib import suppress

_TOPIC = "homphieu:nudges"


class Nudges:
    def __init__(self, redis_url: str) -> None:
        self._heard, self._to_send = threading.Event(), threading.Event()
        self._redis = None
        if redis_url:
            import redis

            self._redis = redis.Redis.from_url(redis_url, socket_connect_timeout=1)
            self._failure = redis.RedisError
            threading.Thread(target=self._publish, daemon=True).start()

    def send(self) -> None:
        """Nudge this process and the others, without waiting for Redis."""
        self.wake()
        self._to_send.set()

    def wake(self) -> None:
        self._heard.set()

    def wait(self, seconds: float) -> None:
        self._heard.wait(seconds)
        self._heard.clear()

    def listen(self) -> None:
        if self._redis:
            threading.Thread(target=self._subscribe, daemon=True).start()

    def _publish(self) -> None:
        while self._redis and self._to_send.wait():
            self._to_send.clear()
            with suppress(self._failure):
                self._redis.publish(_TOPIC, "")

    def _subscribe(self) -> None:
        while self._redis:
            with suppress(self._failure), self._redis.pubsub() as queue:
                queue.subscribe(_TOPIC)
                while True:
                    if queue.get_message(timeout=1):
                        self.wake()
            time.sleep(1)
