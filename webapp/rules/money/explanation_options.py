"""What a bank line can be explained as."""

from typing import NamedTuple

from webapp.messages import N_, Labelled


class Nature(Labelled):
    INVESTOR = "investor", N_("An investor's money")
    REMITTANCE = "remittance", N_("Remittance between agent and organiser")
    OWNER = "owner", N_("Proceeds to the owner")
    REFUND = "refund", N_("Refund paid")
    RETURNED = "returned", N_("Refund returned")
    CASH = "cash", N_("Cash banked or drawn")
    REVERSAL = "reversal", N_("The bank's reversal")
    SENT_BACK = "sent_back", N_("Sent back to the sender")
    FEE = "fee", N_("The bank's fee or interest")
    SALE_FEE = "sale_fee", N_("Fees earned on sales")
    OTHER = "other", N_("Other business")
    SUSPENSE = "suspense", N_("Suspense")
    REPEAT = "repeat", N_("A second copy of another line")


SET_ASIDE = (Nature.FEE, Nature.SALE_FEE, Nature.OTHER, Nature.SUSPENSE, Nature.REPEAT)


class ExplanationOption(NamedTuple):
    """One way to explain a line: a nature, and the ids that it links the line to (0 for none)."""

    nature: Nature
    offering_id: int = 0
    entry_id: int = 0
    refund_id: int = 0
    batch_id: int = 0
    line_id: int = 0
    agent_id: int = 0

    def __str__(self) -> str:
        return "-".join(map(str, self if any(self[1:]) else self[:1]))
