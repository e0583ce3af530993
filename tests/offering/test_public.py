"""The front page, the organiser's name and logo, the overview, and each method's own words."""

import io
import random

import pytest
from flask_babel import force_locale
from PIL import Image

from tests.support.browsers import PHONE, check_accessible
from tests.support.pages import Visitor
from tests.support.sales import applicant, bidder, record_of, registering, rehearse, three_bids
from webapp.actions.acts import OPERATOR
from webapp.actions.intake import envelopes
from webapp.actions.site.settings import as_logo, set_logo
from webapp.i18n import say
from webapp.messages import Plural
from webapp.rules.terms import Method
from webapp.store.slips import Channel, live_slip


def noisy_picture():
    picture = io.BytesIO()
    Image.frombytes("RGB", (300, 100), random.Random(1).randbytes(90_000)).save(picture, "PNG")
    return picture.getvalue()


def test_the_front_page_has_what_is_open_what_comes_and_what_was_sold(site, visitor):
    three_bids("published")
    registering(Method.NEGOTIATED)
    text = visitor.get("/").text
    order = [
        "Open now",
        "576.694",
        "Coming sessions",
        "Past results",
        "1.500 shares won",
        "How to take part",
    ]
    assert sorted(order, key=text.index) == order
    assert "Past results" in visitor.get("/?q=vi du cong ty").text
    assert "No sale fits" in visitor.get("/?q=sabeco").text


def test_the_organisers_name_and_logo_lead(site, staff, visitor):
    form = staff("admin").get("/staff/settings").click("Upload a logo")
    assert (
        "not a PNG or JPEG"
        in form.submit(files=("logo.png", noisy_picture()[:900])).errors()["files"]
    )
    page = form.submit(files=("logo.png", noisy_picture()))
    brand = visitor.get("/").soup.select_one(".brand")
    assert "Sở Giao dịch Diễn Tập" in brand.text
    assert Image.open(io.BytesIO(visitor.get(brand.img["src"]).response.data)).size == (240, 80)
    page.click("Remove the logo")
    assert visitor.get("/logo.png").status == 404


def test_a_first_visit_is_light_and_accessible(sqlite_store, on_sqlite, start_server, browse):
    registering()
    three_bids("published")
    set_logo(OPERATOR, as_logo(noisy_picture()))
    server = start_server("serve", on_sqlite)
    for path in ("/", "/offerings/1", "/offerings/1/register", "/offerings/1/check", "/status"):
        phone, requests = browse(server, PHONE, language="vi"), []
        phone.on("requestfinished", requests.append)
        phone.goto(path, wait_until="networkidle")
        sizes = [each.sizes() for each in requests]
        assert (
            sum(each["responseBodySize"] + each["responseHeadersSize"] for each in sizes) < 150_000
        )
        check_accessible(phone)


def test_the_overview_leads_with_what_is_due_and_the_funnel(site, staff):
    sale = registering(with_agent=True)
    applicant(sale, 1)
    bidder(sale, 2, lots=989_500)
    envelopes.sign_for(sale.desk, live_slip(bidder(sale, 3, agent_id=sale.agent_id)), Channel.HAND)
    text = staff("organiser").get("/staff/offerings/1").text
    assert "Applied 3 Accepted 2 Deposit paid 2 Slip issued 2 Slip received 1" in text
    assert "990.500 shares: 20% of" in text and "Open the session Council" in text
    assert text.index("Due next") < text.index("Price step")
    assert "Applied 1 Accepted 1" in staff("agent").get("/staff/offerings/1").text
    assert "Applied" not in staff("clerk1").get("/staff/offerings/1").text


@pytest.mark.parametrize(
    ("method", "words"),
    [
        (Method.PUBLIC, ["Phiên đấu giá", "Đại lý đấu giá", "Hội đồng đấu giá"]),
        (
            Method.LOT,
            ["Phiên chào bán cạnh tranh", "Hội đồng chào bán cạnh tranh", "Hội đồng thẩm định "],
        ),
        (Method.NEGOTIATED, ["Phiên chào bán thỏa thuận", "Hội đồng bán thỏa thuận"]),
    ],
)
def test_each_method_has_its_own_words(site, staff, method, words):
    rehearse(record_of(method=method), with_agent=True)
    text = staff("organiser", "vi").get("/staff/offerings/1").text
    assert [word for word in (*words, "Các đợt chào bán") if word not in text] == []


def test_english_counts_have_real_plurals(site):
    rehearse(record_of(method=Method.LOT, lot_size=25_000))
    assert (
        "Quantity step 1 lot Minimum registration 1 lot Maximum registration 2 lots"
        in Visitor(site).get("/offerings/1").text
    )
    one, many = (Plural("%(count)s entry", "%(count)s entries", n) for n in (1, 11))
    assert (str(one), str(many)) == ("1 entry", "11 entries")
    with force_locale("vi"):
        assert say(one) == "1 mục nhật ký"
