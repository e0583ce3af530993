"""Servers on loopback, and clients light enough to share two cores with them."""

import http.client
import json
import os
import re
import secrets
import signal
import socket
import subprocess
import sys
import time
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager, suppress
from typing import NamedTuple
from urllib.parse import urlencode

import gevent
import websocket
from werkzeug.datastructures import FileStorage
from werkzeug.test import encode_multipart

HOST = "127.0.0.1"
_LONGEST_JOB = 1800  # seconds


class Server(NamedTuple):
    port: int
    pid: int


@contextmanager
def serving(*arguments: object) -> Iterator[Server]:
    """Run `python -m ARGUMENTS PORT`. It trusts one proxy, so clients can claim many addresses."""
    with socket.create_server((HOST, 0)) as spare:
        port = spare.getsockname()[1]
    unset = dict.fromkeys(("DATABASE_URL", "REDIS_URL", "SMTP_URL"), "")
    process = subprocess.Popen(
        [sys.executable, "-m", *map(str, arguments), str(port)],
        env=os.environ | unset | {"TRUSTED_PROXIES": "1"},
        stdout=subprocess.DEVNULL,
        start_new_session=True,
    )
    server = Server(port, process.pid)
    try:
        for _ in range(600):
            with suppress(OSError):
                Client(server).get("/healthz")
                break
            time.sleep(0.1)
        yield server
    finally:
        os.killpg(process.pid, signal.SIGKILL)


class Reply(NamedTuple):
    location: str
    body: bytes


class Client:
    """Any status but a success or a redirect stops the benchmark."""

    def __init__(self, server: Server, language: str = "en") -> None:
        self.connection = http.client.HTTPConnection(HOST, server.port, timeout=600)
        self.cookies, self.token, self.used_at = {"language": language}, "", 0.0
        self.headers = {"Accept-Encoding": "gzip"}

    def get(self, path: str) -> Reply:
        return self._send("GET", path, None, {})

    def post(self, path: str, values: Mapping[str, object] = {}) -> Reply:
        sent = {"csrf_token": self.token, "submission": secrets.token_hex(8), **values}
        kind = {"Content-Type": "application/x-www-form-urlencoded"}
        return self._send("POST", path, urlencode(sent).encode(), kind)

    def upload(self, path: str, file: FileStorage) -> Reply:
        boundary, body = encode_multipart({"csrf_token": self.token, "files": file})
        kind = {"Content-Type": f'multipart/form-data; boundary="{boundary}"'}
        return self._send("POST", path, body, kind)

    def _send(self, method: str, path: str, body: bytes | None, headers: dict[str, str]) -> Reply:
        if time.monotonic() - self.used_at > 20:
            self.connection.close()  # before the server closes it as idle
        cookie = "; ".join(map("=".join, self.cookies.items()))
        self.connection.request(method, path, body, self.headers | headers | {"Cookie": cookie})
        response = self.connection.getresponse()
        reply = Reply(response.getheader("Location", ""), response.read())
        self.used_at = time.monotonic()
        if response.status >= 400:
            raise RuntimeError(f"{method} {path}: {response.status} {reply.body[-3000:]!r}")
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

    def finish(self, started: Reply) -> Reply:
        """Wait for the background job that a request has started, if it has started one."""
        reply, give_up = started, time.monotonic() + _LONGEST_JOB
        while "/jobs/" in started.location and time.monotonic() < give_up:
            reply = self.get(started.location)
            if b"banner bad" in reply.body:
                raise RuntimeError(reply.body.decode())
            if b"<progress" not in reply.body:
                break
            time.sleep(0.1)
        return reply


@contextmanager
def screens(
    server: Server, count: int, auth: object, heard: Callable[[str], None]
) -> Iterator[None]:
    """Socket.IO clients, each of which passes its messages to `heard`."""

    def listen(connection: websocket.WebSocket) -> None:
        while message := str(connection.recv()):
            if message == "2":
                connection.send("3")
            else:
                heard(message)

    url = f"ws://{HOST}:{server.port}/socket.io/?EIO=4&transport=websocket"
    connections, listeners = [], []
    for _ in range(count):
        connections.append(websocket.create_connection(url, skip_utf8_validation=True))
        connections[-1].recv()
        connections[-1].send(f"40{json.dumps(auth)}")
        listeners.append(gevent.spawn(listen, connections[-1]))
    time.sleep(2)
    try:
        yield
    finally:
        gevent.killall(listeners)
        for connection in connections:
            connection.shutdown()
