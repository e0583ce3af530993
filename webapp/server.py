"""Serving the site: gunicorn with one gevent worker, or gevent alone where there is no gunicorn."""

import errno
import socket
import sys
import time
from collections.abc import Callable
from contextlib import ExitStack, suppress
from importlib.util import find_spec

from flask import Flask

from webapp import data_folder
from webapp.operations import upkeep
from webapp.settings import BadSetup, Settings
from webapp.store.base import db

_CONNECTIONS = 10_000  # twice what watchers of the live page may take
_OPEN_FILES = 16_384
_while_serving = ExitStack()


def prepare_to_serve(settings: Settings) -> Settings:
    """Lock the data folder for the life of the process, and raise the limit on open files.

    Call this before the application is made.
    """
    _while_serving.enter_context(data_folder.using(settings))
    if sys.platform != "win32":
        import resource

        soft, hard = resource.getrlimit(resource.RLIMIT_NOFILE)
        wanted = _OPEN_FILES if hard == resource.RLIM_INFINITY else min(_OPEN_FILES, hard)
        if soft != resource.RLIM_INFINITY and soft < wanted:
            with suppress(ValueError, OSError):
                resource.setrlimit(resource.RLIMIT_NOFILE, (wanted, hard))
    return settings


def listen(host: str, port: int) -> socket.socket:
    """Open the listening socket, waiting a few seconds if the port is in use.

    A server that was just killed may still hold the port.
    """
    family = socket.AF_INET6 if ":" in host else socket.AF_INET
    give_up = time.monotonic() + 4
    while True:
        try:
            return socket.create_server((host, port), family=family, backlog=2048)
        except OSError as error:
            if error.errno != errno.EADDRINUSE or time.monotonic() > give_up:
                raise BadSetup(f"cannot listen on {host}:{port}: {error.strerror}") from None
            time.sleep(0.2)


def address_of(listener: socket.socket) -> str:
    host, port = listener.getsockname()[:2]
    return f"http://[{host}]:{port}" if ":" in host else f"http://{host}:{port}"


def serve(app: Flask, listener: socket.socket, on_exit: Callable[[], None] = lambda: None) -> None:
    with app.app_context():
        db.engine.dispose()  # connections must not cross a fork
    if find_spec("gunicorn"):
        # The timer that the rate limiter has just started must not cross the fork either.
        time.sleep(0.05)
        run_gunicorn(app, listener, on_start=lambda: upkeep.start(app), on_exit=on_exit)
        return
    host, port = listener.getsockname()[:2]
    listener.close()
    upkeep.start(app)
    try:
        app.extensions["socketio"].run(app, host, port, log_output=False)
    finally:
        on_exit()


def run_gunicorn(
    app: Flask, listener: socket.socket, on_start: Callable[[], None], on_exit: Callable[[], None]
) -> None:
    from gunicorn.app.base import BaseApplication

    options = {
        "bind": f"fd://{listener.detach()}",
        "worker_class": "gevent",
        "workers": 1,
        "worker_connections": _CONNECTIONS,
        "timeout": 300,
        "graceful_timeout": 2,  # open sockets never finish by themselves
        "keepalive": 5,  # short, so that idle browsers leave connections for others
        "loglevel": "warning",
        "control_socket_disable": True,
        "post_worker_init": lambda worker: on_start(),
        "on_exit": lambda arbiter: on_exit(),
    }

    class Server(BaseApplication):
        def load_config(self) -> None:
            for name in options.keys() & self.cfg.settings.keys():
                self.cfg.set(name, options[name])

        def load(self) -> Flask:
            return app

    Server().run()
