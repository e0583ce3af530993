"""The subprocess for long work, as a server keeps it."""

import os
from functools import partial

import pytest

from tests.support.databases import verified
from webapp import subprocesses
from webapp.actions.acts import OPERATOR
from webapp.actions.site.settings import edit_site
from webapp.messages import Refused
from webapp.store.site import the_site
from webapp.subprocesses import READY_WORKERS, run_in_subprocess, run_on_all_cores


@pytest.fixture(autouse=True)
def serving(on_either):
    with verified(on_either) as app:
        ready = app.extensions[READY_WORKERS] = []
        yield
        for worker in ready:
            worker.communicate()


def test_a_worker_is_kept_after_a_brief_call_and_sees_later_acts(monkeypatch):
    monkeypatch.setattr(subprocesses, "BRIEF", 3600)
    first = run_in_subprocess(os.getpid)
    for place in ("Huế", "Vinh"):
        edit_site(OPERATOR, place=place)
        assert run_in_subprocess(getattr, the_site(), "place") == place
    assert run_in_subprocess(os.getpid) == first


def test_a_worker_is_replaced_after_a_long_call_or_a_crash(monkeypatch):
    monkeypatch.setattr(subprocesses, "BRIEF", 0)
    first = run_in_subprocess(os.getpid)
    with pytest.raises(Refused, match="stopped unexpectedly"):
        run_in_subprocess(os._exit, 1)
    assert run_in_subprocess(os.getpid) != first


def test_calls_that_are_dealt_out_come_back_in_order_and_a_crash_ends_them():
    assert list(run_on_all_cores([partial(pow, n, 2) for n in range(5)])) == [0, 1, 4, 9, 16]
    with pytest.raises(Refused, match="stopped unexpectedly"):
        list(run_on_all_cores([os.getpid, partial(os._exit, 1), os.getpid]))
    assert run_in_subprocess(pow, 3, 2) == 9
