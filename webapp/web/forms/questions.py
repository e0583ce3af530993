"""Forms and fields that several parts of a sale share."""

from collections.abc import Callable, Mapping, Sequence
from typing import Any, ClassVar

from flask.typing import ResponseReturnValue

from webapp.actions.files import MAX_MEGABYTES
from webapp.actions.fingerprints import Item, Shown, items
from webapp.messages import N_, Message
from webapp.rules.particulars import account_faults
from webapp.store.offerings import Offering
from webapp.store.site import Agent, the_site
from webapp.vietnamese.banks import bank_named
from webapp.web.forms.fields import BankName, Field, Files, LongText, Moment, ShortText
from webapp.web.forms.form import Form
from webapp.web.guards.access import actor

UPLOAD_MEGABYTES = 3 * MAX_MEGABYTES  # all the files of one form together


class ReasonForm(Form):
    button = N_("Confirm")
    reason = LongText(N_("Reason"))


class ApprovedForm(Form):
    """A change that takes a reason and a second person once the sale is announced."""

    button = N_("Confirm")
    last: ClassVar[Sequence[str]] = ("reason",)
    reason = LongText(N_("Reason"), hint=N_("The sale is announced, so a second person approves."))

    def __init__(self, offering: Offering, **options: Any) -> None:
        super().__init__(**options)
        self.offering = offering
        if not offering.announced_at:
            del self.reason


class BankAccountForm(Form):
    """A form for the account that investors pay into."""

    last: ClassVar[Sequence[str]] = ("bank_name", "bank_account", "account_holder")
    bank_name = BankName(
        N_("Bank"),
        hint=N_("Choose from the list to get a VietQR code. A branch may follow, after a comma."),
    )
    bank_account = ShortText(N_("Account number"))
    account_holder = ShortText(N_("Account holder"))

    def faults(self) -> Mapping[str, Message]:
        return dict(account_faults(self.bank_account.data))

    def note(self, field: Field) -> Message | str:
        if field is not self.bank_name or not field.data:
            return super().note(field)
        if bank := bank_named(field.data):
            return Message(
                "The QR code will pay to %(bank)s.", bank=f"{bank.name} ({bank.full_name})"
            )
        return Message(
            "No listed bank is recognised, so investors will get no QR code. Put a comma before a "
            "branch."
        )


def saved_or_asked(approval: object) -> Message:
    if approval:
        return Message("This has no effect yet: a second person must approve it under “Approvals”.")
    return Message("Saved.")


def consequence_shown(consequence: Message | None) -> Shown:
    return items(Item(Message("what this would do"), consequence))


def with_a_reason(
    title: Message, consequence: Message, act: Callable[[str], object], back: str
) -> ResponseReturnValue:
    """Serve a page that states an act's consequence, asks for a reason, and then does the act."""
    form = ReasonForm().shows(lambda: consequence_shown(consequence))
    return form.submit(lambda: act(form.reason.data), back, Message("Saved.")) or form.show(
        title, intro=consequence, back=back
    )


def about_the_sum(field: Field, expected: int) -> Message | str:
    """Return what to show under a sum that was received: its words, and any excess."""
    if not 0 < expected < (field.data or 0):
        return field.remark()
    return Message(
        "%(words)s: %(excess)s đồng more than is due. Check the voucher.",
        words=field.remark(),
        excess=field.data - expected,
    )


def received_at_field() -> Moment:
    hint = N_("For paper that came in earlier. Leave empty to use the current time.")
    return Moment(N_("Time received"), hint=hint, optional=True)


def why_field() -> ShortText:
    hint = N_("Needed if a deadline has passed since that time. The council sees it.")
    return ShortText(N_("Why it is entered only now"), hint=hint, optional=True)


def offer_agents(form: Form, agents: Sequence[Agent], *, own_desk: bool = True) -> None:
    """Fill the form's `agent_id` choice, or leave it out where there is nothing to choose."""
    if agents and not actor().agent_id:
        own: dict[int | None, str] = {None: the_site().organiser} if own_desk else {}
        form.agent_id.offer(own | {each.id: each.name for each in agents})
    else:
        del form.agent_id


def files_field(*, optional: bool = False) -> Files:
    return Files(
        N_("Files"),
        hint=N_("PDF, JPEG or PNG; at most 20 MB each and 60 MB together."),
        megabytes=MAX_MEGABYTES,
        optional=optional,
        render_kw={"multiple": True, "accept": ".pdf,.jpg,.jpeg,.png"},
    )
