"""The notice of sale in English, for a sale that foreigners may buy in."""

from datetime import date, datetime

from flask_babel import force_locale

from webapp.documents.layout.heads import draw_head
from webapp.documents.layout.outline import Head, Outline
from webapp.documents.offering.announcing import draw_desks, numbered_facts
from webapp.documents.stationery import Stationery
from webapp.i18n import say
from webapp.rules.duties import Duty
from webapp.rules.terms import Goods, Pricing
from webapp.rules.timetable import Step
from webapp.store.issued_papers import IssuedPaper
from webapp.store.offerings import Offering
from webapp.store.online_bids import box_of
from webapp.store.queries.offering.duties import planned_deadlines
from webapp.vietnamese.dates import VIETNAM, day_of

_NATION = "SOCIALIST REPUBLIC OF VIET NAM", "Independence - Freedom - Happiness"
_MONTHS = (
    *("January", "February", "March", "April", "May", "June", "July", "August", "September"),
    *("October", "November", "December"),
)


def _when(at: date | None) -> str:
    if at is None:
        return ""
    if isinstance(at, datetime):
        return f"{at.astimezone(VIETNAM):%H:%M} on {_when(day_of(at))}"
    return f"{at.day} {_MONTHS[at.month - 1]} {at.year}"


def _vnd(amount: int | None) -> str:
    return f"VND {amount:,}" if amount else ""


def english_notice(offering: Offering, issued: IssuedPaper | None = None) -> Outline:
    paper = Stationery(offering, "Notice of sale").describing()
    site, profile = paper.site, offering.profile
    if issued:
        paper.seal_as(issued)
    else:
        paper.add_mark("DRAFT")
    dateline = f"{site.place}, {_when(day_of(issued.issued_at)) if issued else '……'}"
    draw_head(
        paper, Head(dateline, site.organiser, f"No. {issued.number if issued else '……'}", _NATION)
    )
    paper.title(paper.name, profile.english_name or offering.company)
    with force_locale("en"):
        numbered_facts(
            paper,
            [
                *_of_the_company(offering),
                *_of_the_offer(offering),
                *_dates(offering),
                *_keys(offering),
            ],
        )
    paper.heading("Where to register and pay")
    draw_desks(paper, ("No.", "Firm and address", "Account for deposits"))
    paper.paragraph(
        "A foreign investor needs a securities trading code, and pays from an investment account "
        "in đồng at a bank in Viet Nam. All times are Viet Nam's."
    )
    if issued and (earlier := issued.replaced):
        paper.paragraph(f"It replaces notice No. {earlier.number}.")
    paper.signatures(
        ("For the organiser", "Signature, name and seal"),
        after="This is a translation. The Vietnamese notice and the regulation prevail.",
        names=[profile.signer],
    )
    return paper.outline(issued.serial if issued else "")


def _of_the_company(offering: Offering) -> list[tuple[str, object]]:
    profile = offering.profile
    certified = ", ".join(
        filter(None, [f"No. {profile.certificate}", _when(profile.certificate_day)])
    )
    return [
        ("Company", offering.company),
        ("Address", profile.company_address),
        ("Business", profile.english_business or profile.business),
        ("Ticker", profile.ticker),
        ("Charter capital", _vnd(offering.conditions.charter_capital)),
        ("Offering certificate", profile.certificate and certified),
        ("Seller", offering.owner),
        ("Adviser", profile.adviser),
    ]


def _of_the_offer(offering: Offering) -> list[tuple[str, object]]:
    terms, conditions, profile = offering.terms, offering.conditions, offering.profile
    goods, one = (offering.vocabulary.word(each) for each in ("shares", "share"))
    unit, is_rights = "lots" if terms.lot_size > 1 else goods, conditions.goods is Goods.RIGHTS
    basis = "of the registration at the reserve price"
    most = conditions.most_lots_foreign or conditions.most_lots
    quantities = (
        f"{conditions.least_lots:,} to {most:,} {unit}, in steps of {terms.quantity_step:,}"
    )
    return [
        ("Method", say(terms.kind, offering.vocabulary)),
        ("Offered", f"{terms.shares_offered:,} {goods}"),
        ("One lot", terms.lot_size > 1 and f"{terms.lot_size:,} {goods}"),
        ("Par value", not is_rights and _vnd(conditions.par_value)),
        ("Exercise ratio", is_rights and profile.rights_ratio),
        ("Exercise price of a new share", is_rights and _vnd(profile.exercise_price)),
        ("Reserve price", f"{_vnd(terms.floor)} a {'lot' if terms.shares_priced > 1 else one}"),
        ("Price step", not terms.is_fixed and _vnd(terms.price_step)),
        ("What winners pay", terms.pricing is Pricing.UNIFORM and say(terms.pricing)),
        ("A foreign investor may register for", not terms.is_one_lot and quantities),
        ("Open to all foreigners together", terms.foreign_cap and f"{terms.foreign_cap:,} {goods}"),
        ("Who may register", say(conditions.admission, offering.vocabulary)),
        ("Deposit", f"{terms.deposit_percent}% {offering.vocabulary.word(basis)}"),
        ("Escrow", conditions.escrow and "refunds wait until the money is released"),
    ]


def _dates(offering: Offering) -> list[tuple[str, object]]:
    at = {step: _when(offering.timetable.get(step)) for step in Step}
    return [
        ("Vetting dossiers by", at[Step.DOSSIERS_CLOSE]),
        (
            "Registration and deposit",
            f"{at[Step.REGISTRATION_OPENS]} to {at[Step.REGISTRATION_CLOSES]}",
        ),
        ("Slips by hand by", at[Step.SLIPS_BY_HAND]),
        ("Slips by post by", at[Step.SLIPS_BY_POST]),
        ("Online bids by", at[Step.BIDS_ONLINE]),
        ("Session", at[Step.SESSION]),
        ("Venue", offering.venue),
        ("Payment", f"{at[Step.PAYMENT_OPENS]} to {at[Step.PAYMENT_CLOSES]}"),
        ("Deposits refunded by", _when(planned_deadlines(offering)[Duty.REFUND])),
    ]


def _keys(offering: Offering) -> list[tuple[str, object]]:
    if (box := box_of(offering)) is None:
        return []
    holders = (
        it.member.name + f", fingerprint {it.fingerprint}" * bool(it.checked_at)
        for it in box.holders
    )
    return [
        (f"Key holders, of whom {box.needed} open the online bids", "; ".join(holders)),
        ("Fingerprint of the site's receipt key", ", ".join(box.receipt_fingerprints)),
    ]
