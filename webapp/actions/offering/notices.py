"""What the organiser tells the public: the announcement, notices, documents and totals."""

from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from functools import partial

from webapp.actions import announcing, issuing
from webapp.actions.acts import Actor, perform
from webapp.actions.files import Attachment, attach
from webapp.actions.intake.acceptance import lapse_requests
from webapp.actions.permits import Act
from webapp.actions.publicity import give_notice
from webapp.documents.offering.announcing import totals_notice
from webapp.messages import Plural, Refused
from webapp.rules.stages import Stage
from webapp.store.base import db
from webapp.store.bulk import delete_many
from webapp.store.issued_papers import PaperKind
from webapp.store.offerings import File, NoticeKind, Offering, Purpose
from webapp.store.online_bids import Decrypted
from webapp.store.queries.offering.readiness import readiness
from webapp.store.queries.session.tallies import registration_totals, undecided


def announce(actor: Actor, offering: Offering) -> None:
    with perform(Act.ANNOUNCE, actor, offering):
        if lacking := [check.what for check in readiness(offering) if check.blocks]:
            raise Refused("This must be true before announcing: %(what)s.", what=lacking)
        offering.reached, offering.announced_at = Stage.ANNOUNCED, offering.now()
        announcing.issue_on_announcing(offering)


def call_for_agents(actor: Actor, offering: Offering) -> None:
    with perform(Act.CALL_FOR_AGENTS, actor, offering):
        announcing.issue_one(offering, PaperKind.AGENTS)


def post_notice(actor: Actor, offering: Offering, notice: str) -> None:
    with perform(Act.POST_NOTICE, actor, offering):
        give_notice(offering, NoticeKind.GENERAL, notice)


def call_off(actor: Actor, offering: Offering, notice: str) -> None:
    """Call off an offering. Everybody's money becomes refundable, and envelopes stay sealed."""
    with perform(Act.CALL_OFF, actor, offering, notice):
        give_notice(offering, NoticeKind.CALLED_OFF, notice)
        lapse_requests(offering)
        delete_many(Decrypted, Decrypted.offering_id == offering.id)
        offering.reached, offering.ended_at = Stage.CALLED_OFF, offering.now()


def add_documents(actor: Actor, offering: Offering, uploads: Iterable[Attachment]) -> None:
    with perform(Act.ADD_DOCUMENT, actor, offering):
        for upload in uploads:
            attach(offering, Purpose.DISCLOSURE, upload)


def drop_document(actor: Actor, file: File, notice: str = "") -> None:
    with perform(Act.DROP_DOCUMENT, actor, file.offering, notice):
        if file.purpose is not Purpose.DISCLOSURE:
            raise Refused("Only a disclosure document can be removed.")
        if file.offering.announced_at:
            give_notice(file.offering, NoticeKind.AMENDED, notice)
        db.session.delete(file)


def publish_totals(actor: Actor, offering: Offering) -> None:
    with perform(Act.PUBLISH_TOTALS, actor, offering):
        if any(left := undecided(offering)):
            raise Refused(
                "Reconcile first. Still undecided: %(applications)s, %(requests)s, %(bank_rows)s.",
                applications=Plural(
                    "%(count)s application", "%(count)s applications", left.applications
                ),
                requests=Plural("%(count)s request", "%(count)s requests", left.requests),
                bank_rows=Plural(
                    "%(count)s statement row", "%(count)s statement rows", left.bank_rows
                ),
            )
        offering.totals = totals = registration_totals(offering)
        issuing.issue(offering, PaperKind.TOTALS, partial(totals_notice, offering, totals))


@contextmanager
def editing(actor: Actor, offering: Offering, notice: str, act: Act = Act.EDIT) -> Iterator[None]:
    """Run the block as an act that edits the offering. Past the draft, give a public notice."""
    with perform(act, actor, offering, notice):
        before = offering.timetable
        yield
        if offering.stage is not Stage.DRAFT:
            kind = NoticeKind.POSTPONED if act is Act.POSTPONE else NoticeKind.AMENDED
            moved = {step: at for step, at in offering.timetable.items() if at != before.get(step)}
            give_notice(offering, kind, notice, moved)
