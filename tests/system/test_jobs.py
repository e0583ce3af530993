"""What a server does after a long job."""

from unittest.mock import Mock

from tests.support.databases import count_as_large, wait_for_jobs
from tests.support.sales import three_bids
from webapp.web import jobs


def test_memory_is_given_back_after_an_act_but_not_after_a_document(staff, monkeypatch):
    sale = three_bids("keyed")
    count_as_large(monkeypatch)
    monkeypatch.setattr(jobs, "BRIEF", 0)
    monkeypatch.setattr(jobs, "give_memory_back", given := Mock(wraps=jobs.give_memory_back))
    council, url = staff("council"), f"/staff/offerings/{sale.offering.id}"

    council.get(f"{url}/exports/slips.xlsx")
    wait_for_jobs()
    assert council.get("/staff/jobs/1/file").status == 200
    assert given.call_count == 0

    council.get(f"{url}/session").click("Compute the result")
    wait_for_jobs()
    assert given.call_count == 1
