from sqlalchemy import event

from tests.support.sales import record_of, rehearse
from webapp.store.base import db


def test_no_page_makes_more_queries_for_more_rows(site, staff):
    def queries(offering, path):
        statements, url = [], f"/staff/offerings/{offering.id}/{path}"
        staff("auditor").get(url)  # so that the sign-in is not renewed while counting
        event.listen(
            db.engine, "before_cursor_execute", note := lambda *each: statements.append(each)
        )
        assert staff("auditor").get(url).status == 200
        event.remove(db.engine, "before_cursor_execute", note)
        return len(statements)

    small, large = (
        rehearse(record_of(*[(40_000, 100)] * n), "settled", with_agent=True).offering
        for n in (3, 15)
    )
    staff("auditor")
    for path in (
        "closing",
        "investors",
        "envelopes",
        "session",
        "result",
        "money",
        "ledger",
        "refunds",
    ):
        assert queries(large, path) <= queries(small, path), path
