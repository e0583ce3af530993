"""The room's screen: its secret link, and what it shows."""

import secrets
from typing import Any

from webapp.actions.acts import Actor, perform
from webapp.actions.permits import Act
from webapp.store.offerings import Directions, Offering


def renew_screen_key(actor: Actor, offering: Offering) -> None:
    with perform(Act.RENEW_SCREEN, actor, offering):
        offering.screen_key = secrets.token_urlsafe(18)


def direct(actor: Actor, offering: Offering, turn: int = 0, **changes: Any) -> None:
    """Change what the room's screens show. `turn` moves them by so many pages."""
    with perform(Act.DIRECT, actor, offering):
        directions = offering.directions or Directions()
        offering.directions = directions._replace(turns=directions.turns + turn, **changes)
