"""The one-time link by which somebody of another firm chooses their password."""

from flask import Blueprint, abort, url_for
from flask.typing import ResponseReturnValue

from webapp.actions.site import invitations
from webapp.actions.site.passwords import hash_password
from webapp.messages import Message
from webapp.store.site import the_site
from webapp.web.guards.access import public
from webapp.web.site.passwords import NewPasswordForm

bp = Blueprint("invitations", __name__)


@bp.route("/staff/invitations/<token>", methods=["GET", "POST"])
@public
def accept(token: str) -> ResponseReturnValue:
    member = invitations.invited_by(token) or abort(404, invitations.SPENT)
    form = NewPasswordForm()
    intro = Message(
        "%(organiser)s invites %(name)s, of %(firm)s. Your user name is %(username)s. The account "
        "reaches only the sales that appoint you, and lapses when they end.",
        organiser=the_site().organiser,
        name=member.name,
        firm=member.firm,
        username=member.username,
    )
    return form.submit(
        lambda: invitations.accept(member, token, hash_password(form.password.data)),
        url_for("sign_in.sign_in"),
        Message("Your password is set. Sign in as %(username)s.", username=member.username),
    ) or form.show(Message("Choose your password"), intro=intro)
