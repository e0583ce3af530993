"""Accepting the online orders whose whole deposit the bank has shown, where the terms allow it."""

from itertools import count

from webapp.actions.mail import tell_all
from webapp.messages import Message
from webapp.rules.registrations import Status
from webapp.rules.stages import BEFORE_THE_SESSION
from webapp.store.bulk import update_many
from webapp.store.offerings import Offering
from webapp.store.queries.intake.orders import paid_orders
from webapp.store.registrations import Registration, next_code


def accept_paid_orders(offering: Offering) -> None:
    """Call this inside the act that matched the bank's lines."""
    if not (offering.conditions.accepts_paid_orders and offering.stage in BEFORE_THE_SESSION):
        return
    id_keys = paid_orders(offering)
    codes = dict(zip(id_keys, count(next_code(offering)), strict=False))
    update_many(
        Registration,
        list(id_keys),
        lambda row: {
            "status": Status.ACCEPTED,
            "code": codes[row["id"]],
            "accepted_id": id_keys[row["id"]],
        },
    )
    tell_all(
        offering, Message("The bank has shown your deposit, and your order is accepted."), id_keys
    )
