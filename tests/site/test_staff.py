from datetime import timedelta

import pyotp
import pytest

from tests.support.sales import SECOND, refused
from webapp.actions.acts import OPERATOR
from webapp.actions.site import own_account, sign_in, staff
from webapp.actions.site.sign_in import ABSOLUTE_LIMIT, IDLE_LIMIT, authenticate, find_sign_in
from webapp.demo import cast
from webapp.rules.roles import Role
from webapp.store.base import db
from webapp.store.site import Site
from webapp.store.staff import Staff

SECRET = "JBSWY3DPEHPK3PXPJBSWY3DPEHPK3PXP"


def member(username):
    return db.session.get_one(Staff, cast.playing(username).staff_id)


@pytest.fixture
def clerk(sqlite_store):
    return member("clerk1")


def test_a_wrong_name_and_a_wrong_password_get_one_answer(clerk):
    assert authenticate("Clerk1", cast.password()) is clerk
    for username, password in (("clerk1", "wrong"), ("nobody", "no such account"), ("robot1", "!")):
        with refused("The user name or the password is wrong."):
            authenticate(username, password)


def test_the_site_is_set_up_once(sqlite_store):
    with refused("already set up"):
        staff.set_up(Site(organiser="A", place="B"), "second", "C", "!")


@pytest.mark.parametrize(
    ("username", "roles", "agent_id", "why"),
    [
        ("DESK", [Role.DESK], None, "is taken"),
        ("thư ký", [Role.DESK], None, "without accents"),
        ("new", [], None, "at least one role"),
        ("new", [Role.DESK, Role.CLERK], 1, "An agent's staff can only be"),
    ],
)
def test_an_impossible_account_is_refused(sqlite_store, username, roles, agent_id, why):
    with refused(why):
        staff.add_staff(OPERATOR, username, "Tên", roles, agent_id, "!")


def test_the_last_administrator_stays(store):
    admin = member("admin")
    with refused("at least one active administrator"):
        staff.edit_staff(OPERATOR, admin, admin.name, admin.roles, None, active=False)
    assert admin.active


@pytest.mark.parametrize(
    "end",
    [
        lambda clerk, token: sign_in.sign_out(token),
        lambda clerk, token: staff.edit_staff(OPERATOR, clerk, "A", clerk.roles, None, False),
        lambda clerk, token: staff.reset_access(OPERATOR, clerk, "!", drop_totp=False),
        lambda clerk, token: own_account.change_password(clerk, cast.password(), "a new password"),
    ],
    ids=["signing out", "disabling", "a reset", "a new password"],
)
def test_a_sign_in_ends_with(clerk, end):
    token = sign_in.sign_in(clerk)
    assert find_sign_in(token).staff is clerk
    end(clerk, token)
    assert find_sign_in(token) is None


def test_a_sign_in_ends_when_idle_and_however_busy_at_the_absolute_limit(clerk, stopped_clock):
    idle, busy = sign_in.sign_in(clerk), sign_in.sign_in(clerk)
    for _ in range(ABSOLUTE_LIMIT // IDLE_LIMIT):
        stopped_clock.at += IDLE_LIMIT
        sign_in.keep_awake(find_sign_in(busy))
    assert (find_sign_in(idle), find_sign_in(busy).staff) == (None, clerk)
    stopped_clock.at += SECOND
    assert find_sign_in(busy) is None


def test_each_totp_and_recovery_code_works_once(store, stopped_clock):
    clerk, totp = member("clerk1"), pyotp.TOTP(SECRET)
    with refused("code is wrong"):
        own_account.enable_totp(clerk, cast.password(), SECRET, "mã sai")
    assert clerk.totp_secret == ""
    recovery = own_account.enable_totp(clerk, cast.password(), SECRET, totp.at(stopped_clock.at))
    stopped_clock.at += timedelta(minutes=5)
    for code in (totp.at(stopped_clock.at), recovery[0]):
        assert find_sign_in(sign_in.sign_in(clerk, code))
        with refused("already used"):
            sign_in.sign_in(clerk, code)
    with refused("code is wrong"):
        sign_in.sign_in(clerk)


def test_only_an_administrator_is_recovered_and_without_their_second_factor(clerk, stopped_clock):
    code = pyotp.TOTP(SECRET).at(stopped_clock.at)
    own_account.enable_totp(member("admin"), cast.password(), SECRET, code)
    with refused("The administrators are: admin"):
        staff.recover_administrator(clerk.username)
    password = staff.recover_administrator("admin")
    assert find_sign_in(sign_in.sign_in(authenticate("admin", password)))
