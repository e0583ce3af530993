"""A client that uses the site as a browser without JavaScript does: by its links and forms."""

import re
from contextlib import contextmanager
from contextvars import Context
from dataclasses import dataclass
from functools import cache, cached_property, partial
from io import BytesIO
from urllib.parse import urljoin

import pytest
from bs4 import BeautifulSoup
from flask import has_app_context
from werkzeug.datastructures import MultiDict
from werkzeug.test import TestResponse

from tests.support.databases import inside, site_for, wait_for_jobs
from tests.support.files import text_in
from tests.support.markup import read_markup
from tests.support.sales import record_of, rehearse
from webapp.app import create_app
from webapp.demo import cast
from webapp.operations.verification import verify
from webapp.store.base import db
from webapp.web.forms.limits import limiter

FROM_CODE = re.compile(r"\b(?!homphieu_test|pg_)[a-z]{2,}_[a-z]{2,}")  # except PostgreSQL's own


@dataclass
class Page:
    visitor: "Visitor"
    response: TestResponse

    def __post_init__(self):
        self.status, self.url = self.response.status_code, self.response.request.full_path
        self.is_html = self.response.mimetype == "text/html"
        self.html = self.response.text if self.is_html and not 300 <= self.status < 400 else ""
        self.tags, self.text = read_markup(self.html)
        if self._attributes_of("html"):
            self._check_basics()

    @cached_property
    def soup(self):
        """It takes longer to make than most pages do, so it waits until a test asks."""
        return BeautifulSoup(self.html, "html.parser")

    def _attributes_of(self, wanted):
        return [attributes for name, attributes in self.tags if name == wanted]

    def _check_basics(self):
        assert len(self._attributes_of("h1")) == 1, self.url
        assert self._attributes_of("html")[0]["lang"] in ("vi", "en")
        assert all("src" in script for script in self._attributes_of("script")), self.url
        assert all(its.keys().isdisjoint({"style", "onclick"}) for _, its in self.tags), self.url
        ids = [its["id"] for _, its in self.tags if "id" in its]
        assert len(ids) == len(set(ids)), self.url
        assert not FROM_CODE.search(self.text), "a name from the code is shown"

    @property
    def path(self):
        return self.response.request.path

    @property
    def readable(self):
        """Everything in the response, as text, whatever its format."""
        return text_in(self.response.data)

    def links(self):
        links = (a for a in self._attributes_of("a") if "skip" not in a.get("class", "").split())
        return {urljoin(self.url, a["href"]) for a in links if "href" in a}

    def click(self, label, **typed):
        """Follow the link, or press the button, that says `label`."""
        for tag in self.soup.select("main a[href], form button"):
            if " ".join(tag.get_text(" ").split()) == label:
                if tag.name == "a":
                    return self.visitor.get(urljoin(self.url, tag["href"]))
                own = {tag["name"]: tag["value"]} if tag.has_attr("name") else {}
                return self._send(tag.find_parent("form"), own | typed)
        raise AssertionError(f"nothing says {label!r} on {self.url}: {self.text}")

    def values(self, form=None):
        values = MultiDict()
        for field in (form or self.soup.select_one("#form")).select("[name]:not(button)"):
            if field.name == "select":
                option = field.select_one("[selected]") or field.option
                values.add(field["name"], option["value"] if option else "")
            elif field.name == "textarea":
                values.add(field["name"], field.get_text())
            elif field.get("type") not in ("checkbox", "radio", "file") or field.has_attr(
                "checked"
            ):
                values.add(field["name"], field.get("value", ""))
        return values

    def submit(self, **typed):
        """Send the page's form. `True` ticks every box of a name; a file is `(name, content)`."""
        form = self.soup.select_one("#form")
        assert form, f"no form on {self.url}: {self.text}"
        return self._send(form, typed)

    def _send(self, form, typed):
        values = self.values(form)
        for name, value in typed.items():
            fields = form.select(f"[name={name}]")
            assert fields, f"no field {name} on {self.url}"
            if value is True:
                value = [field["value"] for field in fields]
            elif isinstance(value, tuple):
                value = [(BytesIO(value[1]), value[0])]
            values.setlist(name, value if isinstance(value, list) else [str(value)])
        return self.visitor.post(form.get("action", self.url), values)

    def errors(self):
        """Each error by its field; those of the whole form or page under ""."""
        notes = self.soup.select(".note:has(.error)")
        found = {note["id"].removesuffix("-note"): note.get_text().strip() for note in notes}
        banners = " ".join(each.get_text().strip() for each in self.soup.select(".banner.bad"))
        return found or ({"": banners} if banners else {})

    @property
    def is_working(self):
        return any(its.get("id") == "job" and "hx-get" in its for _, its in self.tags)

    def finished(self):
        """Wait for the background job that this page shows."""
        if not self.is_working:
            return self
        wait_for_jobs()  # asking again and again would starve the job's worker, which gives way
        page = self.visitor.get(self.url)
        assert not page.is_working, "the job never finished"
        return page


class Visitor:
    def __init__(self, site, language="en"):
        self.client = site.test_client()
        self.client.set_cookie("language", language)

    def get(self, url, **options):
        return self._open("GET", url, **options)

    def post(self, url, data, **options):
        return self._open("POST", url, data=data, **options)

    def _open(self, method, url, follow_redirects=True, **options):
        # A context of its own, so that nothing leaks from the test's into the request's.
        def request():
            return self.client.open(
                url, method=method, follow_redirects=follow_redirects, **options
            )

        page = Page(self, Context().run(request))
        if has_app_context():
            db.session.rollback()  # the test's next read sees what the request did
        return page

    def token(self):
        return self.get("/status").values()["csrf_token"]


def signed_in(site, username, language="en"):
    visitor = Visitor(site, language)
    page = visitor.get("/staff/sign-in").submit(username=username, password=cast.password())
    assert page.path == "/staff/", page.text
    return visitor


@contextmanager
def serving(settings):
    app = create_app(settings)
    app.testing = True
    with inside(app):
        limiter.reset()
        yield app
        db.session.rollback()
        verify()


@pytest.fixture
def site(request):
    """The whole site in this process, with the test inside an application context."""
    with site_for(request, "sqlite", serving) as app:
        limiter.reset()
        yield app


@pytest.fixture
def visitor(site):
    return Visitor(site)


@pytest.fixture
def staff(site):
    """`staff("desk")` is that member of the demo's staff, signed in."""
    return cache(partial(signed_in, site))


@pytest.fixture
def sale(site):
    """Six investors hold slips; the third and sixth are the agent's."""
    sale = rehearse(record_of(*[(40_000, 1000)] * 6), with_agent=True)
    sale.register()
    return sale
