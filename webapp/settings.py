"""What an installation is told from outside: its data folder and its environment."""

import os
import secrets
from dataclasses import dataclass, field
from pathlib import Path
from urllib.parse import urlsplit

from flask import current_app

_PACKAGE = Path(__file__).parent
# A wheel carries templates/ and static/ inside the package; a checkout has them beside it.
ASSETS = _PACKAGE if (_PACKAGE / "templates").is_dir() else _PACKAGE.parent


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

    @classmethod
    def from_environment(cls, data: Path | None = None) -> "Settings":
        proxies = os.environ.get("TRUSTED_PROXIES") or "0"
        if not proxies.isdecimal():
            raise BadSetup("TRUSTED_PROXIES must be the number of proxies in front of the site")
        settings = cls(
            data=(data or Path(os.environ.get("HOMPHIEU_DATA") or "data")).resolve(),
            postgres_url=_url("DATABASE_URL", "postgresql", "postgres", "postgresql+psycopg"),
            redis_url=_url("REDIS_URL", "redis", "rediss", "unix"),
            smtp_url=_url("SMTP_URL", "smtp", "smtp+starttls", "smtps"),
            mail_from=os.environ.get("MAIL_FROM", ""),
            public_url=_url("PUBLIC_URL", "http", "https").rstrip("/"),
            trusted_proxies=int(proxies),
        )
        if settings.smtp_url and not settings.mail_from:
            raise BadSetup("SMTP_URL is set, so MAIL_FROM must give the sender's address")
        return settings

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
        return f"sqlite:///{self.sqlite_file}"

    def secret_key(self) -> str:
        """The key that signs cookies, made on first use."""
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
        return self.key_file.read_text().strip()


def _url(name: str, *schemes: str) -> str:
    url = os.environ.get(name, "")
    if url and urlsplit(url).scheme not in schemes:
        raise BadSetup(f"{name} must start with {' or '.join(f'{each}://' for each in schemes)}")
    return url


def current_settings() -> Settings:
    return current_app.config["SETTINGS"]
