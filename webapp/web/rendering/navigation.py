"""Where links lead: tabs, buttons, and the pages that many forms return to."""

from typing import NamedTuple

from flask import current_app, request, url_for
from flask_babel import get_locale

from webapp.i18n import LANGUAGES, say
from webapp.messages import Message
from webapp.rules.roles import Role
from webapp.rules.stages import Stage
from webapp.rules.terms import Admission
from webapp.rules.vocabulary import USUAL
from webapp.store.offerings import Offering
from webapp.store.registrations import Registration
from webapp.store.sittings import sittings_of
from webapp.web.guards.access import access_of, actor, can, in_staff_area


def page_of(registration: Registration) -> str:
    endpoint = "desk.investor" if actor().staff_id else "investor_status.registration"
    return url_for(endpoint, registration=registration)


def overview_of(offering: Offering) -> str:
    return url_for("overview.overview", offering=offering)


def agents_page_of(offering: Offering) -> str:
    return url_for("sale_agents.listed", offering=offering)


def first_page_of(offering: Offering) -> str:
    """Return the overview, or the owner's page for a delegate who has no other role."""
    endpoint = "overview.overview" if can("overview.overview", offering) else "owner.show"
    return url_for(endpoint, offering=offering)


def on_this_side(endpoint: str) -> str:
    """Return an investor's endpoint, or in the staff area its twin whose name starts `staff_`."""
    return endpoint.replace(".", ".staff_") if in_staff_area() else endpoint


class Button:
    """A link or a button, drawn only for those who may use its endpoint at this stage."""

    def __init__(self, label: Message, endpoint: str, style: str = "", **values: object) -> None:
        self.label, self.endpoint, self.style, self.values = label, endpoint, style, values


class Tab(NamedTuple):
    label: Message | str
    url: str
    is_current: bool


_SITE_TABS = {
    "dashboard.dashboard": Message("Offerings"),
    "accounts.listed": Message("Bank"),
    "approvals.waiting": Message("Approvals"),
    "sales_report.show": Message("Report"),
    "staff.members": Message("Staff"),
    "agents.agents": Message("Agents"),
    "calendar.calendar": Message("Calendar"),
    "journal.entries": Message("Journal"),
    "fitness.findings": Message("Fitness"),
    "backups.listed": Message("Backups"),
    "settings.settings": Message("Settings"),
}
# Maps a tab's blueprint to the blueprints that have no tab of their own and keep that one lit.
_UNDER_TAB = {
    "overview": ("details", "terms", "timetable", "periods", "notices", "fees", "public_offer"),
    "desk": (
        *("registrations", "acceptance", "requests", "duplicates", "reinstatement"),
        *("slips", "walk_in", "investor_keys", "disqualification", "groups"),
    ),
    "bid_box": ("key_holders",),
    "regulation": ("profile",),
    "hand_over": ("ownership",),
    "sale_agents": ("sign_offs", "remittances"),
    "envelopes": ("boxes", "scanning"),
    "proceedings": ("opening", "rulings", "backdating", "room"),
    "results": ("letters", "reviews"),
    "books": ("ledger", "corrections", "debts", "payment_lists", "escrow"),
    "refunds": ("transfers",),
    "closing": ("follow_on", "placement"),
}

_MOST_TABS = 10
_UNTIL_THE_RESULT = (
    *("regulation.show", "appointments.listed", "vetting.dossiers", "invitees.listed"),
    *("bid_box.show", "envelopes.counter", "proceedings.desk", "ties.show"),
)


def site_tabs() -> list[Tab]:
    return [
        Tab(say(label, USUAL), url_for(endpoint), request.endpoint == endpoint)
        for endpoint, label in _SITE_TABS.items()
        if access_of(endpoint).is_open(actor().within(None), None)
    ]


class Tabs(NamedTuple):
    shown: list[Tab]
    folded: list[Tab]


def offering_tabs(offering: Offering) -> Tabs:
    """List the caller's tabs. If they are many, fold those whose work ended with the result."""
    tabs = _tabs_by_endpoint(offering)
    is_decided = offering.is_published and not (offering.is_tied or offering.review_since)
    past = _UNTIL_THE_RESULT if is_decided and len(tabs) > _MOST_TABS else ()
    shown = [tab for endpoint, tab in tabs.items() if endpoint not in past]
    shown += [tab for tab in tabs.values() if tab.is_current and tab not in shown]
    return Tabs(shown, [tab for tab in tabs.values() if tab not in shown])


def _tabs_by_endpoint(offering: Offering) -> dict[str, Tab]:
    announced, published = offering.announced_at is not None, offering.is_published
    has_paper = offering.has_slips or offering.is_tied
    by_invitation = offering.conditions.admission is Admission.EARLIER
    tabs = [
        (Message("Overview"), "overview.overview", True),
        (Message("The owner"), "owner.show", Role.OWNER in actor().roles),
        (Message("The regulation"), "regulation.show", True),
        (Message("Appointments"), "appointments.listed", offering.appointed is not None),
        (Message("Vetting"), "vetting.dossiers", offering.is_vetted),
        (Message("Earlier participants"), "invitees.listed", by_invitation),
        (Message("Investors"), "desk.investors", announced),
        (Message("Agents"), "sale_agents.listed", offering.agent_ids),
        (Message("Online bids"), "bid_box.show", offering.takes_online_bids),
        (Message("Envelopes"), "envelopes.counter", announced and has_paper),
        (
            Message("Keying"),
            "keying.station",
            announced
            and has_paper
            and (not published or offering.is_in_session or offering.review_since),
        ),
        (Message("Session"), "proceedings.desk", announced),
        (Message("Tie"), "ties.show", offering.is_tied or sittings_of(offering)),
        (Message("Result"), "results.staff", published or offering.is_annulled),
        (Message("Money"), "books.overview", announced),
        (Message("Statements"), "work_list.of_offering", announced),
        (Message("Refunds"), "refunds.overview", announced),
        (Message("Closing"), "closing.outcome", published and not offering.is_tied),
        (Message("Hand-over"), "hand_over.show", offering.stage is Stage.CLOSED),
        (Message("Papers"), "issued_papers.register", announced),
        (Message("Exports"), "exports.choose", announced),
    ]
    # Until it is published, a result is the session's business.
    here = (
        "proceedings"
        if request.blueprint == "results" and not (published or offering.is_annulled)
        else request.blueprint
    )
    return {
        endpoint: Tab(label, url_for(endpoint, offering=offering), _is_lit(endpoint, here))
        for label, endpoint, shown in tabs
        if shown and can(endpoint)
    }


def _is_lit(endpoint: str, here: str | None) -> bool:
    blueprint = endpoint.partition(".")[0]
    return here in (blueprint, *_UNDER_TAB.get(blueprint, ()))


def home_page() -> str:
    return url_for("dashboard.dashboard" if in_staff_area() else "public.index")


def other_languages() -> list[tuple[str, str, str]]:
    """List each other language's code and name, with a link that switches and comes back here."""
    here = request.full_path.rstrip("?")
    return [
        (code, name, url_for("language.language", code=code, next=here))
        for code, name in LANGUAGES.items()
        if code != str(get_locale())
    ]


def is_button(endpoint: str) -> bool:
    """Tell whether an endpoint acts at once, with no page of its own."""
    return "GET" not in (next(current_app.url_map.iter_rules(endpoint)).methods or ())
