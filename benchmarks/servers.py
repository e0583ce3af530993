"""Databases and servers of the benchmark's own, on loopback."""

import os
import secrets
import signal
import socket
import subprocess
import sys
import time
from collections.abc import Iterator
from contextlib import AbstractContextManager, contextmanager, suppress
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import NamedTuple

import sqlalchemy as sa

from webapp.settings import Settings
from webapp.store import engine

HOST = "127.0.0.1"
_POSTGRES = os.environ.get("TEST_POSTGRES_URL", "postgresql://postgres@127.0.0.1:5432/postgres")


class Server(NamedTuple):
    port: int
    pid: int


@contextmanager
def scratch(postgres: bool) -> Iterator[Settings]:
    """An empty data folder and its database, both gone afterwards."""
    with TemporaryDirectory() as folder:
        if not postgres:
            yield Settings(Path(folder))
            return
        name, server = (
            f"homphieu_bench_{secrets.token_hex(6)}",
            Settings(Path(), postgres_url=_POSTGRES),
        )
        url = sa.make_url(_POSTGRES).set(database=name).render_as_string(hide_password=False)
        with engine.connect(server.database_url, isolation_level="AUTOCOMMIT") as connection:
            connection.exec_driver_sql(f"CREATE DATABASE {name} TEMPLATE template0 ENCODING 'UTF8'")
            try:
                yield Settings(Path(folder), postgres_url=url)
            finally:
                connection.exec_driver_sql(f"DROP DATABASE {name} WITH (FORCE)")


def environment(settings: Settings) -> dict[str, str]:
    """One proxy is trusted, so that clients can claim many addresses."""
    own = {"DATABASE_URL": settings.postgres_url, "REDIS_URL": settings.redis_url, "SMTP_URL": ""}
    return os.environ | own | {"HOMPHIEU_DATA": str(settings.data), "TRUSTED_PROXIES": "1"}


@contextmanager
def listening(*command: str, env: dict[str, str] | None = None) -> Iterator[Server]:
    """Run `COMMAND --port N`."""
    with socket.create_server((HOST, 0)) as spare:
        port = spare.getsockname()[1]
    process = subprocess.Popen(
        [*command, "--port", str(port)], env=env, stdout=subprocess.DEVNULL, start_new_session=True
    )
    try:
        for _ in range(600):
            with suppress(OSError), socket.create_connection((HOST, port)):
                break
            time.sleep(0.1)
        yield Server(port, process.pid)
    finally:
        os.killpg(process.pid, signal.SIGKILL)


def serving(settings: Settings, *module: str) -> AbstractContextManager[Server]:
    """The site, or else another module."""
    return listening(
        sys.executable, "-m", *(module or ("webapp", "serve")), env=environment(settings)
    )
