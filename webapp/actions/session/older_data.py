"""Numbering the papers of a result that was published before papers were numbered."""

from webapp.actions.session.results import issue_papers
from webapp.store.issued_papers import PaperKind, latest_paper
from webapp.store.offerings import Offering
from webapp.store.results import published_result


def issue_papers_owed(offering: Offering) -> None:
    """Those of a result from before papers were numbered, ahead of an act that would alter them."""
    result = published_result(offering)
    if result and not offering.review_since and not latest_paper(offering, PaperKind.RESULT_NOTICE):
        issue_papers(result)
