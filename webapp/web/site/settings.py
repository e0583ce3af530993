"""The site's settings."""

from collections.abc import Mapping

from flask import Blueprint, Response, abort, url_for
from flask.typing import ResponseReturnValue

from webapp.actions import issuing
from webapp.actions.permits import Act
from webapp.actions.site.settings import as_logo, edit_site, set_logo
from webapp.messages import N_, Message
from webapp.store.site import find_site, the_site
from webapp.vietnamese.vietqr import MAX_AMOUNT
from webapp.web.forms.editions import is_older_post
from webapp.web.forms.fields import Files, Money, Phone, ShortText, Tick, Whole
from webapp.web.forms.form import Form, press
from webapp.web.guards.access import actor, allow, public
from webapp.web.rendering.responses import takes_uploads

bp = Blueprint("settings", __name__)

_LONGEST_RETENTION = 36_500
_LOGO_MEGABYTES = 5


class SettingsForm(Form):
    organiser = ShortText(N_("Organiser's name"))
    place = ShortText(N_("Town or city"), hint=N_("Papers are dated at this place."))
    address = ShortText(N_("Address"), optional=True)
    phone = Phone(N_("Telephone"), optional=True)
    retention_days = Whole(
        N_("Days to keep personal data"),
        hint=N_("Counted from the end of an offering. After that, an administrator may erase it."),
    )
    qr_cap = Money(
        N_("Cap on instant transfers, in đồng"),
        hint=N_(
            "From this sum up, investors get no QR code and are told to pay by ordinary transfer. "
            "If empty, it is 500.000.000. Ask your bank for today's cap."
        ),
        optional=True,
    )
    totp_required = Tick(N_("Require two-step sign-in of all staff"), optional=True)

    def faults(self) -> Mapping[str, Message]:
        if self.qr_cap.data == 0:
            return {"qr_cap": Message("Enter a number from 1 to %(most)s.", most=MAX_AMOUNT)}
        days = self.retention_days.data
        if days is None or (0 if is_older_post() else 1) <= days <= _LONGEST_RETENTION:
            return {}
        fault = Message("Enter a number from 1 to %(most)s.", most=_LONGEST_RETENTION)
        return {"retention_days": fault}


@bp.route("/staff/settings", methods=["GET", "POST"])
@allow(Act.EDIT_SITE)
def settings() -> ResponseReturnValue:
    form = SettingsForm(obj=the_site()).edits_row(the_site())
    return form.submit(
        lambda: edit_site(actor(), **form.values()),
        url_for("settings.settings"),
        Message("Saved."),
        first=issuing.freeze_all,
    ) or form.show(Message("Settings"), template="site/settings/settings.html")


class LogoForm(Form):
    files = Files(
        N_("Logo"),
        hint=N_("PNG or JPEG. It stands beside the organiser's name on the public pages."),
        megabytes=_LOGO_MEGABYTES,
        render_kw={"accept": ".png,.jpg,.jpeg"},
    )


@bp.route("/staff/settings/logo", methods=["GET", "POST"])
@allow(Act.EDIT_SITE)
@takes_uploads(_LOGO_MEGABYTES)
def edit_logo() -> ResponseReturnValue:
    form, back = LogoForm(), url_for("settings.settings")
    return form.submit(
        lambda: set_logo(actor(), as_logo(form.files.data[0].content)), back, Message("Saved.")
    ) or form.show(Message("Logo"), back=back)


@bp.post("/staff/settings/logo/remove")
@allow(Act.EDIT_SITE)
def remove_logo() -> ResponseReturnValue:
    return press(lambda: set_logo(actor(), None), url_for("settings.settings"), Message("Saved."))


@bp.get("/logo.png")
@public
def logo() -> ResponseReturnValue:
    """Serve the logo. Pages link to it with its hash, so browsers can cache it for good."""
    site = find_site()
    response = Response((site and site.logo) or abort(404), mimetype="image/png")
    response.cache_control.immutable, response.cache_control.max_age = True, 30 * 24 * 3600
    return response
