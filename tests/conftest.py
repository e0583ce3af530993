"""Fixtures for every test: real databases, and the rule that CI skips nothing."""

import gc
import os
import re

import pytest
from argon2 import PasswordHasher, profiles
from hypothesis import HealthCheck, settings

from webapp.actions.site import passwords

pytest_plugins = [
    f"tests.support.{name}"
    for name in ("databases", "sales", "pages", "servers", "browsers", "mail")
]

settings.register_profile(
    "seeded",
    derandomize=True,
    deadline=None,
    database=None,
    suppress_health_check=list(HealthCheck),
)
settings.load_profile("seeded")

_SETTINGS = (
    "DATABASE_URL",
    "REDIS_URL",
    "SMTP_URL",
    "PUBLIC_URL",
    "TRUSTED_PROXIES",
    "HOMPHIEU_DATA",
)


@pytest.fixture(autouse=True, scope="session")
def _no_real_site():
    """A developer's own settings must never point a test at real data."""
    for name in _SETTINGS:
        os.environ.pop(name, None)


@pytest.fixture(autouse=True, scope="session")
def real_hasher():
    """Hash passwords cheaply, here and so in every server that checks them. Gives the real one."""
    with pytest.MonkeyPatch.context() as patch:
        real = passwords._hasher
        patch.setattr(passwords, "_hasher", PasswordHasher.from_parameters(profiles.CHEAPEST))
        yield real


_SLOW_FIXTURES = {"chromium", "start_server", "postgres_site", "on_postgres"}
_SLOW_TESTS = re.compile(r"tests/(every_|system/|whole_sale/)|postgres|random|any_order|older_data")


@pytest.hookimpl(tryfirst=True)
def pytest_collection_modifyitems(items):
    """Mark what `make quick` leaves out."""
    for item in items:
        is_property = getattr(item.obj, "is_hypothesis_test", False)
        is_heavy = is_property and not item.nodeid.startswith("tests/rules/")
        if is_heavy or _SLOW_FIXTURES & set(item.fixturenames) or _SLOW_TESTS.search(item.nodeid):
            item.add_marker("slow")


def pytest_collection_finish():
    """Collect garbage as rarely as a server does, and never among what is loaded by now."""
    gc.freeze()
    gc.set_threshold(20_000)


@pytest.hookimpl(wrapper=True)
def pytest_runtest_makereport():
    report = yield
    if report.skipped and os.environ.get("CI"):
        report.outcome = "failed"
        report.longrepr = f"No test may be skipped in CI: {report.longrepr}"
    return report
