"""What must hold at the end of every act. `perform` checks it, so that no act has to."""

import sqlalchemy as sa

from webapp.messages import Refused
from webapp.store.base import db, one_with
from webapp.store.digests import changed_ids
from webapp.store.money import Refund, RefundBatch
from webapp.store.offerings import Offering
from webapp.store.queries.money.refunds import not_covered
from webapp.store.registrations import Registration
from webapp.store.results import StoredOutcome

_FEW = 500  # with more changed rows than this, it is quicker to read the whole offering


def cancel_first(refund: Refund) -> Refused:
    return Refused(
        "This money is in a refund batch. First cancel the transfer of %(sum)s đồng to investor "
        "%(reference)s in batch %(number)s or, if the bank has paid it, mark it as paid.",
        sum=refund.amount,
        reference=refund.subject,
        number=refund.batch.number,
    )


def check_refunds_are_covered(offering: Offering) -> None:
    """Refuse the open act if it leaves a transfer waiting that exceeds what is refundable.

    Only the investors whom the act has touched count, so that such a transfer from an earlier
    release holds up nobody else.
    """
    investors, refunds = changed_ids(Registration), changed_ids(Refund)
    has_new_result = bool(changed_ids(StoredOutcome)) and offering.is_published
    if not (investors or refunds or has_new_result):
        return
    if not one_with(RefundBatch, offering_id=offering.id):  # which spares most acts a long query
        return
    query = not_covered(offering)
    if not has_new_result and len(investors) + len(refunds) <= _FEW:
        touched = Refund.registration_id.in_(list(investors)), Refund.id.in_(list(refunds))
        query = query.where(sa.or_(*touched))
    for refund in db.session.scalars(query).all():
        if has_new_result or refund.registration_id in investors or refund.id in refunds:
            raise cancel_first(refund)
