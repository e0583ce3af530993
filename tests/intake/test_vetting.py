from dataclasses import replace
from datetime import UTC, datetime, timedelta

import pytest

from tests.support.papers import text_of
from tests.support.sales import (
    KEY,
    PDF,
    apply_with_code,
    record_of,
    refused,
    rehearse,
)
from webapp.actions.acts import INVESTOR
from webapp.actions.intake import invitees, vetting
from webapp.actions.issuing import frozen
from webapp.actions.offering import terms
from webapp.demo import cast
from webapp.documents import wording
from webapp.documents.intake.vetting import vetting_letter
from webapp.rules.registrations import Status
from webapp.rules.terms import Admission, Method
from webapp.rules.timetable import Step
from webapp.store.base import every
from webapp.store.issued_papers import PaperKind, latest_paper
from webapp.store.queries.intake.invitees import Participant, listed
from webapp.store.vetting import DossierState, Invitee


@pytest.fixture
def vetted(sqlite_store):
    return rehearse(record_of(method=Method.LOT))


def submit(sale, number):
    return vetting.submit(INVESTOR, sale.offering, cast.investor(number), [PDF], KEY)


def decide(dossier, **decision):
    vetting.decide(cast.playing("vetting"), dossier, **decision)


def test_only_the_approved_can_register(vetted):
    approved, turned_down = submit(vetted, 1), submit(vetted, 2)
    decide(approved, approved=True)
    with refused("must give its reasons"):
        decide(turned_down, approved=False)
    decide(turned_down, approved=False, reasons="Thiếu năng lực tài chính.")
    vetted.reach(Step.REGISTRATION_OPENS)
    assert apply_with_code(vetted, 1, approved.reference).status is Status.APPLIED
    for code in (turned_down.reference, approved.reference):
        with refused("No approved dossier"):
            apply_with_code(vetted, 2, code)


def test_a_supplement_returns_the_dossier_to_the_council(vetted):
    dossier, due = submit(vetted, 1), vetting.usual_supplement_deadline(vetted.offering)
    vetting.ask_for_supplement(cast.playing("vetting"), dossier, "Báo cáo tài chính.", due)
    assert dossier.state is DossierState.SUPPLEMENT
    vetting.supplement(INVESTOR, dossier, [PDF])
    assert (dossier.state, len(dossier.files)) == (DossierState.SUBMITTED, 2)


def test_one_id_is_approved_once(vetted):
    decide(submit(vetted, 1), approved=True)
    with refused("already approved"):
        decide(submit(vetted, 1), approved=True)


def test_a_forgotten_dossier_can_be_decided_after_registration_has_closed(vetted):
    dossier, judge = submit(vetted, 1), cast.playing("vetting")
    vetted.reach(Step.REGISTRATION_CLOSES)
    with refused("Decide on every dossier"):
        vetting.publish_approved(judge, vetted.offering)
    decide(dossier, approved=False, reasons="Không bổ sung.")
    vetting.publish_approved(judge, vetted.offering)
    assert vetted.offering.approved_list_at


def test_the_organiser_cannot_overrule_the_vetting_council(vetted):
    decide(submit(vetted, 1), approved=True)
    with refused("the vetting council decides"):
        invitees.invite(vetted.organiser, vetted.offering, [Participant("7", cast.investor(7))])
    with refused("the vetting council decides"):
        invitees.uninvite(vetted.organiser, *every(Invitee.of(vetted.offering)))


def test_turning_vetting_on_admits_nobody_from_an_earlier_list(store):
    sale = rehearse(record_of())
    offering = sale.offering
    invitees.invite(sale.organiser, offering, [Participant("7", cast.investor(7))])
    conditions = replace(offering.conditions, admission=Admission.VETTED)
    terms.edit_terms(sale.organiser, offering, offering.terms, conditions, "Thẩm định.")
    assert listed(offering) == {}


def test_an_early_supplement_has_one_deadline_which_is_no_shorter_than_everybodys(
    sqlite_store, stopped_clock
):
    # Far from Tết, which can leave a single day for dossiers, so that no supplement is early.
    stopped_clock.at = datetime(stopped_clock.at.year + 1, 6, 1, tzinfo=UTC)
    vetted = rehearse(record_of(method=Method.LOT))
    dossier, due = submit(vetted, 1), vetted.offering.now() + timedelta(hours=1)
    closes = vetted.offering.timetable[Step.DOSSIERS_CLOSE]
    assert vetting.usual_supplement_deadline(vetted.offering) == closes
    vetting.ask_for_supplement(cast.playing("vetting"), dossier, "Báo cáo tài chính.", due)
    assert dossier.deadline == closes
    assert wording.moment(closes) in text_of(vetting_letter(dossier))


def test_vetting_stays_once_there_is_a_dossier(vetted):
    submit(vetted, 1)
    offering = vetted.offering
    for_anyone = replace(offering.conditions, admission=Admission.ANYONE)
    with refused("vetting must stay"):
        terms.edit_terms(vetted.organiser, offering, offering.terms, for_anyone, "Đổi.")


def test_a_dossier_is_approved_on_its_checklist_and_the_minutes_tell_of_it(site, staff):
    vetted = rehearse(record_of(method=Method.LOT))
    complete, lacking = submit(vetted, 1), submit(vetted, 2)
    council = staff("vetting")
    form = council.get(f"/staff/dossiers/{complete.id}/decide")
    refusal = form.submit(state="approved", seen=["application"])
    assert "Still to be seen: Certified copy of the identity card" in refusal.text
    refusal.submit(seen=[paper.value for paper in complete.checklist])
    council.get(f"/staff/dossiers/{lacking.id}/decide").submit(
        state="refused", reasons="Thiếu tài liệu.", seen=["application"]
    )
    vetted.reach(Step.APPROVED_LIST)
    council.get("/staff/offerings/1/approved-list").submit(members="Lê Văn Mẫu, Chủ tịch")
    minutes = text_of(frozen(latest_paper(vetted.offering, PaperKind.VETTING_MINUTES)))
    for told in ("Lê Văn Mẫu", complete.party.name, lacking.party.name, "Thiếu tài liệu."):
        assert told in minutes
