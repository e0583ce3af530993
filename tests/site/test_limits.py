"""Odd pictures, and a full disk."""

from io import BytesIO
from pathlib import Path

import pytest
from PIL import Image

from tests.support.databases import count_as_large
from tests.support.sales import three_bids
from webapp.actions.site import erasure
from webapp.messages import Refused
from webapp.store.base import db
from webapp.store.site import the_site
from webapp.store.transactions import transaction
from webapp.subprocesses import run_in_subprocess


@pytest.mark.parametrize("size", [(1000, 2), (2, 1000), (1, 1)])
def test_a_logo_of_any_shape_is_taken(site, staff, size):
    Image.new("RGB", size).save(picture := BytesIO(), "PNG")
    staff("admin").get("/staff/settings/logo").submit(files=("a.png", picture.getvalue()))
    assert min(Image.open(BytesIO(the_site().logo)).size) >= 1


@pytest.mark.skipif(not Path("/dev/full").exists(), reason="there is no /dev/full")
def test_long_work_on_a_full_disk_says_so(sqlite_store):
    with pytest.raises(Refused, match="disk is full"):
        run_in_subprocess(Path("/dev/full").write_text, "x")


def test_a_job_that_fills_the_database_says_so(site, staff, monkeypatch):
    def overfill(actor, offering):
        with transaction():
            run = db.session.connection().exec_driver_sql
            run("PRAGMA max_page_count = 1")  # which leaves it at its present size
            try:
                run("UPDATE site SET logo = zeroblob(50000000)")
            finally:
                run("PRAGMA max_page_count = 1000000000")

    three_bids("settled")
    count_as_large(monkeypatch)
    monkeypatch.setattr(erasure, "erase", overfill)
    page = staff("admin").get("/staff/offerings/1/erase").submit(sure=True).finished()
    assert "disk is full" in page.text
