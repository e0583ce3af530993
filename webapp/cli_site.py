"""Opening the site for a command, and putting what goes wrong into one line."""

import signal
import sqlite3
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

import click
from sqlalchemy.exc import DBAPIError

from webapp import data_folder
from webapp.actions.money import older_data
from webapp.messages import Refused
from webapp.operations import copies
from webapp.operations.verification import Differs
from webapp.settings import BadSetup, Settings
from webapp.store import schema
from webapp.store.base import db
from webapp.store.engine import Busy


@contextmanager
def set_up_faults() -> Iterator[None]:
    try:
        yield
    except Differs as difference:
        click.echo(str(difference))
        sys.exit(1)
    except (BadSetup, Refused) as error:
        raise click.ClickException(str(error)) from None
    except Busy:
        raise click.ClickException("another writer holds the database; try again") from None
    except (DBAPIError, sqlite3.Error) as error:
        raise click.ClickException(f"the database: {getattr(error, 'orig', error)}") from None
    except ModuleNotFoundError as error:
        raise click.ClickException(f"{error}; install homphieu[postgres]") from None


@contextmanager
def command_on(data: Path | None) -> Iterator[Settings]:
    for name in {"SIGTERM", "SIGHUP"} & set(dir(signal)):
        if signal.getsignal(getattr(signal, name)) is signal.SIG_DFL:  # not under nohup
            signal.signal(getattr(signal, name), signal.default_int_handler)  # clear up, as on ^C
    with set_up_faults():
        settings = Settings.from_environment(data)
        try:
            yield settings
        except Differs:
            name_database(settings)
            raise
    name_database(settings)


@contextmanager
def existing_site(data: Path | None, *, read_only: bool = False) -> Iterator[Settings]:
    with command_on(data) as settings:
        data_folder.check_database(settings)
        if not settings.postgres_url and not settings.sqlite_file.exists():
            raise BadSetup(f"there is no site in {settings.data}; name its folder with --data")
        with data_folder.using(settings), copies.inside(settings, read_only=read_only):
            if not schema.revision_of(db.session.connection()):
                raise BadSetup(f"{settings.database_name} is empty; start the site once first")
            yield settings


@contextmanager
def site_as_read(data: Path | None, *, with_upgrade: bool = False) -> Iterator[None]:
    """Open the site read-only, in a migrated copy if its data is from an older version.

    The original is left alone, because that version may still be serving it.
    """

    with existing_site(data, read_only=True) as settings:
        if schema.is_up_to_date() and not (with_upgrade and older_data.is_due()):
            yield
            return
        with copies.scratch(settings.data) as copy:
            copies.take(settings, copy)
            with copies.up_to_date(copy, with_upgrade=with_upgrade):
                yield


def name_database(settings: Settings) -> None:
    """Print the data folder and the database on standard error, which scripts do not read."""
    click.echo(f"Data folder: {settings.data}. Database: {settings.database_name}.", err=True)
