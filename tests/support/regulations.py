"""Draft sales, and their regulations read as text."""

from datetime import time, timedelta

from webapp.actions import issuing
from webapp.actions.offering import details, notices, timetable
from webapp.demo import cast
from webapp.documents.layout.outline import write_outline
from webapp.documents.offering.regulation.composing import Regulation
from webapp.rules.terms import SaleKind
from webapp.rules.timetable import Step
from webapp.store import clock
from webapp.store.base import every
from webapp.store.issued_papers import IssuedPaper
from webapp.store.site import working_calendar
from webapp.vietnamese.dates import day_of, in_vietnam


def draft(kind=SaleKind.PUBLIC, *, with_agent=True, **options):
    """A draft that is ready to be announced."""
    organiser = cast.playing("organiser")
    day = working_calendar().nearest_working(day_of(clock.now()) + timedelta(days=60), +1)
    session = in_vietnam(day, time(10))
    offering = details.create(
        organiser, kind, "Công ty Ví Dụ", "Bên Bán Ví Dụ", session, rehearsal=True, **options
    )
    account = {"bank_name": cast.BANK, "bank_account": "9999000001", "account_holder": "Sở Ví Dụ"}
    details.edit_details(organiser, offering, [cast.the_agent().id] * with_agent, **account)
    return offering


def announce(offering):
    organiser = cast.playing("organiser")
    timetable.move_clock(organiser, offering, offering.timetable[Step.ANNOUNCE])
    notices.announce(organiser, offering)
    return offering


def articles_of(offering):
    """Each article's heading and lines as one text, by its key."""
    articles = Regulation(offering).articles
    return {each.slot.key: "\n".join([each.heading, *each.lines]) for each in articles}


def words_in(outline):
    return write_outline(outline).decode()


def issued(offering, kind):
    """The text of each paper of a kind, oldest first."""
    papers = every(IssuedPaper.of(offering).filter_by(kind=kind).order_by(IssuedPaper.id))
    return [words_in(issuing.outline_of(each)) for each in papers]
