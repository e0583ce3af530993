"""The organiser's fee for a sale, and its agents' shares of it."""

from collections.abc import Mapping
from typing import Any, NamedTuple

from webapp.messages import N_, Labelled, Message
from webapp.rules.terms import MAX_AMOUNT
from webapp.vietnamese.numbers import WHOLE


class Collection(Labelled):
    WITHHELD = "withheld", N_("Withheld from the proceeds")
    INVOICED = "invoiced", N_("Invoiced to the owner")


class Charge(NamedTuple):
    fee: int = 0
    vat: int = 0

    @property
    def total(self) -> int:
        return self.fee + self.vat


def _part(amount: int, rate: int) -> int:
    """Return `rate` millionths of `amount`, rounded half up."""
    return (2 * amount * rate + WHOLE) // (2 * WHOLE)


class Tariff(NamedTuple):
    """How a sale's fee is worked out. Rates are in millionths, and sums are before VAT."""

    rate: int  # on the value of the shares that are paid for
    least: int = 0
    most: int | None = None
    vat_rate: int = 0
    collection: Collection = Collection.WITHHELD
    shares: tuple[tuple[int, int], ...] = ()  # each agent's id, with its rate on the fee

    def charge_on(self, value_sold: int) -> Charge:
        fee = max(_part(value_sold, self.rate), self.least)
        return self._with_vat(fee if self.most is None else min(fee, self.most))

    def share_of(self, agent_id: int, charge: Charge) -> Charge:
        """Return an agent's share, rounded down so that the shares never exceed the fee."""
        return self._with_vat(charge.fee * dict(self.shares).get(agent_id, 0) // WHOLE)

    def _with_vat(self, fee: int) -> Charge:
        return Charge(fee, _part(fee, self.vat_rate))


def read_tariff(data: Mapping[str, Any]) -> Tariff:
    shares = tuple((agent_id, rate) for agent_id, rate in data["shares"])
    return Tariff(**data)._replace(collection=Collection(data["collection"]), shares=shares)


def faults_of(tariff: Tariff) -> dict[str, Message]:
    found = {}
    for name, amount in (("least", tariff.least), ("most", tariff.most or 0)):
        if amount > MAX_AMOUNT:
            found[name] = Message("Enter a number from 0 to %(most)s.", most=MAX_AMOUNT)
    if tariff.most is not None and tariff.most < tariff.least:
        found["most"] = Message("The ceiling cannot be lower than the floor.")
    if sum(rate for _, rate in tariff.shares) > WHOLE:
        found[""] = Message("The agents' parts come to more than the whole fee.")
    return found
