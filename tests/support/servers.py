"""Real servers on loopback, started through the `homphieu` command."""

import os
import re
import signal
import socket
import subprocess
import sys
import time
from contextlib import suppress

import pytest
import requests
import socketio
from bs4 import BeautifulSoup

COMMAND = [sys.executable, "-m", "webapp"]


def homphieu(*arguments, **environment):
    """Run a command to its end."""
    return subprocess.run(
        [*COMMAND, *map(str, arguments)],
        env=os.environ | environment,
        capture_output=True,
        encoding="utf-8",
        timeout=120,
    )


def refusal(done):
    """The one line that a user's mistake gets."""
    assert (done.returncode, done.stderr.count("\n")) == (2, 1), done.stderr
    return done.stderr


def free_port():
    with socket.create_server(("127.0.0.1", 0)) as listener:
        return listener.getsockname()[1]


def eventually(condition, seconds=60):
    """The first true value of `condition`. The limit only keeps a failure from hanging."""
    give_up = time.monotonic() + seconds
    while not (value := condition()):
        assert time.monotonic() < give_up, "it never happened"
        time.sleep(0.05)
    return value


class Server:
    def __init__(self, command, log, port, environment):
        self.command, self.log, self.environment = command, log, environment
        self.url = f"http://127.0.0.1:{port}"

    def start(self):
        with self.log.open("a") as log:
            self.process = subprocess.Popen(
                self.command,
                env=os.environ | self.environment,
                stdout=log,
                stderr=log,
                start_new_session=True,
            )
        eventually(self._is_ready, 120)
        return self

    def _is_ready(self):
        assert self.process.poll() is None, self.output
        with suppress(requests.RequestException):
            return requests.get(f"{self.url}/healthz", timeout=2).ok
        return False

    def kill(self):
        """`kill -9`, of every process that it has."""
        with suppress(ProcessLookupError):
            os.killpg(self.process.pid, signal.SIGKILL)
        self.process.wait()

    @property
    def output(self):
        return self.log.read_text(encoding="utf-8")

    def printed(self, pattern):
        return re.search(pattern, self.output)[1]


@pytest.fixture
def start_server(tmp_path):
    """`start_server("serve", settings)`, `start_server("demo", folder, "--from", record)`."""
    servers = []

    def start(command, site, *arguments, **environment):
        port = free_port()
        if getattr(site, "postgres_url", ""):
            environment["DATABASE_URL"] = site.postgres_url
        if isinstance(command, str):
            folder = getattr(site, "data", site)
            command = [*COMMAND, command, "--data", folder, "--port", port, *arguments]
        words = [str(word).replace("PORT", str(port)) for word in command]
        servers.append(Server(words, tmp_path / f"server-{port}.log", port, environment))
        return servers[-1].start()

    yield start
    for server in servers:
        server.kill()


class Remote:
    """A visitor over real HTTP, who with a user name is a signed-in member of staff."""

    def __init__(self, server, username="", password=""):
        self.url, self.http = server.url, requests.Session()
        self.http.cookies["language"] = "en"
        page = BeautifulSoup(self.get("/staff/sign-in").text, "html.parser")
        self.token = page.select_one("[name=csrf_token]")["value"]
        if username:
            assert self.post("/staff/sign-in", username=username, password=password).ok

    def get(self, path):
        return self.http.get(self.url + path, timeout=30)

    def post(self, path, **values):
        return self.http.post(self.url + path, values | {"csrf_token": self.token}, timeout=30)

    def key(self, offering_id, serial, price, quantity, submission=""):
        values = {"price-0": price, "quantity-0": quantity, "submission": submission}
        return self.post(f"/staff/offerings/{offering_id}/entry", serial=serial, **values)


class Listener:
    """A real socket, which keeps all that it is sent."""

    def __init__(self, server, auth, remote=None, origin=None):
        self.heard = []
        self.socket = socketio.Client(
            reconnection=False, websocket_extra_options={"origin": origin or server.url}
        )
        self.socket.on("*", lambda event, *data: self.heard.append((event, *data)))
        cookies = remote.http.cookies.get_dict() if remote else {"language": "en"}
        headers = {"Cookie": "; ".join(map("=".join, cookies.items()))}
        self.socket.connect(server.url, headers, auth, ["websocket"], wait_timeout=10)

    def hears(self, text):
        return eventually(lambda: self.heard and text in self.heard[-1][-1])

    def __enter__(self):
        return self

    def __exit__(self, *error):
        self.socket.disconnect()
