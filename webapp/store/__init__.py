"""Tables, constraints, migrations and the journal. Importing this declares every table."""

from webapp.store import (
    chores,
    investors,
    journal,
    money,
    offerings,
    parties,
    results,
    site,
    slips,
    staff,
    vetting,
)

__all__ = [
    "chores",
    "investors",
    "journal",
    "money",
    "offerings",
    "parties",
    "results",
    "site",
    "slips",
    "staff",
    "vetting",
]
