"""The ledger's accounts, and the movements of money between them."""

from typing import Self

from webapp.messages import N_, Labelled


class Account(Labelled):
    INVESTORS = "investors", N_("Investors")
    HELD = "held", N_("Still held")
    SHARES = "shares", N_("Paid for shares")
    FORFEITED = "forfeited", N_("Forfeited")
    REFUNDED = "refunded", N_("Refunded")
    OWED = "owed", N_("Owed by investors")
    WAIVED = "waived", N_("Debts written off or handed to the owner")
    AGENT = "agent", N_("Agent")
    ORGANISER = "organiser", N_("Organiser")
    OWNER = "owner", N_("Owner")


class Movement(Labelled):
    """A kind of ledger entry. It moves its amount between two accounts, so it always balances."""

    source: Account
    target: Account

    def __new__(cls, value: str, label: str, source: Account, target: Account) -> Self:
        member = str.__new__(cls, value)
        member._value_ = value
        member.label, member.source, member.target = label, source, target
        return member

    DEPOSIT = "deposit", N_("Deposit"), Account.INVESTORS, Account.HELD
    PAYMENT = "payment", N_("Payment for shares"), Account.INVESTORS, Account.HELD
    PURCHASE = "purchase", N_("Cost of the shares kept"), Account.HELD, Account.SHARES
    FORFEIT = "forfeit", N_("Deposit forfeited"), Account.HELD, Account.FORFEITED
    REFUND = "refund", N_("Refund"), Account.HELD, Account.REFUNDED
    SHORTFALL = "shortfall", N_("Shortfall owed by the investor"), Account.OWED, Account.HELD
    RECOVERY = "recovery", N_("Shortfall made good"), Account.HELD, Account.OWED
    WRITE_OFF = "write_off", N_("Debt written off"), Account.WAIVED, Account.HELD
    HANDED_OVER = "handed_over", N_("Debt handed to the owner"), Account.WAIVED, Account.HELD
    RECLAIMED = "reclaimed", N_("Closed debt made good"), Account.HELD, Account.WAIVED
    FROM_AGENT = "from_agent", N_("From an agent"), Account.AGENT, Account.ORGANISER
    TO_AGENT = "to_agent", N_("To an agent"), Account.ORGANISER, Account.AGENT
    TO_OWNER = "to_owner", N_("To the owner"), Account.ORGANISER, Account.OWNER


RECEIPTS = (Movement.DEPOSIT, Movement.PAYMENT)
WAIVERS = (Movement.WRITE_OFF, Movement.HANDED_OVER)
TRANSFERS = (Movement.FROM_AGENT, Movement.TO_AGENT, Movement.TO_OWNER)


class Means(Labelled):
    TRANSFER = "transfer", N_("Bank transfer")
    CASH = "cash", N_("Cash")


REFUND_MEMO = "HOAN TIEN MUA CO PHAN HO SO"  # followed by the investor's reference


class RefundState(Labelled):
    PENDING = "pending", N_("In a batch, not yet paid")
    PAID = "paid", N_("Paid")
    RETURNED = "returned", N_("Returned by the bank")
    CANCELLED = "cancelled", N_("Cancelled before payment")


STOPPED = (RefundState.RETURNED, RefundState.CANCELLED)  # the money is the investor's again
