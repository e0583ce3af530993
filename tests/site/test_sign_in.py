"""Setting up, signing in, the second factor, rate limits and headers."""

import re
from dataclasses import replace

import argon2
import pyotp
import pytest

from tests.support.pages import Visitor, serving, signed_in
from tests.support.people import PASSWORD
from tests.support.sales import record_of, rehearse
from webapp.actions.acts import OPERATOR
from webapp.actions.site import passwords
from webapp.actions.site.staff import add_staff
from webapp.demo import cast
from webapp.rules.roles import Role
from webapp.rules.timetable import Step
from webapp.settings import Settings
from webapp.web.site.sign_in import set_up_token

NEW_PASSWORD = {"password": PASSWORD, "password_again": PASSWORD}


def try_password(visitor, username, password, **options):
    form = visitor.get("/staff/sign-in").values().to_dict()
    return visitor.post(
        "/staff/sign-in", form | {"username": username, "password": password}, **options
    )


def test_the_set_up_link_works_once_and_there_is_no_default_account(tmp_path):
    with serving(Settings(tmp_path)) as site:
        visitor, link = Visitor(site), f"/staff/set-up/{set_up_token()}"
        assert visitor.get("/").status == 200
        assert visitor.get("/staff/set-up/guess").status == 404
        assert try_password(visitor, "admin", "admin").status == 422
        answers = {"organiser": "Sở", "place": "Huế", "name": "An", "username": "An"}
        short = visitor.get(link).submit(**answers, password="ngắn", password_again="ngắn")
        assert short.errors() == {"password": "Use at least 10 characters."}
        assert short.submit(**NEW_PASSWORD).path == "/staff/members"
        assert Visitor(site).get(link).status == 404


def test_signing_in_returns_to_the_page_asked_for_but_never_to_another_site(site):
    for wanted, reached in (("/staff/agents", "/staff/agents"), ("//other.example", "/staff/")):
        page = Visitor(site).get("/staff/sign-in", query_string={"next": wanted})
        assert page.submit(username="admin", password=cast.password()).path == reached


def test_a_cookie_is_worthless_after_signing_out(site, staff):
    thief = Visitor(site)
    thief.client.set_cookie("homphieu", staff("desk").client.get_cookie("homphieu").value)
    assert thief.get("/staff/").path == "/staff/"
    staff("desk").get("/staff/").click("Sign out")
    assert thief.get("/staff/").path == "/staff/sign-in"


def test_changing_a_password_ends_every_sign_in(site, staff):
    elsewhere = signed_in(site, "desk")
    staff("desk").get("/staff/account").submit(current_password=cast.password(), **NEW_PASSWORD)
    assert elsewhere.get("/staff/").path == "/staff/sign-in"
    assert try_password(elsewhere, "desk", PASSWORD).path == "/staff/"


def test_a_required_second_factor_is_set_up_first_and_asked_for_afterwards(site, staff):
    desk = staff("desk")
    staff("admin").get("/staff/settings").submit(totp_required=True)
    page = desk.get("/staff/")
    assert page.path == "/staff/account/second-factor"
    totp = pyotp.TOTP(page.soup.select_one("#secret").text.replace(" ", ""))
    page = page.submit(code="abc", current_password=cast.password())
    assert "code" in page.errors()
    page = page.submit(code=(used := totp.now()), current_password=cast.password())
    recovery = [code.text for code in page.soup.select("li code")]
    assert len(recovery) == 8

    for code, reached in (
        (used, "/staff/sign-in/code"),
        (recovery[0], "/staff/"),
        (recovery[0], "/staff/sign-in/code"),
    ):
        visitor = Visitor(site)
        second_step = try_password(visitor, "desk", cast.password())
        assert visitor.get("/staff/").path == "/staff/sign-in"
        assert second_step.submit(code=code).path == reached


def test_guessing_one_password_is_cut_off_while_the_rest_of_the_office_works(visitor):
    statuses = [try_password(visitor, "desk", "wrong").status for _ in range(11)]
    assert statuses == [422] * 10 + [429]
    assert try_password(visitor, "desk", cast.password()).status == 429
    assert try_password(visitor, "clerk1", cast.password()).path == "/staff/"


def test_guessing_a_key_is_cut_off_however_the_reference_is_spelled(visitor):
    form = visitor.get("/status")
    statuses = [
        form.submit(reference="12345" + "-" * n + "67890", key="1").status for n in range(11)
    ]
    assert statuses == [422] * 10 + [429]


def test_public_forms_are_limited_by_address_but_checking_fields_is_free(on_sqlite):
    with serving(replace(on_sqlite, trusted_proxies=1)) as site:
        rehearse(record_of()).reach(Step.REGISTRATION_OPENS)
        visitor = Visitor(site)
        values = visitor.get("/offerings/1/register").values().to_dict()

        def send(address, **headers):
            headers["X-Forwarded-For"] = address
            return visitor.client.post(
                "/offerings/1/register", data=values, headers=headers
            ).status_code

        assert {send("192.0.2.1") for _ in range(600)} == {422}
        assert (send("192.0.2.1"), send("192.0.2.2")) == (429, 422)
        assert send("192.0.2.1", **{"HX-Request": "true", "HX-Target": "name-note"}) == 200


@pytest.mark.parametrize("proxies", [0, 1])
def test_cookies_are_secure_behind_a_trusted_tls_proxy_only(on_sqlite, proxies):
    with serving(replace(on_sqlite, trusted_proxies=proxies)) as site:
        headers = (
            Visitor(site).get("/status", headers={"X-Forwarded-Proto": "https"}).response.headers
        )
        assert (
            ("Secure" in headers["Set-Cookie"])
            == ("Strict-Transport-Security" in headers)
            == bool(proxies)
        )
        assert "HttpOnly" in headers["Set-Cookie"]


def test_pages_are_never_stored_and_run_only_the_sites_own_scripts(staff):
    headers = staff("desk").get("/staff/").response.headers
    assert headers["Cache-Control"] == "no-store"
    assert set(re.findall(r"'[\w-]+'", headers["Content-Security-Policy"])) == {"'self'", "'none'"}


def test_the_sign_in_page_offers_the_demos_staff_only_under_the_demo_command(on_sqlite):
    for demo in (False, True):
        with serving(replace(on_sqlite, demo=demo)) as site:
            assert (cast.password() in Visitor(site).get("/staff/sign-in").readable) == demo


def test_a_password_is_hashed_at_real_cost_and_still_signs_in(visitor, monkeypatch, real_hasher):
    monkeypatch.setattr(passwords, "_hasher", real_hasher)
    hashed = passwords.hash_password(PASSWORD)
    cost = argon2.extract_parameters(hashed)
    assert cost.type is argon2.Type.ID
    assert cost.memory_cost >= 65_536 and cost.time_cost >= 3
    add_staff(OPERATOR, "careful", "Người Ví Dụ", [Role.DESK], None, hashed)
    assert try_password(visitor, "careful", PASSWORD + "x").errors()
    assert try_password(visitor, "careful", PASSWORD).path != "/staff/sign-in"
