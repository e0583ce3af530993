"""Fields and messages shared by the forms that record money."""

from datetime import datetime, time

from flask import url_for

from webapp.messages import N_, Caution, Message
from webapp.rules.money.arrivals import bank_time, dates_disagree
from webapp.store.bank import BankLine
from webapp.store.money import LedgerEntry
from webapp.store.offerings import Offering
from webapp.vietnamese.dates import in_vietnam
from webapp.web.forms.fields import Choice, Moment, Tick, TimeOfDay
from webapp.web.forms.form import Form


class LineTimeForm(Form):
    """Asks which time counts, where a bank line leaves that open."""

    which = Choice(N_("The time that counts"))
    at = TimeOfDay(N_("The bank's time"), hint=N_("It decides whether the money was late."))

    def ask_time(
        self, line: BankLine, offering: Offering | None, *, may_be_known: bool = False
    ) -> None:
        """Keep only the time fields that this bank line needs.

        With `may_be_known` they are optional: a claim's time stands unless another is given.
        """
        has_two = offering is not None and dates_disagree(offering, line.facts)
        if has_two and line.other_day:
            sent = in_vietnam(line.other_day, line.other_clock or time.min)
            booked = in_vietnam(line.day, line.clock or time.min)
            self.which.optional = may_be_known
            self.which.offer(
                {
                    sent: Message(
                        "When it was sent: %(at)s", at=sent if line.other_clock else line.other_day
                    ),
                    booked: Message(
                        "When it was booked: %(at)s", at=booked if line.clock else line.day
                    ),
                }
            )
        else:
            del self.which
        self.at.optional = may_be_known
        if has_two or offering is None or bank_time(offering, line.facts, line.loaded_at):
            del self.at

    def time_of(self, line: BankLine) -> datetime | None:
        clock = self.given("at")
        return self.given("which") if clock is None else in_vietnam(line.day, clock)


def work_list_of(line: BankLine) -> str:
    loaded_for = line.loaded_for_id
    return (
        url_for("work_list.of_offering", offering=loaded_for)
        if loaded_for
        else url_for("work_list.lines")
    )


def bank_time_field() -> Moment:
    return Moment(
        N_("Time at the bank or counter"),
        hint=N_("Leave empty to use the current time."),
        optional=True,
    )


def is_another_field() -> Tick:
    return Tick(N_("This is new money, not a transfer that is already recorded"), optional=True)


def recorded(entry: LedgerEntry) -> Message:
    done = Message("%(kind)s: %(sum)s đồng recorded.", kind=entry.movement, sum=entry.amount)
    if not entry.counts:
        done = Caution(
            "%(sum)s đồng recorded, too late to count. It changes no eligibility or shares, and "
            "will be refunded.",
            sum=entry.amount,
        )
    if entry.registration:
        return type(done)(N_("%(name)s · %(done)s"), name=entry.registration.party.name, done=done)
    return done


def consequence_of_cancelling(amount: int) -> Message:
    return Message(
        "%(sum)s đồng are taken out of the batch, and are refundable again. A file that has been "
        "downloaded may already be at the bank, and cancelling here does not stop it there. Make "
        "sure that the bank will not pay it, or the money may go out twice.",
        sum=amount,
    )
