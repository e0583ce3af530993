"""The administrator's acts on staff accounts."""

import re
import secrets
from collections.abc import Collection

import sqlalchemy as sa

from webapp.actions.acts import OPERATOR, Actor, perform
from webapp.actions.permits import Act
from webapp.actions.site.passwords import hash_password
from webapp.actions.site.sign_in import end_sign_ins
from webapp.messages import Refused
from webapp.rules.roles import AGENT_ROLES, STAFF_ROLES, Role
from webapp.store.base import db, every, first
from webapp.store.site import Agent, Site, find_site
from webapp.store.staff import Staff


def set_up(site: Site, username: str, name: str, password_hash: str) -> Staff:
    """Create the site and its first administrator."""
    with perform(Act.SET_UP, OPERATOR) as deed:
        if find_site():
            raise Refused("The site is already set up.")
        db.session.add(site)
        return deed.creates(_account(username, name, [Role.ADMINISTRATOR], None, password_hash))


def add_staff(
    actor: Actor,
    username: str,
    name: str,
    roles: Collection[Role],
    agent_id: int | None,
    password_hash: str,
    branch: str | None = None,
) -> Staff:
    with perform(Act.EDIT_STAFF, actor) as deed:
        member = _account(username, name, roles, agent_id, password_hash)
        member.branch = _branch(agent_id, branch)
        return deed.creates(member)


def edit_staff(
    actor: Actor,
    staff: Staff,
    name: str,
    roles: Collection[Role],
    agent_id: int | None,
    active: bool,
    branch: str | None = None,
) -> None:
    with perform(Act.EDIT_STAFF, actor, staff):
        staff.name, staff.active = name, active
        if not staff.is_outsider:
            staff.agent_id, staff.branch = agent_id, _branch(agent_id, branch)
            staff.roles = _roles(roles, agent_id)
        working = every(sa.select(Staff).filter_by(active=True))
        if not any(Role.ADMINISTRATOR in each.roles for each in working):
            raise Refused("The site needs at least one active administrator.", field="roles")
        if not active:
            end_sign_ins(staff)


def reset_access(actor: Actor, staff: Staff, password_hash: str, *, drop_totp: bool) -> None:
    with perform(Act.RESET_ACCESS, actor, staff):
        staff.password_hash = password_hash
        staff.invitation_hash = staff.invited_until = None
        if drop_totp:
            staff.totp_secret, staff.recovery_hashes = "", ()
        end_sign_ins(staff)


def recover_administrator(username: str) -> str:
    """Let a locked-out administrator back in, and return their new password."""
    staff = first(sa.select(Staff).filter_by(username=username.lower()))
    if not staff or Role.ADMINISTRATOR not in staff.roles:
        names = [s.username for s in every(sa.select(Staff)) if Role.ADMINISTRATOR in s.roles]
        raise Refused("No such administrator. The administrators are: %(names)s.", names=names)
    password = secrets.token_urlsafe(12)
    edit_staff(OPERATOR, staff, staff.name, staff.roles, None, active=True)
    reset_access(OPERATOR, staff, hash_password(password), drop_totp=True)
    return password


def _account(
    username: str, name: str, roles: Collection[Role], agent_id: int | None, password_hash: str
) -> Staff:
    return Staff(
        username=free_username(username),
        name=name,
        roles=_roles(roles, agent_id),
        agent_id=agent_id,
        password_hash=password_hash,
    )


def free_username(typed: str) -> str:
    """Return a user name as it is stored, or refuse one that is malformed or taken."""
    username = typed.lower()
    if not re.fullmatch(r"[a-z0-9._@-]{2,60}", username):
        raise Refused("Use 2 to 60 letters without accents, digits or . _ @ -", field="username")
    if first(sa.select(Staff).filter_by(username=username)):
        raise Refused("This user name is taken.", field="username")
    return username


def _branch(agent_id: int | None, branch: str | None) -> str | None:
    if not (agent_id and branch):
        return None
    if branch not in db.session.get_one(Agent, agent_id).branch_names:
        raise Refused("Choose a branch of this person's own agent.", field="branch")
    return branch


def _roles(roles: Collection[Role], agent_id: int | None) -> tuple[Role, ...]:
    if not roles:
        raise Refused("Choose at least one role.", field="roles")
    if agent_id and not set(roles) <= set(AGENT_ROLES):
        raise Refused("An agent's staff can only be: %(roles)s.", field="roles", roles=AGENT_ROLES)
    return tuple(role for role in STAFF_ROLES if role in roles)
