"""One sale, played so that every kind of paper is made on the way."""

from datetime import timedelta

from tests.support.sales import registration_of
from webapp.actions import announcing
from webapp.actions.acts import INVESTOR
from webapp.actions.intake import requests, vetting
from webapp.actions.intake.registrations import Application
from webapp.actions.money import transfers
from webapp.actions.offering import details
from webapp.actions.session import proceedings
from webapp.actions.site import settings
from webapp.demo import cast
from webapp.demo.play import Rehearsal
from webapp.documents.intake import boxes, envelopes, investor_forms, invitees, slips
from webapp.documents.intake.vetting import vetting_letter
from webapp.documents.layout.outline import Outline
from webapp.documents.money import ownership, receipts, reports
from webapp.documents.outlined import as_pdf
from webapp.documents.session import letters, minutes, result_notice
from webapp.documents.session.agent_results import agent_results
from webapp.rules.money.movements import Movement
from webapp.rules.particulars import Particulars
from webapp.rules.record import Investor
from webapp.rules.registrations import RequestKind
from webapp.store.base import every, first
from webapp.store.issued_papers import latest_paper
from webapp.store.money import LedgerEntry
from webapp.store.results import published_outcome, published_result
from webapp.store.slips import Box, live_slip
from webapp.store.vetting import Invitee

ALL_CODES = range(1, 2**31 - 1)
_FREE_TEXT = ("name", "address", "id_issued_by", "bank_name")


class PaperTrail(Rehearsal):
    """`text` turns a field's name into what somebody has typed in it."""

    def __init__(self, record, text):
        self.text, self.papers = text, {}
        settings.edit_site(
            cast.playing("admin"), organiser=text("organiser"), address=text("office")
        )
        super().__init__(record, text("company"), text("owner"), with_agent=True)
        texts = {name: text(name) for name in ("venue", "legal_basis")}
        details.edit_details(self.organiser, self.offering, [self.agent_id], "Sửa.", **texts)

    def who(self, investor) -> Particulars:
        return super().who(investor)._replace(**{name: self.text(name) for name in _FREE_TEXT})

    def register(self):
        super().register()
        offering, papers = self.offering, self.papers
        for kind, describe in announcing.DESCRIBED_BY.items():
            if kind in announcing.papers_due(offering):
                papers[f"announced {kind}"] = describe(offering, latest_paper(offering, kind))
        for form in investor_forms.FormPaper:
            papers[f"blank {form}"] = investor_forms.blank_form(offering, form)
        if first(Invitee.of(offering)):
            papers["invitations"] = invitees.invitations(offering)
        registration = registration_of(self, 1)
        papers["application"] = investor_forms.application(registration)
        papers["power of attorney"] = investor_forms.power_of_attorney(registration)
        papers["slip"] = slips.one_slip(live_slip(registration))
        papers["slips"] = slips.many_slips(offering, None, ALL_CODES).pdf()
        moved = registration.party.particulars._replace(phone="0900000009")
        for request in (
            requests.ask_to_amend(INVESTOR, registration, Application(moved, registration.lots)),
            requests.ask_to_cancel(INVESTOR, registration, self.text("reason")),
            requests.ask_for_new_slip(self.desk, registration, RequestKind.LOST_SLIP),
        ):
            papers[f"request {request.kind}"] = investor_forms.request_form(request)
            requests.deny(self.desk, request, "Không.")

    def submit_dossier(self, investor: Investor, files):
        dossier = super().submit_dossier(investor, files)
        due = self.offering.now() + timedelta(days=1)
        vetting.ask_for_supplement(cast.playing("vetting"), dossier, self.text("wanted"), due)
        self.papers["supplement letter"] = vetting_letter(dossier)
        self.dossier = dossier
        return dossier

    def vet(self):
        super().vet()
        self.papers["approval letter"] = vetting_letter(self.dossier)

    def key(self):
        super().key()
        offering, text = self.offering, self.text
        proceedings.record_attendance(self.council, offering, text("attendees"), text("remarks"))
        proceedings.record_objection(
            self.council, offering, text("objector"), text("objection"), text("answer")
        )

    def publish(self):
        super().publish()
        offering, papers, registration = self.offering, self.papers, registration_of(self, 1)
        result = published_result(offering)
        papers["envelope receipt"] = envelopes.envelope_receipt(live_slip(registration))
        papers["money receipt"] = receipts.money_receipt(first(LedgerEntry.of(offering)))
        for box in every(Box.of(offering)):
            papers["manifest"] = boxes.manifest(box)
        papers["minutes"] = minutes.minutes(result)
        papers["agent's results"] = agent_results(result, cast.the_agent())
        papers["notice"] = result_notice.result_notice(result)
        papers["result letter"] = letters.result_letter(published_outcome(registration))
        papers["result letters"] = letters.result_letters(offering, None, ALL_CODES).pdf()

    def settle(self):
        super().settle()
        offering, note = self.offering, self.text("note")
        if len(self.investors) >= 3:
            transfers.transfer(
                self.cashier, offering, Movement.FROM_AGENT, 1000, self.agent_id, note=note
            )
        for which in reports.Report:
            self.papers[f"report {which}"] = reports.report(published_result(offering), which)
        if published_result(offering).settlement.shares:
            self.papers["confirmations"] = ownership.confirmations(offering, None, ALL_CODES).pdf()
        self.papers["agent's statement"] = reports.agent_statement(offering, cast.the_agent())


def every_paper(record, text):
    trail = PaperTrail(record, text)
    trail.play("settled")
    return {
        name: as_pdf(paper) if isinstance(paper, Outline) else paper
        for name, paper in trail.papers.items()
    }
