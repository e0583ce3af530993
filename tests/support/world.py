"""A site that holds a row of every kind, so that every route can be tried."""

from types import SimpleNamespace

from tests.support.bank import set_up_template
from tests.support.firms import sign_off
from tests.support.sales import record_of, registration_of, rehearse
from webapp.actions import second_person, uploads
from webapp.actions.files import Attachment
from webapp.actions.intake import boxes, envelopes, requests
from webapp.actions.money import books, explaining, refunds, statements
from webapp.actions.offering import notices
from webapp.actions.session import proceedings, rulings
from webapp.demo import clerks
from webapp.imports.layouts import Kind
from webapp.rules.money.explanation_options import ExplanationOption, Nature
from webapp.rules.money.movements import Means
from webapp.rules.registrations import RequestKind
from webapp.rules.terms import Method
from webapp.rules.timetable import Step
from webapp.store import clock
from webapp.store.approvals import Matter
from webapp.store.bank import BankLine
from webapp.store.base import db
from webapp.store.money import LedgerEntry
from webapp.store.slips import Channel, RulingKind, live_slip
from webapp.store.transactions import transaction
from webapp.store.working_tables import InventedPaper, Job

PDF = Attachment("công bố.pdf", b"%PDF-1.7 invented")
PRICES = (41_700, 43_900, 47_300, 52_100)
_WORDS = {
    "cue": "hold",
    **{"ending": "csv", "kind": "registrations", "when": "settled", "undo": "withdraw"},
    **{"step": "session", "duty": "hand_over", "delivery": "posted", "audience": "public"},
    **{"code": "en", "token": "x", "filename": "site.css", "number": 1},
    **{"record": "record", "proposed": "annulled", "article": "quorum", "state": "made"},
}
_NAMES = {"public": "application", "exports": "slips", "closing": "final", "backups": "x.zip"}
_NAMES |= {"regulation": "regulation"}


def build_world(until="published"):
    """Offering 1 is played `until` registered, keyed or published. Offering 2 is in vetting.

    Whatever has the id 1 belongs to the organiser's own desk; investor 3 is the agent's.
    """
    sale = rehearse(record_of(*[(price, 1000) for price in PRICES]), with_agent=True)
    notices.add_documents(sale.organiser, sale.offering, [PDF])
    sale.register()
    first = registration_of(sale, 1)
    request = requests.ask_for_new_slip(sale.desk, first, RequestKind.LOST_SLIP)
    _refund_late_money_and_load_a_statement(sale, until)
    if until != "registered":
        requests.deny(sale.desk, request, "Đã tìm thấy phiếu.")
        _hold_the_session(sale)
    if until == "published":
        sale.publish()

    vetted = rehearse(record_of((1, 1), method=Method.LOT))
    vetted.submit_dossier(vetted.investors[0], [PDF])
    rehearse(record_of((1, 100), method=Method.NEGOTIATED))
    return SimpleNamespace(
        sale=sale,
        key=sale.offering.screen_key,
        stranger_reference=registration_of(sale, 2).reference,
        stranger_key=sale.key_of(sale.investors[1]),
        names_at_the_organisers_desk=[registration_of(sale, n).party.name for n in (1, 2, 4)],
        name_at_the_agent=registration_of(sale, 3).party.name,
        rows_of_the_organisers_desk={
            *(
                "registration",
                "slip",
                "investor_request",
                "box",
                "entry",
                "line",
                "account",
                "statement",
                "explanation",
                "approval",
                "batch",
                "refund",
                "template",
            ),
            *("upload", "job", "dossier", "invitee"),
        },
    )


def _refund_late_money_and_load_a_statement(sale, until):
    statement = Attachment("sao kê.csv", "Ngày,Ghi có,Nội dung\n01/01/2020,500,x".encode())
    upload = uploads.keep(sale.cashier, sale.offering, Kind.STATEMENT, statement)
    plan, preview = uploads.examine(upload)
    statements.carry_out(sale.cashier, upload, plan)
    explaining.explain(
        sale.cashier, db.session.get_one(BankLine, 1), ExplanationOption(Nature.FEE), 200
    )
    entry = db.session.get_one(LedgerEntry, 1)
    second_person.ask(sale.cashier, Matter.CORRECTION, entry, "Nhầm số tiền.", sale.offering)
    with transaction():
        upload.preview = preview
        db.session.add(Job(staff_id=sale.cashier.staff_id, title="", next_url="/", at=clock.now()))
    set_up_template(sale.cashier)
    if until != "registered":
        sale.reach(Step.REGISTRATION_CLOSES)
        books.take_money(sale.cashier, registration_of(sale, 1), 1000, Means.CASH)
        refunds.make_batch(sale.cashier, sale.offering)


def _hold_the_session(sale):
    for code, investor in enumerate(sale.investors, 1):
        slip = live_slip(registration_of(sale, code))
        envelopes.sign_for(sale.desk, slip, Channel.HAND)
        with transaction():
            db.session.add(InventedPaper(slip_id=slip.id, paper=investor.slip))
    for agent_id in (None, sale.agent_id):
        box = boxes.seal_box(sale.desk, sale.offering, "1", agent_id=agent_id)
        boxes.receive_box(sale.council, box, "1", [], found=False)
    sign_off(sale)
    sale.reach(Step.SESSION)
    sale.open()
    clerks.key_everything(sale.offering)
    quoting = f"Phiếu ghi {PRICES[0]}"
    proceedings.record_objection(sale.council, sale.offering, "Một nhà đầu tư", quoting, quoting)
    slip = live_slip(registration_of(sale, 1))
    rulings.rule(sale.council, slip, RulingKind.REOPEN, quoting)
    clerks.key_everything(sale.offering)


def urls(site, world):
    """Each route's endpoint, method and a URL of it. Signing out is left for its own test."""
    adapter, found = site.url_map.bind(""), []
    for rule in site.url_map.iter_rules():
        known = _WORDS | {"key": world.key, "name": _NAMES.get(rule.endpoint.partition(".")[0])}
        if "docx" in rule.rule:
            known["ending"] = "pdf" if "pdf" in rule.rule else "docx"
        values = {name: known.get(name, 1) for name in rule.arguments}
        for method in sorted(rule.methods - {"HEAD", "OPTIONS"}):
            found.append((rule.endpoint, method, adapter.build(rule.endpoint, values, method)))
    return [
        each
        for each in found
        if each[0] not in ("sign_in.sign_out", "investor_status.close", "language.language")
    ]
