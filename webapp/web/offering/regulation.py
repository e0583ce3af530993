"""The organiser's pages of a sale's regulation: its drafts, its articles, or one of its own."""

from collections.abc import Mapping
from typing import Any, ClassVar

from flask import Blueprint, abort, render_template, url_for
from flask.typing import ResponseReturnValue

from webapp.actions import announcing
from webapp.actions.files import MAX_MEGABYTES
from webapp.actions.fingerprints import Item, Shown, items
from webapp.actions.offering import notices, regulation
from webapp.actions.permits import Act
from webapp.documents.offering.regulation.composing import Composed, Regulation
from webapp.documents.offering.regulation.papers import checklist
from webapp.documents.outlined import as_file
from webapp.messages import N_, Message
from webapp.rules.roles import SIGNED_IN
from webapp.store.issued_papers import PaperKind, current_regulation, latest_paper
from webapp.store.offerings import Offering
from webapp.store.wordings import wordings_of
from webapp.web import jobs
from webapp.web.forms.fields import Files, LongText, Select, ShortText, Tick
from webapp.web.forms.form import press
from webapp.web.guards.access import actor, allow
from webapp.web.offering.editing import EditForm
from webapp.web.printing import ENDING
from webapp.web.rendering.pages import download, one_of
from webapp.web.rendering.responses import takes_uploads

bp = Blueprint("regulation", __name__)

_HERE = "/staff/offerings/<row:offering>/regulation"
_SAVED = Message("Saved.")


class ArticleText(LongText):
    longest = 20_000
    attributes: ClassVar = {"class": "tall", "lang": "vi"}


class ArticleForm(EditForm):
    after = Select(N_("It comes after"))
    title = ShortText(N_("Title of the article"))
    text = ArticleText(
        N_("Text"),
        hint=N_(
            "One paragraph a line. Lines that start like “1.” or “a)” are numbered afresh. A field "
            "is its name in double square brackets, and a line whose field is empty is left out."
        ),
    )
    for_later_sales = Tick(N_("Make this the house text for later sales too"), optional=True)

    def __init__(self, whole: Regulation, article: Composed | None) -> None:
        self.whole = whole
        super().__init__(whole.offering, data=_as_it_reads(whole, article))
        if article and article.slot.sites_lines:
            del self.after
        else:
            places = (each for each in whole.articles if each.slot.sites_lines)
            self.after.offer({each.slot.key: each.heading for each in places})

    def faults(self) -> Mapping[str, Message]:
        if unknown := self.whole.unknown_fields(self.text.data):
            return {"text": Message("There is no such field: %(names)s.", names=unknown)}
        return {}


class DropForm(EditForm):
    button = N_("Confirm")
    for_later_sales = Tick(N_("Drop the house text of this article too"), optional=True)


class OwnForm(EditForm):
    button = N_("Upload")
    files = Files(N_("The regulation"), megabytes=MAX_MEGABYTES, render_kw={"accept": ".pdf"})


def _as_it_reads(whole: Regulation, article: Composed | None) -> dict[str, Any]:
    if article is None:
        return {"after": whole.slots[-2].key}
    if own := article.slot.own:
        return {"title": own.title, "text": own.text, "after": own.after}
    return {"title": article.title, "text": whole.sites_text(article.slot)}


def _shown(offering: Offering, key: str) -> Shown:
    """Return what the form of an article shows: the site's wording, and the organiser's."""
    whole = Regulation(offering)
    article = whole.article(key) or abort(404)
    sites, own = whole.sites_filled(article.slot), _as_it_reads(whole, article)
    return items(
        Item(Message("The site's wording"), repr(sites), is_opaque=True),
        Item(Message("Your wording"), repr(own), is_opaque=True),
    )


def _page_of(offering: Offering, key: str = "") -> str:
    return url_for("regulation.show", offering=offering, _anchor=(key and f"article-{key}") or None)


def _is_written_here(offering: Offering) -> bool:
    """Tell whether the site writes this sale's regulation."""
    return not offering.own_regulation and bool(
        not offering.announced_at or current_regulation(offering)
    )


@bp.app_template_global()
def articles_to_check(offering: Offering) -> list[Composed]:
    if not (wordings_of(offering) and _is_written_here(offering)):
        return []
    return [each for each in Regulation(offering).articles if each.needs_check]


@bp.get(_HERE)
@allow(*SIGNED_IN, for_agents=False)
def show(offering: Offering) -> str:
    return render_template(
        "offering/regulation/show.html",
        offering=offering,
        articles=Regulation(offering).articles if _is_written_here(offering) else [],
        house=wordings_of(None),
        drafts=[] if offering.announced_at else announcing.papers_due(offering),
        call=latest_paper(offering, PaperKind.AGENTS),
    )


@bp.get(
    f"/staff/offerings/<row:offering>/drafts/{one_of(announcing.DESCRIBED_BY, 'name')}.{ENDING}"
)
@allow(*SIGNED_IN, for_agents=False)
def draft(offering: Offering, name: str, ending: str) -> ResponseReturnValue:
    return jobs.send(as_file(announcing.DESCRIBED_BY[PaperKind(name)](offering, None), ending))


@bp.route(f"{_HERE}/articles/new", methods=["GET", "POST"])
@bp.route(f"{_HERE}/articles/<article>", methods=["GET", "POST"])
@allow(Act.EDIT)
def reword(offering: Offering, article: str = "") -> ResponseReturnValue:
    if not _is_written_here(offering):
        abort(404)
    whole, back = Regulation(offering), _page_of(offering, article)
    present = (whole.article(article) or abort(404)) if article else None
    form = ArticleForm(whole, present)
    if present:
        form.shows(lambda: _shown(offering, article))
    return form.submit(
        lambda: regulation.reword(actor(), offering, article or None, **form.values()), back, _SAVED
    ) or form.show(
        Message("%(text)s", text=present.heading) if present else Message("Add an article"),
        template="offering/regulation/reword.html",
        whole=whole,
        article=present,
        back=back,
    )


@bp.route(f"{_HERE}/articles/<article>/drop", methods=["GET", "POST"])
@allow(Act.EDIT)
def drop_wording(offering: Offering, article: str) -> ResponseReturnValue:
    own, form = wordings_of(offering).get(article) or abort(404), DropForm(offering)
    if article not in wordings_of(None):
        del form.for_later_sales
    title = Message("Take out the article") if own.after else Message("Use the site's wording")
    intro = Message("Your wording of “%(title)s” is deleted.", title=own.title)
    return form.submit(
        lambda: regulation.drop_wording(actor(), offering, article, **form.values()),
        _page_of(offering),
        _SAVED,
    ) or form.show(title, intro=intro, back=_page_of(offering, article))


@bp.route(f"{_HERE}/own", methods=["GET", "POST"])
@allow(Act.EDIT)
@takes_uploads(MAX_MEGABYTES + 1)
def attach(offering: Offering) -> ResponseReturnValue:
    form, back = OwnForm(offering), _page_of(offering)
    intro = Message(
        "The public page gives this PDF in place of the site's regulation. The site still applies "
        "its own terms and readings, so check the file against their one-page list."
    )
    return form.submit(
        lambda: regulation.attach_own(
            actor(), offering, form.files.data[0], form.given("notice", "")
        ),
        back,
        _SAVED,
    ) or form.show(Message("Attach your own regulation"), intro=intro, back=back)


@bp.get(f"{_HERE}/own.pdf")
@allow(*SIGNED_IN, for_agents=False)
def own_file(offering: Offering) -> ResponseReturnValue:
    own = offering.own_regulation or abort(404)
    return download(own.name, own.media_type, own.content)


@bp.post(f"{_HERE}/own/remove")
@allow(Act.EDIT)
def drop_own(offering: Offering) -> ResponseReturnValue:
    return press(lambda: regulation.drop_own(actor(), offering), _page_of(offering), _SAVED)


@bp.get(f"{_HERE}/checklist.pdf")
@allow(*SIGNED_IN, for_agents=False)
def print_checklist(offering: Offering) -> ResponseReturnValue:
    return jobs.send(checklist(offering))


@bp.post("/staff/offerings/<row:offering>/call-for-agents")
@allow(Act.CALL_FOR_AGENTS)
def call_for_agents(offering: Offering) -> ResponseReturnValue:
    done = Message("The call is issued. Send it to the securities companies.")
    return press(lambda: notices.call_for_agents(actor(), offering), _page_of(offering), done)
