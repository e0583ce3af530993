"""An investor's position as a message: in full for an email, and short for SMS or Zalo."""

from collections.abc import Iterator, Sequence

from flask_babel import force_locale

from webapp.documents import wording
from webapp.documents.spreadsheets import Sheet
from webapp.documents.streams import of_agent
from webapp.i18n import say
from webapp.messages import Message
from webapp.store.offerings import Offering
from webapp.store.parties import Party
from webapp.store.queries.intake.investor_status import InvestorStatus, statuses_of
from webapp.store.registrations import Registration
from webapp.vietnamese.text import without_accents

_MAY_CHANGE = Message("The council is reviewing the result, so this may change.")


def position_in_full(status: InvestorStatus) -> str:
    """Write how an investor stands and what to do, with the sum, deadline, account and memo."""
    offering, advice = status.offering, status.position.advice
    facts: list[tuple[Message, object]] = [(Message("Deadline"), advice.deadline)]
    if bill := status.bill:
        facts = [
            (Message("Amount"), Message("%(sum)s đồng", sum=bill.amount)),
            (Message("Deadline"), bill.deadline),
            (Message("Account number"), bill.payee.bank_account),
            (Message("Bank"), bill.payee.bank_name),
            (Message("Account holder"), bill.payee.account_holder),
            (Message("Transfer memo"), bill.memo),
        ]
    lines = [
        Message("Your position at %(at)s:", at=offering.now().replace(second=0)),
        *status.position.news,
        *[_MAY_CHANGE] * bool(offering.review_since),
        advice.what,
        *(Message("%(kind)s: %(text)s", kind=label, text=value) for label, value in facts if value),
    ]
    return "\n".join(say(line, offering.vocabulary) for line in lines)


def position_in_short(status: InvestorStatus) -> str:
    offering, position = status.offering, status.position
    said = [*position.news, position.advice.what]
    if bill := status.bill:
        to_pay = Message(
            "Pay %(sum)s đồng to account %(account)s, %(bank)s, with the memo %(memo)s.",
            sum=bill.amount,
            account=bill.payee.bank_account,
            bank=bill.payee.bank_name,
            memo=bill.memo,
        )
        said = [*position.news[:1], to_pay]
    if deadline := bill.deadline if bill else position.advice.deadline:
        said.append(Message("Deadline: %(at)s.", at=deadline))
    about = Message(
        "%(company)s, reference %(reference)s:",
        company=offering.company,
        reference=status.registration.reference,
    )
    if offering.rehearsal:
        about = Message("[Rehearsal] %(subject)s", subject=about)
    said = [about, *said, *[_MAY_CHANGE] * bool(offering.review_since)]
    return " ".join(say(each, offering.vocabulary) for each in said)


def messages_sheet(offering: Offering, agent_id: int | None) -> Sheet:
    """List each investor's phone number and short message, in their own language."""

    def rows() -> Iterator[Sequence[object]]:
        theirs = of_agent(agent_id), Registration.merged_into_id.is_(None), Party.name != ""
        for status in statuses_of(offering, *theirs):
            registration, party = status.registration, status.registration.party
            with force_locale(party.language):
                text = position_in_short(status)
            who = str(registration.code or ""), registration.reference, party.name
            yield party.phone, text, without_accents(text), *who, status.sums.to_pay

    headers = ("Điện thoại", "Tin nhắn có dấu", "Tin nhắn không dấu")
    whose = (wording.INVESTOR_CODE, wording.REFERENCE, "Tên nhà đầu tư", "Tiền còn phải nộp")
    return Sheet("Tin nhắn gửi nhà đầu tư", [*headers, *whose], rows())
