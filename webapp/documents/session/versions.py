"""A result's papers as they stand, to be kept before a review changes what they are drawn from."""

from webapp.actions.files import Attachment
from webapp.actions.session.reviews import Papers
from webapp.documents.session.minutes import minutes
from webapp.documents.session.result_notice import result_notice
from webapp.messages import Refused
from webapp.store import journal
from webapp.store.offerings import Offering
from webapp.store.results import StoredResult, published_result


def papers_of(result: StoredResult) -> Papers:
    drawn = (
        draw(result, is_current=is_current)
        for is_current in (True, False)
        for draw in (result_notice, minutes)
    )
    return Papers(*(Attachment(each.name, each.content) for each in drawn))


def minutes_so_far(offering: Offering) -> tuple[Attachment, int]:
    """For the next sitting to keep, with the journal's number before they were drawn."""
    since, result = journal.head().number, published_result(offering)
    if result is None:
        raise Refused("The result has not been published yet.")
    drawn = minutes(result)
    return Attachment(drawn.name, drawn.content), since
