"""A backup is a zip of the key and one SQLite file, which holds the uploads too.

It has this form whichever database the site uses, so it also moves a site between the two.
"""

import zipfile
import zlib
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from datetime import UTC, datetime
from pathlib import Path

from webapp import data_folder
from webapp.operations import copies
from webapp.operations.verification import Differs
from webapp.settings import BadSetup, Settings, current_settings, key_in
from webapp.store import clock
from webapp.vietnamese.dates import VIETNAM


def back_up(target: Path) -> None:
    """Write a checked copy of a site, which may be running."""
    settings = current_settings()
    with copies.scratch(target.parent) as copy:
        copies.take(settings, copy)
        copy.key_file.write_text(settings.secret_key(), "utf-8")
        pack(copy, target)
    with suppress(OSError):  # whoever may read the folder may back it up
        _stamp(settings).touch()


def pack(copy: Settings, target: Path) -> None:
    """Zip a copy of the site into `target`, and verify what was written.

    If it does not verify, raise Differs but keep the zip, since it is true to the site.
    """
    draft = copy.data / "backup.zip"
    draft.touch(mode=0o600)
    with zipfile.ZipFile(draft, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
        for file in (copy.sqlite_file, copy.key_file):
            archive.write(file, file.name)
    copy.sqlite_file.unlink()
    try:
        with unpacked(draft, copy.data) as written:
            copies.check(written)
    except Differs:
        data_folder.put_in_place(draft, target)
        raise
    data_folder.put_in_place(draft, target)


@contextmanager
def unpacked(source: Path, folder: Path) -> Iterator[Settings]:
    """Unpack a backup into a scratch folder, and yield the settings of that copy.

    A backup whose key is empty is still worth having, so it opens with a new key.
    """
    with copies.scratch(folder) as copy:
        try:
            with zipfile.ZipFile(source) as archive:
                for file in (copy.sqlite_file, copy.key_file):
                    archive.extract(file.name, copy.data)
                    file.chmod(0o600)
        except (zipfile.BadZipFile, KeyError, zlib.error, EOFError, RuntimeError):
            raise BadSetup(f"{source} is not a backup of Hòm Phiếu, or is damaged") from None
        if not key_in(copy.key_file):
            copy.key_file.unlink()
        yield copy


def back_up_in_place(occasion: str) -> Path:
    target = place_for(current_settings(), occasion)
    back_up(target)
    return target


def place_for(settings: Settings, occasion: str) -> Path:
    """Return an unused path for a new backup in the data folder's own backups."""
    settings.backups.mkdir(mode=0o700, exist_ok=True)
    stem = f"{clock.now().astimezone(VIETNAM):%Y%m%d-%H%M%S}"
    while (target := settings.backups / f"{stem}-{occasion}.zip").exists():
        stem += "b"
    return target


def stored_backups() -> list[Path]:
    return sorted(current_settings().backups.glob("*.zip"), reverse=True)


def last_backed_up() -> datetime | None:
    """Return when the last verified backup was made, wherever it was written."""
    stamp = _stamp(current_settings())
    if not stamp.exists():
        return None
    return datetime.fromtimestamp(int(stamp.stat().st_mtime), UTC)


def _stamp(settings: Settings) -> Path:
    return settings.data / "last-backup"
