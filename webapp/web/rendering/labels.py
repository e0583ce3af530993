"""How states, desks and prices are named and coloured on every page."""

from collections.abc import Iterable

from webapp.i18n import say
from webapp.messages import Labelled, Message
from webapp.rules.slip_states import WITH_COUNCIL
from webapp.rules.stages import Stage
from webapp.rules.terms import Terms
from webapp.store.offerings import Offering
from webapp.store.site import Agent, the_site

# The colour of a badge, by the value of a stage or state. Any other is neutral.
_TONES = {
    "good": {
        "accepted",
        "approved",
        "granted",
        "confirmed",
        "received",
        "paid",
        "result",
        "fit",
        "matched",
    },
    "busy": {
        "applied",
        "submitted",
        "supplement",
        "open",
        "pending",
        "keyed_once",
        "mismatch",
        "waiting",
        "awaited",
        "doubtful",
    },
    "bad": {
        "rejected",
        "refused",
        "denied",
        "lapsed",
        "late",
        "returned",
        "called_off",
        "unfit",
        *WITH_COUNCIL,
    },
    "next": {"announced", "slips_in", "session", "tied", "rebid", "draw", "payment"},
}


def tone(state: Labelled) -> str:
    return next((name for name, values in _TONES.items() if state in values), "")


def stage_shown(offering: Offering) -> tuple[object, str]:
    """Return the label and colour of an offering's badge, which says more than its stage."""
    if offering.review_since:
        return Message("Under review"), "busy"
    if offering.is_annulled:
        return Message("Annulled"), "bad"
    if offering.failure:
        return Message("Failed"), "bad"
    if offering.is_registering:
        return Message("Registration open"), "good"
    if offering.stage is Stage.ANNOUNCED and offering.is_vetted:
        return Message("Vetting"), "busy"
    if offering.stage is Stage.SLIPS_IN and offering.terms.is_fixed:
        return Message("Orders have closed"), "next"
    return offering.stage, tone(offering.stage)


def desk_name(agent: Agent | None) -> str:
    return agent.name if agent else the_site().organiser


def priced(label: str, terms: Terms) -> str:
    """Add “per lot” to a price's label if the prices are for a whole lot."""
    return say(Message("%(label)s, per lot", label=label)) if terms.shares_priced > 1 else label


def dotted(parts: Iterable[object]) -> str:
    """Join the parts that are not empty, with a dot between them."""
    return " · ".join(map(say, filter(None, parts)))


def are_wide(tiles: Iterable[tuple[object, object]]) -> bool:
    """Tell whether the tiles' figures need smaller type to stand in one row."""
    return sum(len(say(value)) for _, value in tiles) > 32
