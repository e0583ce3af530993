"""Finding the investors whom the memos of bank lines point to."""

from collections import defaultdict
from collections.abc import Collection, Iterable, Iterator, Sequence
from itertools import islice
from typing import Any, NamedTuple

import sqlalchemy as sa

from webapp.rules.money.pairing import StatementLine, plain
from webapp.rules.money.payers import (
    Likeness,
    Named,
    Payer,
    codes_in,
    holds_name,
    names_in,
    references_in,
)
from webapp.store.bank import BankLine
from webapp.store.base import db, every, first
from webapp.store.bulk import batches
from webapp.store.money import LedgerEntry
from webapp.store.offerings import Offering
from webapp.store.parties import Party
from webapp.store.queries.money import claims
from webapp.store.queries.money.accounts import offerings_for
from webapp.store.queries.money.sums_in_sql import unpaid
from webapp.store.registrations import Registration

_SUGGESTED = 5
_MOST_READ_FOR_NAMES = 2000  # lines
_AT_ONCE = 2000  # lines
_FEW_KEYS = 500


def payers_where(offering: Offering, column: Any, keys: Collection[object]) -> Iterator[Payer]:
    query = sa.select(
        *(Registration.id, Registration.offering_id, Registration.agent_id, Registration.reference),
        *(Party.id_key, Party.folded_name, Party.name, Registration.foreign, Party.bank_account),
        *(Registration.is_standing, unpaid(offering), Registration.merged_into_id),
    ).join_from(Registration, Party)
    own = Registration.offering_id == offering.id
    beyond = sa.select(Registration.id).where(own).offset(len(keys))
    if len(keys) > _FEW_KEYS and not first(beyond):  # with fewer investors than keys, read them all
        rows = db.session.execute(query.where(own).add_columns(column.label("key")))
        yield from (Payer._make(row[:-1]) for row in rows if row[-1] in keys)
        return
    # With any other form of this filter, SQLite reads the whole offering for each batch instead of
    # using the key's index.
    if (model := getattr(column, "class_", None)) is Party:
        own = Party.offering_id == offering.id
    elif model is Registration:
        own = Registration.offering_id + 0 == offering.id
    for batch in batches(list(keys)):
        yield from map(Payer._make, db.session.execute(query.where(own, column.in_(batch))))


def named_in(lines: Iterable[StatementLine], offerings: Sequence[Offering]) -> dict[int, Named]:
    """Map each line's id to the payers that its memo names.

    Only references that exist count, and a line that has one is searched no further.
    """
    found = (named for _, named in named_by_batch(lines, offerings))
    return {line_id: payers for named in found for line_id, payers in named.items()}


def named_by_batch(
    lines: Iterable[StatementLine], offerings: Sequence[Offering]
) -> Iterator[tuple[list[StatementLine], dict[int, Named]]]:
    """Yield the lines in batches, each with the payers that its memos name.

    A long statement's payers are thus never all in memory.
    """
    allowance = iter(range(_MOST_READ_FOR_NAMES))
    for batch in batches(lines, _AT_ONCE):
        yield batch, _named(batch, offerings, allowance)


def _named(
    lines: Sequence[StatementLine], offerings: Sequence[Offering], allowance: Iterator[int]
) -> dict[int, Named]:
    """Look up the payers that these lines name, by reference, ID number, account and name.

    Each line that is searched for names uses up one item of `allowance`.
    """
    found: dict[int, Named] = defaultdict(dict)

    def look_up(likeness: Likeness, column: Any, keys_of: dict[int, set[str]]) -> None:
        wanted, by_key = set[str]().union(*keys_of.values()), defaultdict(list)
        for offering in offerings if wanted else ():
            for payer in payers_where(offering, column, wanted):
                by_key[getattr(payer, column.key)].append(_as_merged(offering, payer))
        for line_id, keys in keys_of.items():
            for payer in (
                each for key in sorted(keys & by_key.keys()) for each in by_key[key][:20]
            ):
                found[line_id].setdefault(payer, []).append(likeness)

    references = {line.id: references_in(line.memo) for line in lines}
    look_up(Likeness.REFERENCE, Registration.reference, references)
    memos = {line.id: line.memo for line in lines if not found.get(line.id)}
    codes = {line_id: codes_in(memo) for line_id, memo in memos.items()}
    look_up(Likeness.REFERENCE, Registration.reference, codes)
    look_up(Likeness.ID_NUMBER, Party.id_key, codes)
    others = [line for line in lines if line.id in memos]
    accounts = {
        it.id: {it.party_account, plain(it.party_account)} for it in others if it.party_account
    }
    look_up(Likeness.ACCOUNT, Party.bank_account, accounts)
    memos = {line.id: f"{line.party_name or ''} {line.memo}" for line in others}
    allowed = (line_id for line_id, _ in zip(memos, allowance, strict=False))
    look_up(Likeness.NAME, Party.folded_name, {each: names_in(memos[each]) for each in allowed})
    for line_id, memo in memos.items():
        for payer, alike in found.get(line_id, {}).items():
            if Likeness.NAME not in alike and holds_name(memo, payer.name):
                alike.append(Likeness.NAME)
    return found


def _as_merged(offering: Offering, payer: Payer) -> Payer:
    """Return the payer, or the application that was kept if the payer's was merged into it."""
    kept = payer.merged_into_id
    return next(payers_where(offering, Registration.id, [kept])) if kept else payer


class Suggestion(NamedTuple):
    registration: Registration
    alike: list[Likeness]


def suggestions(line: BankLine, agent_id: int | None = None) -> list[Suggestion]:
    """List the line's likeliest payers that staff of `agent_id` may see, for them to confirm."""
    offerings = offerings_for(line.account)
    running = [each for each in offerings if not each.ended_at]
    named = dict(named_in([line.facts], offerings).get(line.id, {}))
    people = {payer.id_key for payer in named}
    for offering in running:
        # Add the same people in other sales or, if the memo names nobody, whoever owes this sum.
        column, keys = (Party.id_key, people) if people else (unpaid(offering), {line.unexplained})
        for payer in islice(payers_where(offering, column, keys), 20):
            named.setdefault(payer, [Likeness.ID_NUMBER] if people else [])
    rests = {line.unexplained, *(line.unexplained - payer.owes for payer in named)}
    claimed = sa.select(LedgerEntry.registration_id).where(
        LedgerEntry.amount.in_(rests), claims.IS_CLAIM
    )
    for offering in running:
        ids = every(
            claimed.filter_by(offering_id=offering.id).order_by(LedgerEntry.id.desc()).limit(3)
        )
        for payer in payers_where(offering, Registration.id, ids):
            named[payer] = [*named.get(payer, []), Likeness.CLAIM]
    found = [
        (payer, alike + [Likeness.AMOUNT] * (payer.owes == line.unexplained))
        for payer, alike in named.items()
        if agent_id in (None, payer.agent_id)
    ]
    ranked = sorted(found, key=lambda each: -len(each[1]))[:_SUGGESTED]
    return [
        Suggestion(db.session.get_one(Registration, payer.id), alike) for payer, alike in ranked
    ]
