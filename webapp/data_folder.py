"""The data folder: which database it belongs to, who is using it, and who owns its files."""

import os
import sys
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from webapp.settings import BadSetup, Settings

_ANY_POSTGRESQL = "PostgreSQL"


def check_database(settings: Settings) -> None:
    """Refuse a database that is not the folder's own."""
    own, named = _own_database(settings), settings.database_name
    if own in (None, named) or (own == _ANY_POSTGRESQL and settings.postgres_url):
        return
    told = f"DATABASE_URL names {named}" if settings.postgres_url else "DATABASE_URL is not set"
    raise BadSetup(
        f"{settings.data} belongs to {own}, but {told}; correct that, or if the folder is to "
        "change its database, say so with `homphieu use-database`"
    )


def _own_database(settings: Settings) -> str | None:
    """Name the database that the folder belongs to, or return None for a new folder.

    A folder that has no note of its database is judged by the files that it holds.
    """
    if _note(settings).exists():
        return _note(settings).read_text("utf-8", "replace").strip()
    if sqlite_files(settings):
        return "SQLite"
    return _ANY_POSTGRESQL if settings.key_file.exists() else None


def sqlite_files(settings: Settings) -> list[Path]:
    """List the SQLite database's files, including its write-ahead log.

    A log that was left behind would be played into any database of that name.
    """
    return sorted(settings.data.glob(f"{settings.sqlite_file.name}*"))


def note_database(settings: Settings) -> None:
    note = _note(settings)
    if not note.exists() or _own_database(settings) != settings.database_name:
        draft = note.with_name(f".database-{os.getpid()}")
        draft.write_text(f"{settings.database_name}\n", "utf-8")
        put_in_place(draft, note)


def _note(settings: Settings) -> Path:
    return settings.data / "database.txt"


def prepare(settings: Settings) -> None:
    """Check the folder, and make it if it is new."""
    check_database(settings)
    make(settings)
    if settings.postgres_url or settings.sqlite_file.exists():
        return
    if _note(settings).exists():
        raise BadSetup(
            f"{settings.sqlite_file} is missing; restore a backup, or start a new site in an "
            "empty folder"
        )
    # Make this file before the key, because a folder with only a key is taken to use PostgreSQL.
    settings.sqlite_file.touch(mode=0o600)


def make(settings: Settings) -> None:
    settings.data.mkdir(mode=0o700, parents=True, exist_ok=True)


@contextmanager
def using(settings: Settings, *, alone: bool = False) -> Iterator[None]:
    """Hold the data folder's lock for the block, or refuse if it cannot be had.

    Servers and commands share the folder. Whatever replaces its database needs it `alone`.
    """
    make(settings)
    with locked(settings.data, alone=alone) as mine:
        if mine is False:
            running = "the site or another command is running on this data; stop it first"
            raise BadSetup(running if alone else "this data is being restored; wait for that")
        try:
            yield
        finally:
            hand_over(settings)


@contextmanager
def locked(folder: Path, *, alone: bool) -> Iterator[bool | None]:
    """Try to lock the folder, and yield whether that worked, or None if the system has no locks.

    The lock ends with the block, or with its process.
    """
    if sys.platform == "win32":
        yield None
        return
    import fcntl

    handle = os.open(folder, os.O_RDONLY)
    mine: bool | None = True
    try:
        fcntl.flock(handle, (fcntl.LOCK_EX if alone else fcntl.LOCK_SH) | fcntl.LOCK_NB)
    except OSError as error:
        mine = False if isinstance(error, BlockingIOError) else None
    try:
        yield mine
    finally:
        os.close(handle)


def hand_over(settings: Settings) -> None:
    """Give whatever root has made in the folder to the folder's owner, who runs the service."""
    if sys.platform == "win32" or os.geteuid() != 0 or not settings.data.is_dir():
        return
    owner = settings.data.stat()
    if owner.st_uid == 0:
        return
    for _, folders, files, handle in os.fwalk(settings.data):
        for name in (*folders, *files):
            with suppress(FileNotFoundError):
                found = os.stat(name, dir_fd=handle, follow_symlinks=False)
                # Skip a file with a second hard link: it could be any of root's files.
                if found.st_uid == 0 and (name in folders or found.st_nlink == 1):
                    os.chown(name, owner.st_uid, owner.st_gid, dir_fd=handle, follow_symlinks=False)


def put_in_place(draft: Path, target: Path) -> None:
    """Replace `target` with `draft` atomically, so that even a power cut leaves no partial file."""
    with draft.open("rb+") as written:
        os.fsync(written.fileno())
    draft.replace(target)
    with suppress(OSError):  # not every system can sync a folder
        handle = os.open(target.parent, os.O_RDONLY)
        try:
            os.fsync(handle)
        finally:
            os.close(handle)


def _difference_file(settings: Settings) -> Path:
    return settings.data / "restored-with-difference.txt"


def note_difference(settings: Settings, difference: str) -> None:
    """Keep what `verify` found in the backup that was just restored, if it found anything."""
    _difference_file(settings).unlink(missing_ok=True)
    if difference:
        _difference_file(settings).write_text(difference, "utf-8")


def noted_difference(settings: Settings) -> str:
    file = _difference_file(settings)
    return file.read_text("utf-8", "replace") if file.exists() else ""
