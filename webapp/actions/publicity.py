"""Telling the public: a notice on the offering's page, which is mailed to its investors."""

from functools import partial

from webapp.actions import announcing, issuing, mail
from webapp.documents.offering.notices import notice_paper
from webapp.messages import Message, Refused
from webapp.rules.timetable import Timetable
from webapp.store.base import db, every
from webapp.store.issued_papers import PaperKind
from webapp.store.offerings import Notice, NoticeKind, Offering


def give_notice(
    offering: Offering, kind: NoticeKind, text: str, new_dates: Timetable | None = None
) -> None:
    if not text:
        raise Refused("The offering is announced: write the public notice.", field="notice")
    for earlier in every(Notice.of(offering)):
        if _outdates(kind, new_dates or {}, earlier):
            issuing.supersede(offering, PaperKind.NOTICE, about=earlier.id)
    notice = Notice(offering=offering, kind=kind, text=text, new_dates=new_dates, at=offering.now())
    db.session.add(notice)
    db.session.flush()
    issuing.issue(offering, PaperKind.NOTICE, partial(notice_paper, notice), notice.id)
    if kind is NoticeKind.CALLED_OFF:
        announcing.withdraw_notices(offering)
    elif kind in (NoticeKind.AMENDED, NoticeKind.POSTPONED, NoticeKind.CORRECTED):
        announcing.follow_change(offering)
    news = Message("%(kind)s: %(text)s", kind=kind, text=text)
    for step, at in (new_dates or {}).items():
        moved = Message("%(kind)s: %(text)s", kind=step, text=at)
        news = Message("%(text)s\n%(line)s", text=news, line=moved)
    mail.tell_all(offering, news)
    mail.tell_agents(offering, news)


def _outdates(kind: NoticeKind, new_dates: Timetable, earlier: Notice) -> bool:
    if kind in (NoticeKind.CALLED_OFF, NoticeKind.ANNULLED):
        return True
    if earlier.kind is NoticeKind.IN_REVIEW:
        return kind in (NoticeKind.UPHELD, NoticeKind.CORRECTED)
    return not new_dates.keys().isdisjoint(earlier.new_dates or {})
