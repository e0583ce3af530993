"""The room's screen: its secret link, and what it shows."""

import secrets
from typing import Any

from webapp.actions.acts import OPERATOR, Actor, perform
from webapp.actions.permits import Act
from webapp.store.offerings import Anchor, Directions, Offering
from webapp.store.transactions import transaction


def renew_screen_key(actor: Actor, offering: Offering) -> None:
    with perform(Act.RENEW_SCREEN, actor, offering):
        offering.screen_key = secrets.token_urlsafe(18)


def direct(actor: Actor, offering: Offering, turn: int = 0, **changes: Any) -> None:
    """Change what the room's screens show. `turn` moves them by so many pages."""
    with perform(Act.DIRECT, actor, offering):
        directions = offering.directions or Directions()
        if changes.get("slide", directions.slide) != directions.slide or not directions.is_held:
            changes["anchor"] = None
        offering.directions = directions._replace(turns=directions.turns + turn, **changes)


def anchor(offering: Offering, place: Anchor) -> None:
    """Keep the place that the first screen reports after the chair has held or turned the page."""
    with transaction():
        told = offering.directions or Directions()
        known = told.anchor and (told.anchor.showing, told.anchor.turns)
        if told.is_held and known != (place.showing, place.turns):
            with perform(Act.ANCHOR, OPERATOR, offering):
                offering.directions = told._replace(anchor=place)
