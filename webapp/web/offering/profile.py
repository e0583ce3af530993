"""The form of what a sale's papers say beyond its terms."""

from typing import ClassVar

from flask import Blueprint, url_for
from flask.typing import ResponseReturnValue

from webapp.actions.offering.regulation import edit_profile
from webapp.actions.permits import Act
from webapp.messages import N_, Message
from webapp.rules.terms import Goods
from webapp.store.offerings import Offering
from webapp.web.forms.fields import Day, LongText, Money, ShortText
from webapp.web.guards.access import actor, allow
from webapp.web.offering.editing import EditForm

bp = Blueprint("profile", __name__)


class ProfileForm(EditForm):
    sections: ClassVar = {
        "company_address": N_("Company"),
        "share_class": N_("The offer"),
        "signer_title": N_("Who signs the papers"),
    }
    company_address = ShortText(N_("Address"), optional=True)
    business = ShortText(N_("Main business"), optional=True)
    ticker = ShortText(N_("Ticker"), optional=True)
    english_name = ShortText(N_("Its name in English"), optional=True)
    english_business = ShortText(N_("Its business in English"), optional=True)
    share_class = ShortText(N_("Class of the security"), optional=True)
    rights_ratio = ShortText(N_("Exercise ratio"), hint=N_("Such as 5:1."), optional=True)
    exercise_price = Money(N_("Exercise price"), optional=True)
    certificate = ShortText(N_("Number of the offering certificate"), optional=True)
    certificate_day = Day(N_("Date of the certificate"), optional=True)
    certificate_ends = Day(
        N_("Last day of the certificate"),
        hint=N_("The timetable is checked against it."),
        optional=True,
    )
    approved_by = ShortText(N_("Who approved the sale"), optional=True)
    adviser = ShortText(N_("Adviser"), optional=True)
    criteria = LongText(N_("Criteria of the vetting"), hint=N_("One a line."), optional=True)
    media = LongText(
        N_("Newspapers and other sites that carry the notice"),
        hint=N_("One a line."),
        optional=True,
    )
    agents_by = Day(N_("Last day to apply as an agent"), optional=True)
    signer_title = ShortText(N_("Position"), optional=True)
    signer = ShortText(N_("Full name"), optional=True)

    def __init__(self, offering: Offering) -> None:
        super().__init__(offering, obj=offering.profile)
        self.edits(lambda: offering.profile._asdict())
        if offering.conditions.goods is not Goods.RIGHTS:
            del self.rights_ratio, self.exercise_price
        if not offering.is_vetted:
            del self.criteria


@bp.route("/staff/offerings/<row:offering>/profile", methods=["GET", "POST"])
@allow(Act.EDIT)
def edit(offering: Offering) -> ResponseReturnValue:
    form, back = ProfileForm(offering), url_for("regulation.show", offering=offering)

    def save() -> None:
        profile = offering.profile._replace(**form.values("notice"))
        edit_profile(actor(), offering, profile, form.given("notice", ""))

    intro = Message("Whatever is left empty is left out of the regulation and the notices.")
    return form.submit(save, back, Message("Saved.")) or form.show(
        Message("Particulars for the papers"), intro=intro, back=back
    )
