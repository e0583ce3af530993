"""The `homphieu` commands. Each imports only what it needs, so that `recount` starts fast."""

import gc
import json
import sys
from pathlib import Path
from typing import TYPE_CHECKING

import click

if TYPE_CHECKING:
    from webapp.rules.record import Record

_RECORD_MEGABYTES = 100
_FILE = click.Path(dir_okay=False, path_type=Path)
_data_option = click.option(
    "--data",
    type=click.Path(file_okay=False, path_type=Path),
    help="The folder with the database and the secret key.",
)
_port_option = click.option(
    "--port", type=click.IntRange(0, 65535), default=8000, show_default=True
)
_json_option = click.option("--json", "as_json", is_flag=True, help="Print JSON.")


@click.group()
@click.version_option(package_name="homphieu")
def homphieu() -> None:
    """Hòm Phiếu runs Vietnamese sealed-bid share sales."""


@homphieu.command()
@_data_option
@click.option("--host", default="127.0.0.1", show_default=True)
@_port_option
def serve(data: Path | None, host: str, port: int) -> None:
    """Run the site. The data folder is ./data unless --data names another."""
    _become_cooperative()
    from webapp import server
    from webapp.app import create_app, print_set_up_link
    from webapp.cli_site import name_database, set_up_faults
    from webapp.settings import Settings

    with set_up_faults():
        listener = server.listen(host, port)
        settings = server.prepare_to_serve(Settings.from_environment(data))
        app = create_app(settings)
        name_database(settings)
        click.echo(f"Hòm Phiếu is at {server.address_of(listener)}")
        print_set_up_link(app, server.address_of(listener))
    server.serve(app, listener)


@homphieu.command()
@_data_option
@_port_option
@click.option("--from", "source", type=_FILE, help="Play this record, with invented people.")
@click.option("--until", type=click.Choice(["slips-in", "keyed", "published", "settled"]))
@click.option("--online", is_flag=True, help="With --from, seal the valid bids online.")
def demo(
    data: Path | None, port: int, source: Path | None, until: str | None, online: bool
) -> None:
    """Run the site with rehearsals and staff. Without --data, nothing is kept."""
    record = _read_record(source) if source else None
    if online and (record is None or record.terms.is_fixed):
        raise click.UsageError("--online needs --from, with a record that has slips")
    _become_cooperative()
    import shutil
    import tempfile
    from dataclasses import replace

    from webapp import server
    from webapp.app import create_app
    from webapp.cli_site import name_database, set_up_faults
    from webapp.demo.show import put_on
    from webapp.settings import Settings

    scratch = None if data else Path(tempfile.mkdtemp(prefix="homphieu-demo-"))

    def clear_up() -> None:
        if scratch:
            shutil.rmtree(scratch, ignore_errors=True)

    try:
        with set_up_faults():
            listener = server.listen("127.0.0.1", port)
            settings = server.prepare_to_serve(Settings.from_environment(data or scratch))
            app = create_app(replace(settings, demo=True))
            with app.test_request_context(base_url=server.address_of(listener)):
                click.echo(
                    "\n".join(put_on(record, source.stem if source else "", until, online=online))
                )
            name_database(settings)
    except BaseException:
        clear_up()
        raise
    server.serve(app, listener, on_exit=clear_up)


@homphieu.command()
@click.argument("record", type=_FILE)
@_json_option
@click.option("--no-limit", is_flag=True, help=f"Read a record of over {_RECORD_MEGABYTES} MB.")
@click.option("--box", type=_FILE, help="Check the record against this list of online bids.")
def recount(record: Path, as_json: bool, no_limit: bool, box: Path | None) -> None:
    """Compute the result of a record. With --box, exits with 1 if the two files disagree."""
    from webapp.rules.record_json import result_json
    from webapp.rules.recount import recount
    from webapp.rules.result_text import result_table

    gc.disable()  # nothing here makes cycles, and looking for them is a third of the work
    if not no_limit and record.stat().st_size > _RECORD_MEGABYTES * 2**20:
        raise click.ClickException(
            f"{record} has over {_RECORD_MEGABYTES} MB, and may need 20 times its size in memory; "
            "add --no-limit to read it"
        )
    read = _read_record(record)
    result = recount(read)
    print(_as_json(result_json(result)) if as_json else result_table(read, result))
    gc.freeze()
    if box:
        _check_box(read, box)


def _check_box(record: "Record", box: Path) -> None:
    """Write the findings to standard error, so that the result alone is on standard output."""
    from webapp.rules.box_list import check_against_box
    from webapp.rules.record_json import BadRecord

    try:
        findings = list(check_against_box(record, box.read_bytes()))
    except BadRecord as error:
        raise click.ClickException(f"{box}: {error}") from None
    is_faulty = any(each.is_fault for each in findings)
    verdict = "The record does not fit the box." if is_faulty else "The record fits the box."
    click.echo("\n".join([*(each.text for each in findings), verdict]), err=True)
    if is_faulty:
        sys.exit(1)


@homphieu.command("check-file")
@click.argument("kind", type=click.Choice(["registrations", "participants", "statement"]))
@click.argument("file", type=_FILE)
@_json_option
def check_file(kind: str, file: Path, as_json: bool) -> None:
    """Show how a table would be read. Exits with 2 if it has any problem."""
    from webapp.imports import limits, report
    from webapp.imports.layouts import Kind
    from webapp.imports.reading import read_file

    with file.open("rb") as opened:
        reading = read_file(Kind(kind), opened.read(limits.MAX_BYTES + 1))
    print(
        json.dumps(report.as_json(reading), ensure_ascii=False)
        if as_json
        else report.as_text(reading)
    )
    if reading.problems:
        row, column, message = reading.problems[0]
        place = ", ".join(filter(None, [str(file), f"row {row}" if row else "", column]))
        raise click.ClickException(f"{place}: {message}")


@homphieu.command()
@_data_option
@click.option("--head", help="A head printed on minutes, as NUMBER:HASH, to check the chain by.")
def verify(data: Path | None, head: str | None) -> None:
    """Check the journal against the data. Exits with 1 at the first difference."""
    from webapp.cli_site import site_as_read
    from webapp.operations import verification

    try:
        printed = verification.read_head(head) if head else None
    except ValueError as error:
        raise click.ClickException(f"--head: {error}") from None
    gc.set_threshold(200_000)  # it holds millions of digests, and makes few cycles
    with site_as_read(data):
        click.echo(verification.verify(printed))


@homphieu.command()
@click.argument("file", type=_FILE)
@_data_option
def backup(file: Path, data: Path | None) -> None:
    """Write a checked copy of everything. The site may be running."""
    from webapp.cli_site import existing_site
    from webapp.operations.backup import back_up

    if file.exists():
        raise click.ClickException(f"{file} exists; choose a new name")
    if not file.resolve().parent.is_dir():
        raise click.ClickException(f"{file.parent} is not a folder")
    with existing_site(data):
        back_up(file.resolve())
    click.echo(f"{file} is written and checked.")


@homphieu.command()
@click.argument("file", type=_FILE)
@_data_option
@click.option("--replace", is_flag=True, help="Overwrite the site that is there, keeping a copy.")
@click.option(
    "--despite-difference", is_flag=True, help="Restore a backup even if it does not verify."
)
def restore(file: Path, data: Path | None, replace: bool, despite_difference: bool) -> None:
    """Bring back a backup, after checking it."""
    from webapp.cli_site import command_on
    from webapp.data_folder import noted_difference
    from webapp.operations.restore import restore
    from webapp.operations.verification import Differs

    with command_on(data) as settings:
        try:
            aside = restore(file, settings, replace=replace, despite_difference=despite_difference)
        except Differs:
            click.echo(
                "Nothing is restored. To restore it as it is, add --despite-difference.", err=True
            )
            raise
    if difference := noted_difference(settings):
        click.echo(f"{file} is restored, although it does not verify. {difference}")
    else:
        click.echo(f"{file} is checked and restored.")
    if aside:
        click.echo(f"What was there is kept in {aside}.", err=True)
    elif replace:
        click.echo(
            f"Nothing was replaced: there was no site in {settings.data}. Check --data.", err=True
        )


@homphieu.command()
@_data_option
def fitness(data: Path | None) -> None:
    """Say whether the site is fit for the day, without signing in. Exits with 1 if it is not."""
    from webapp.cli_site import existing_site
    from webapp.operations.fitness import Verdict, examine
    from webapp.settings import BadSetup
    from webapp.store import schema

    with existing_site(data):
        if not schema.is_up_to_date():
            raise BadSetup("the database is not up to date; start the site once first")
        findings = examine()
    for subject, (verdict, what) in findings:
        click.echo(f"{subject}: {verdict.label}. {what}")
    sys.exit(any(finding.verdict is Verdict.UNFIT for _, finding in findings))


@homphieu.command()
@_data_option
@_json_option
def reconcile(data: Path | None, as_json: bool) -> None:
    """Compare each account with the bank. Exits with 1 if any needs a person."""
    from webapp.cli_site import site_as_read
    from webapp.operations import reconciling

    with site_as_read(data, with_upgrade=True):
        found = reconciling.reconcile_all()
        report = (
            json.dumps(reconciling.as_json(found), ensure_ascii=False)
            if as_json
            else reconciling.as_text(found)
        )
    print(report)
    sys.exit(not all(each.is_clean for each in found))


@homphieu.command("use-database")
@_data_option
def use_database(data: Path | None) -> None:
    """Make the folder belong to the database in DATABASE_URL, or without one, to SQLite."""
    from webapp import data_folder
    from webapp.cli_site import command_on
    from webapp.settings import BadSetup

    with command_on(data) as settings:
        if not settings.data.is_dir():
            raise BadSetup(f"there is no site in {settings.data}; name its folder with --data")
        with data_folder.using(settings, alone=True):
            data_folder.note_database(settings)
    click.echo("The folder now belongs to this database. No data was moved.")


@homphieu.command()
@click.argument("username")
@_data_option
def recover(username: str, data: Path | None) -> None:
    """Give a locked-out administrator a new password, and turn off their second factor."""
    from webapp.actions.site.staff import recover_administrator
    from webapp.cli_site import existing_site
    from webapp.operations import upkeep

    with existing_site(data):
        upkeep.migrate()
        click.echo(f"New password for {username}: {recover_administrator(username)}")


def _become_cooperative() -> None:
    """Patch the standard library for gevent. Call this before the site's modules make locks."""
    from gevent import monkey

    monkey.patch_all()


def _as_json(data: object) -> str:
    import orjson

    try:
        return orjson.dumps(data).decode()
    except TypeError:  # a sum beyond 64 bits
        return json.dumps(data)


def _read_record(file: Path) -> "Record":
    from webapp.rules.record_json import BadRecord, read_record

    try:
        return read_record(file.read_bytes())
    except BadRecord as error:
        raise click.ClickException(f"{file}: {error}") from None


def main() -> None:
    """Run the command line, turning a user's mistake into one line and exit status 2."""
    for stream in (sys.stdout, sys.stderr):
        stream.reconfigure(encoding="utf-8", errors="backslashreplace")  # type: ignore[union-attr]
    try:
        sys.exit(homphieu(standalone_mode=False))
    except click.exceptions.NoArgsIsHelpError as help_:
        print(help_.format_message())
        return
    except click.ClickException as error:
        fault = error.format_message()
    except OSError as error:
        fault = f"{error.filename or 'error'}: {error.strerror or error}"
    except MemoryError:
        fault = "there is not enough memory"
    except click.Abort:
        sys.exit(130)
    print("homphieu:", *fault.split(), file=sys.stderr)
    sys.exit(2)
