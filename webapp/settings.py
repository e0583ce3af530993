"""An installation's settings, which come from its data folder and its environment."""

import os
import re
import secrets
from dataclasses import dataclass, field
from email.headerregistry import Address
from pathlib import Path
from urllib.parse import quote, urlsplit

import sqlalchemy as sa
from flask import current_app, has_request_context, request

_PACKAGE = Path(__file__).parent
# A wheel carries templates/ and static/ inside the package; a checkout has them beside it.
ASSETS = _PACKAGE if (_PACKAGE / "templates").is_dir() else _PACKAGE.parent

# From the first colon after the user to the last @ that is not in a query's value.
_PASSWORD = re.compile(r"^([\w+]+://[^:/?#\[]*:)((?:(?![?&]\w+=).)*)@")

_SENDER = re.compile(
    r"\s*(?:(?P<name>.*?)\s*<)?(?P<user>[!#-'*+./-9=?A-Z^-~-]+)@(?P<domain>[A-Za-z0-9.-]+)>?"
    r"(?: \((?P<comment>.*)\))?\s*"
)


class BadSetup(Exception):
    """A mistake in how the site is set up or started. Its text is one line for the operator."""


@dataclass(frozen=True, slots=True)
class Settings:
    data: Path
    postgres_url: str = field(default="", repr=False)
    redis_url: str = field(default="", repr=False)
    smtp_url: str = field(default="", repr=False)
    mail_from: str = ""
    public_url: str = ""
    trusted_proxies: int = 0
    demo: bool = False

    def __post_init__(self) -> None:
        object.__setattr__(self, "data", Path(self.data).resolve())

    @classmethod
    def from_environment(cls, data: Path | None = None) -> "Settings":
        proxies = os.environ.get("TRUSTED_PROXIES") or "0"
        if not proxies.isdecimal():
            raise BadSetup("TRUSTED_PROXIES must be the number of proxies in front of the site")
        settings = cls(
            data=data or Path(os.environ.get("HOMPHIEU_DATA") or "data"),
            postgres_url=_url("DATABASE_URL", "postgresql", "postgres", "postgresql+psycopg"),
            redis_url=_url("REDIS_URL", "redis", "rediss", "unix"),
            smtp_url=_url("SMTP_URL", "smtp", "smtp+starttls", "smtps"),
            mail_from=os.environ.get("MAIL_FROM", ""),
            public_url=_url("PUBLIC_URL", "http", "https").rstrip("/"),
            trusted_proxies=int(proxies),
        )
        if settings.smtp_url and not _SENDER.fullmatch(settings.mail_from):
            raise BadSetup(
                "SMTP_URL is set, so MAIL_FROM must give the sender's address, as "
                "a@example.com or Name <a@example.com>"
            )
        return settings

    @property
    def sender(self) -> Address:
        """The address in `MAIL_FROM`. Whatever stands before it is the name, commas and all."""
        found = _SENDER.fullmatch(self.mail_from)
        assert found, "checked on starting"
        name = found["name"] or found["comment"] or ""
        if quoted := re.fullmatch(r'"(.*)"', name):
            name = re.sub(r"\\(.)", r"\1", quoted[1])
        return Address(name, found["user"], found["domain"])

    @property
    def sqlite_file(self) -> Path:
        return self.data / "homphieu.sqlite3"

    @property
    def key_file(self) -> Path:
        return self.data / "secret.key"

    @property
    def backups(self) -> Path:
        return self.data / "backups"

    @property
    def database_url(self) -> str:
        if self.postgres_url:
            return "postgresql+psycopg://" + self.postgres_url.partition("://")[2]
        return sa.URL.create("sqlite", database=str(self.sqlite_file)).render_as_string()

    @property
    def database_name(self) -> str:
        """Which database this is, without the user and password, which may change."""
        if not self.postgres_url:
            return "SQLite"
        url = sa.make_url(self.database_url)
        host, port = url.query.get("host", url.host), url.query.get("port", url.port) or 5432
        if not host or host in ("127.0.0.1", "::1") or str(host).startswith("/"):
            host = "localhost"
        return f"PostgreSQL {host}:{port}/{url.query.get('dbname', url.database) or url.username}"

    def secret_key(self) -> str:
        """Return the key that signs cookies, making it on first use."""
        if not self.key_file.exists():
            self.data.mkdir(mode=0o700, parents=True, exist_ok=True)
            draft = self.data / f".key-{secrets.token_hex(4)}"
            draft.touch(mode=0o600)
            draft.write_text(secrets.token_hex(32))
            try:
                # A link never overwrites, so processes that start together agree on one key.
                self.key_file.hardlink_to(draft)
            except FileExistsError:
                pass
            finally:
                draft.unlink()
        if key := key_in(self.key_file):
            return key
        raise BadSetup(
            f"{self.key_file} is empty or damaged; copy it from a backup, or delete it to have a "
            "new one made, which signs everybody out"
        )


def key_in(file: Path) -> str:
    """Read the secret key from `file`, or return "" if it holds nothing usable as a key."""
    try:
        return file.read_text("utf-8").strip().strip("\0")
    except (FileNotFoundError, UnicodeDecodeError):
        return ""


def _url(name: str, *schemes: str) -> str:
    """Read and check the URL in an environment variable.

    A password in it may be written as it is, or percent-encoded.
    """
    url = os.environ.get(name, "").strip()
    url = _PASSWORD.sub(lambda found: f"{found[1]}{quote(found[2], safe='%')}@", url)
    try:
        scheme, _port = (parts := urlsplit(url)).scheme, parts.port
    except ValueError:
        raise BadSetup(f"{name} has no usable host and port") from None
    if url and scheme not in schemes:
        raise BadSetup(f"{name} must start with {' or '.join(f'{each}://' for each in schemes)}")
    return url


def current_settings() -> Settings:
    return current_app.config["SETTINGS"]


def site_url() -> str:
    """Return the site's address for a paper or a QR: the public one, or else this request's."""
    here = request.url_root.rstrip("/") if has_request_context() else ""
    return current_settings().public_url or here
