"""Clients light enough to share two cores with the server."""

import http.client
import re
import secrets
import time
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from io import BytesIO
from itertools import cycle
from typing import NamedTuple
from urllib.parse import urlencode

import gevent
import websocket
from werkzeug.datastructures import FileStorage
from werkzeug.test import encode_multipart

from benchmarks.servers import HOST, Server

_LONGEST_JOB = 1800  # seconds
_SCENE = re.compile(r'data-scene=\\"(\w+)')


class Reply(NamedTuple):
    location: str
    body: bytes


class Failed(Exception):
    pass


class Client:
    """Any status but a success or a redirect raises Failed."""

    def __init__(self, server: Server, language: str = "en") -> None:
        self.connection = http.client.HTTPConnection(HOST, server.port, timeout=600)
        self.cookies, self.token, self.used_at = {"language": language}, "", 0.0
        self.headers = {"Accept": "text/html", "Accept-Encoding": "gzip"}

    def get(self, path: str) -> Reply:
        return self._send("GET", path, None, {})

    def post(self, path: str, values: Mapping[str, object] = {}) -> Reply:
        sent = {"csrf_token": self.token, "submission": secrets.token_hex(8), **values}
        kind = {"Content-Type": "application/x-www-form-urlencoded"}
        return self._send("POST", path, urlencode(sent).encode(), kind)

    def upload(self, path: str, content: bytes) -> Reply:
        file = FileStorage(BytesIO(content), "table.xlsx" if content[:2] == b"PK" else "table.csv")
        boundary, body = encode_multipart({"csrf_token": self.token, "files": file})
        kind = {"Content-Type": f'multipart/form-data; boundary="{boundary}"'}
        return self._send("POST", path, body, kind)

    def _send(self, method: str, path: str, body: bytes | None, headers: dict[str, str]) -> Reply:
        if time.monotonic() - self.used_at > 4:
            self.connection.close()  # before the server closes it as idle
        cookie = "; ".join(map("=".join, self.cookies.items()))
        self.connection.request(method, path, body, self.headers | headers | {"Cookie": cookie})
        response = self.connection.getresponse()
        reply = Reply(response.getheader("Location", ""), response.read())
        self.used_at = time.monotonic()
        if response.status >= 400:
            raise Failed(response.status, method, path, reply.body[-3000:])
        self.cookies |= re.findall(r"^(homphieu)=([^;]*)", response.getheader("Set-Cookie", ""))
        return reply

    def take_token(self) -> "Client":
        self.token = self.find("/status", r'name="csrf_token" value="([^"]+)')
        return self

    def sign_in(self, username: str, password: str) -> "Client":
        self.take_token().post("/staff/sign-in", {"username": username, "password": password})
        return self

    def find(self, path: str, pattern: str) -> str:
        return re.findall(pattern, self.get(path).body.decode())[0]

    def finish(self, started: Reply, until: bytes = b"") -> Reply:
        """Wait for any background job that a request has started, or until its page has a text."""
        reply, began = started, time.monotonic()
        while "/jobs/" in started.location and time.monotonic() < began + _LONGEST_JOB:
            reply = self.get(started.location)
            if b"banner bad" in reply.body:
                raise Failed(reply.body.decode())
            if b"<progress" not in reply.body or (until and until in reply.body):
                break
            time.sleep(min(0.02 + (time.monotonic() - began) / 50, 0.6))  # the page's own pace
        return reply


class Heard(NamedTuple):
    at: float
    scene: str  # empty for a message that is no stage


@contextmanager
def screens(
    servers: Sequence[Server], count: int, *, with_pings: bool = False
) -> Iterator[list[list[Heard]]]:
    """Socket.IO clients of offering 1, dealt among the servers, each with what it has heard."""

    def listen(connection: websocket.WebSocket, heard: list[Heard]) -> None:
        while message := str(connection.recv()):
            if message == "2":
                connection.send("3")
            if message != "2" or with_pings:
                scene = _SCENE.search(message)
                heard.append(Heard(time.perf_counter(), scene[1] if scene else ""))

    connections, listeners, heard = [], [], [list[Heard]() for _ in range(count)]
    for server, its in zip(cycle(servers), heard):
        url = f"ws://{HOST}:{server.port}/socket.io/?EIO=4&transport=websocket"
        connections.append(websocket.create_connection(url, skip_utf8_validation=True))
        connections[-1].recv()
        connections[-1].send('40{"offering": 1}')
        listeners.append(gevent.spawn(listen, connections[-1], its))
    give_up = time.monotonic() + 60
    while not all(heard) and time.monotonic() < give_up:
        time.sleep(0.1)
    time.sleep(2)
    try:
        yield heard
    finally:
        gevent.killall(listeners)
        for connection in connections:
            connection.shutdown()
