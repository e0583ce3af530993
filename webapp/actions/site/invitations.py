"""The accounts of people from other firms, who choose their password through a one-time link."""

from datetime import timedelta

from webapp.actions.acts import Actor, perform
from webapp.actions.permits import Act
from webapp.actions.site.passwords import hash_secret
from webapp.actions.site.staff import free_username
from webapp.messages import Message, Refused
from webapp.rules.roles import Role
from webapp.store import clock
from webapp.store.base import one_with
from webapp.store.staff import Staff

VALID_FOR = timedelta(days=7)
SPENT = Message(
    "This link has been used, replaced or has expired. If you did not use it yourself, tell the "
    "organiser at once."
)
_NO_PASSWORD = "!"  # no password has this hash


def invite(actor: Actor, username: str, name: str, firm: str, token: str) -> Staff:
    """Create an outsider's account. It reaches nothing until a sale appoints them."""
    with perform(Act.INVITE_OUTSIDER, actor) as deed:
        member = Staff(username=free_username(username), name=name, firm=firm)
        member.roles, member.password_hash = (Role.OUTSIDER,), _NO_PASSWORD
        _give_link(member, token)
        return deed.creates(member)


def invite_again(actor: Actor, member: Staff, token: str) -> None:
    """Replace a link that has not been used. After that, only an administrator resets access."""
    with perform(Act.INVITE_OUTSIDER, actor, member):
        if member.invitation_hash is None:
            raise Refused("This person has a password already. An administrator can reset it.")
        _give_link(member, token)


def _give_link(member: Staff, token: str) -> None:
    member.invitation_hash, member.invited_until = hash_secret(token), clock.now() + VALID_FOR


def invited_by(token: str) -> Staff | None:
    member = one_with(Staff, invitation_hash=hash_secret(token), active=True)
    return (
        member if member and member.invited_until and clock.now() < member.invited_until else None
    )


def accept(member: Staff, token: str, password_hash: str) -> None:
    with perform(Act.SECURE_ACCOUNT, Actor.of(member), member):
        if invited_by(token) is not member:
            raise Refused(SPENT)
        member.password_hash = password_hash
        member.invitation_hash = member.invited_until = None
