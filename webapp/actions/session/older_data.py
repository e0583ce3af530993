"""Numbering the papers of a result that was published before papers were numbered."""

from webapp.actions.session.results import issue_papers
from webapp.store.issued_papers import PaperKind, latest_paper
from webapp.store.offerings import Offering
from webapp.store.results import published_result


def issue_papers_owed(offering: Offering) -> None:
    """Issue the papers of a published result that has no numbered papers yet.

    Call this before an act that would change what they say.
    """
    result = published_result(offering)
    if result and not offering.review_since and not latest_paper(offering, PaperKind.RESULT_NOTICE):
        issue_papers(result)
