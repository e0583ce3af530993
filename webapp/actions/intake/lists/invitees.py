"""The list of an earlier auction's participants."""

from webapp.actions.acts import Actor
from webapp.actions.intake.invitees import CODE_TAKEN, invite
from webapp.imports.plan import Plan, Sample
from webapp.imports.reading import Problem, Reading
from webapp.imports.rows import ParticipantRow
from webapp.messages import Message
from webapp.rules.particulars import Particulars
from webapp.store import journal
from webapp.store.queries.intake.invitees import Participant, code_key, listed
from webapp.store.working_tables import Upload
from webapp.vietnamese.identifiers import id_key


def draw_up(upload: Upload, reading: Reading) -> Plan[Participant, None]:
    plan = Plan[Participant, None](journal.head().number)
    known = listed(upload.offering)
    for row in reading.rows:
        assert isinstance(row, ParticipantRow)
        code, key = code_key(row.code), id_key(row.id_number)
        if code not in known:
            known[code] = key
            who = Particulars(row.name, row.id_number, address=row.address, email=row.email)
            detail = Message("Code %(code)s", code=code)
            plan.add(Participant(code, who), Sample(row.row, row.name, detail))
        elif known[code] == key:
            plan.unchanged += 1
        else:
            plan.problems.append(Problem(row.row, reading.place_of("code"), CODE_TAKEN))
    return plan


def carry_out(actor: Actor, upload: Upload, plan: Plan[Participant, None]) -> Message:
    added = invite(actor, upload.offering, plan.added)
    return Message("Participants added: %(count)s.", count=added)
