"""Whatever is typed into any form, there is no 500, and markup stays text."""

import random

import pytest
from sqlalchemy import Text, select

from tests.every_page.test_links import crawl
from tests.support.pages import Visitor, signed_in
from tests.support.people import applicant
from tests.support.sales import record_of, rehearse
from tests.support.world import build_world, urls
from webapp.actions.acts import OPERATOR
from webapp.actions.site import staff as staff_actions
from webapp.demo import cast
from webapp.rules.roles import STAFF_ROLES
from webapp.store.base import db, every
from webapp.store.slips import Slip
from webapp.store.staff import Staff
from webapp.web.forms.limits import limiter

MARKUP = '<x-mark a="1">=1+1 &amp; {{7*7}} %(n)s</x-mark>'
AWKWARD = [
    *("", " ", "0", "-1", "1", "100", "1000", "1e9", "35,5", "9" * 18, "9" * 400, "１２", "²"),
    *("\x00", "\u202e", "a\r\nb", "😀", "Ð", "%", "%s", "'; --", "ữ" * 5000, MARKUP),
    *("31/02/2020", "01/01/1900 00:00", "31/12/2099 23:59", "01/06/2040 10:00", "02/12/2020"),
]


def all_powerful(site):
    member = db.session.get_one(Staff, cast.playing("cashier").staff_id)
    staff_actions.edit_staff(OPERATOR, member, member.name, STAFF_ROLES, None, True)
    return signed_in(site, "cashier", "vi")


def guesses(page, chance):
    """Mostly plausible, so that the values get past the form and into the act."""
    values = page.values().to_dict()
    for field in page.soup.select("#form [name]:not([name=csrf_token], [type=file])"):
        name = field["name"]
        options = [
            o["value"]
            for o in page.soup.select(f"#form [name={name}] option, #form [name={name}][value]")
        ]
        if field.get("type") in ("checkbox", "radio") or field.name == "select":
            values[name] = chance.choice(options * 9 + AWKWARD[:4])
        elif chance.random() < 1.5 / len(values) ** 0.8:
            values[name] = chance.choice(AWKWARD)
        elif not values.get(name) and field.get("aria-required"):
            values[name] = applicant().get(name, "100")
    return values


@pytest.mark.parametrize("until", ["registered", "keyed", "published"])
def test_no_form_and_no_query_ends_in_a_server_error(site, until, monkeypatch):
    world, chance = build_world(until), random.Random(until)
    monkeypatch.setattr(limiter, "enabled", False)
    monkeypatch.setattr("webapp.web.jobs._Runner.start", lambda runner: None)
    visitor, posted = all_powerful(site), 0
    visitor.get("/status").submit(reference=world.stranger_reference, key=world.stranger_key)
    last = ("notices.call_off", "timetable.clock", "staff.edit", "staff.reset", "settings.settings")
    for _, method, url in sorted(urls(site, world), key=lambda each: each[0] in last):
        url = url.replace("/status/1", "/status/2")
        if method == "GET":
            names = (
                "q",
                "page",
                "show",
                "year",
                "agent",
                "serial",
                "next",
                "dossier",
                "investor",
                "first_day",
                "amount",
            )
            query = {name: chance.choice(AWKWARD)[:500] for name in names}
            assert visitor.get(url, query_string=query, follow_redirects=False).status < 500, url
        elif (page := visitor.get(url)).soup.select("#form"):
            for _ in range(4):
                values = guesses(page, chance)
                assert visitor.post(url, values, follow_redirects=False).status < 500, (url, values)
                posted += 1
    assert posted > 100


def test_no_entry_ends_in_a_server_error(site, staff):
    sale = rehearse(record_of((40_000, 100), (40_000, 100)), "slips-in")
    sale.open()
    serials = [slip.serial for slip in every(Slip.of(sale.offering))]
    chance, statuses = random.Random(1), set()
    tokens = {name: staff(name).token() for name in ("clerk1", "clerk2")}
    for _ in range(80):
        name = chance.choice(list(tokens))
        fields = chance.sample(
            ["price-0", "quantity-0", "words-0", "price-1", "defects", "price"], 3
        )
        values = {field: chance.choice(AWKWARD) for field in fields}
        values |= {"serial": chance.choice(serials * 20 + AWKWARD), "csrf_token": tokens[name]}
        for path in ("", "/words"):
            statuses.add(staff(name).post(f"/staff/offerings/1/entry{path}", values).status)
    assert statuses == {200, 422}


def test_markup_in_every_stored_text_stays_text_on_every_page(site):
    build_world("published")
    visitor = all_powerful(site)
    kept = {"username", "reference", "serial", "screen_key", "code", "act", "subject", "changes"}
    backup = fill_every_text(kept | {"book", "sha256", "sheet", "language"})
    try:
        pages = [*crawl(visitor, "/staff/"), *crawl(Visitor(site), "/")]
    finally:
        backup()
    assert [page.url for page in pages if page.status != 200 or page.soup.select("x-mark")] == []
    assert sum(MARKUP in page.text for page in pages) > 50
    assert MARKUP in next(page for page in pages if page.path.endswith("letter.pdf")).readable


def fill_every_text(kept):
    """Put markup in each column that users write to, and return the way to undo that."""
    with db.engine.begin() as connection:
        undo = []
        for table in db.metadata.sorted_tables:
            names = [c.name for c in table.columns if is_users_text(c, kept)]
            if names and "id" in table.c:
                rows = connection.execute(select(table.c.id, *table.c[*names])).mappings().all()
                undo += [table.update().filter_by(id=row["id"]).values(row) for row in rows]
                connection.execute(table.update().values(dict.fromkeys(names, MARKUP)))

    def restore():
        with db.engine.begin() as connection:
            for statement in undo:
                connection.execute(statement)
        db.session.rollback()

    return restore


def is_users_text(column, kept):
    technical = column.name in kept or column.name.endswith(
        ("hash", "secret", "_id", "url", "type")
    )
    unique = column.name in ("fingerprint", "kind", "number", "salt")
    return type(column.type) is Text and not technical and not unique
