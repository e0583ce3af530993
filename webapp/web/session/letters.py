"""Result letters: printing them, and recording their delivery."""

from flask import Blueprint, abort
from flask.typing import ResponseReturnValue

from webapp.actions.permits import Act
from webapp.actions.session import letters
from webapp.actions.session.letters import post_remaining_letters
from webapp.documents.session import letters as papers
from webapp.messages import Message
from webapp.store.offerings import Offering
from webapp.store.registrations import Delivery, Registration
from webapp.store.results import published_outcome
from webapp.web.forms.form import press
from webapp.web.guards.access import READ_PAPERS, actor, allow
from webapp.web.jobs import send
from webapp.web.printing import print_batch
from webapp.web.rendering.navigation import page_of
from webapp.web.rendering.pages import safe_next, ticked_codes
from webapp.web.session.results import published, result_page_of

bp = Blueprint("letters", __name__)


@bp.get("/staff/investors/<row:registration>/result-letter.pdf", endpoint="staff_result_letter")
@bp.get("/status/<row:registration>/result-letter.pdf")
@allow(*READ_PAPERS)
def result_letter(registration: Registration) -> ResponseReturnValue:
    return send(papers.result_letter(published_outcome(registration) or abort(404)))


@bp.route("/staff/offerings/<row:offering>/letters", methods=["GET", "POST"])
@allow(Act.MARK_LETTER)
def print_letters(offering: Offering) -> ResponseReturnValue:
    published(offering)
    intro = Message("A letter for each eligible investor, addressed for a window envelope.")
    title, back = Message("Result letters"), result_page_of(offering)
    return print_batch(title, intro, back, papers.result_letters, offering)


@bp.post("/staff/offerings/<row:offering>/letters/posted")
@allow(Act.MARK_LETTER)
def letters_posted(offering: Offering) -> ResponseReturnValue:
    return press(
        lambda: post_remaining_letters(actor(), offering, ticked_codes()),
        safe_next(result_page_of(offering)),
        lambda count: Message("Letters marked as posted: %(count)s.", count=count),
    )


@bp.post("/staff/investors/<row:registration>/letter/<any(collected, posted):delivery>")
@allow(Act.MARK_LETTER)
def mark_letter(registration: Registration, delivery: str) -> ResponseReturnValue:
    return press(
        lambda: letters.mark_letter(actor(), registration, Delivery(delivery)),
        page_of(registration),
        Message("Saved."),
    )


@bp.post("/staff/investors/<row:registration>/letter/undo")
@allow(Act.UNMARK_LETTER)
def unmark_letter(registration: Registration) -> ResponseReturnValue:
    return press(
        lambda: letters.unmark_letter(actor(), registration),
        page_of(registration),
        Message("Saved."),
    )
