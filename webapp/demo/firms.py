"""A rehearsal with several firms: two agents, the seller's delegate as chair, and a fee."""

import secrets

from webapp.actions.acts import OPERATOR, Actor
from webapp.actions.intake.sign_offs import sign_off
from webapp.actions.money import fees, transfers
from webapp.actions.offering import agents, appointments, details
from webapp.actions.session import opening
from webapp.actions.site import invitations, staff
from webapp.actions.site.agents import save_agent
from webapp.actions.site.passwords import hash_password
from webapp.demo import cast
from webapp.demo.play import Rehearsal
from webapp.rules.agents import Contract
from webapp.rules.appointments import Appointment, Capacity
from webapp.rules.money.fees import Tariff
from webapp.rules.roles import AGENT_ROLES, Role
from webapp.store.base import db
from webapp.store.queries.money.balances import books_of
from webapp.store.queries.offering.appointments import attendance_of, witnesses_of
from webapp.store.site import Agent
from webapp.store.staff import Staff
from webapp.vietnamese.dates import day_of


class WithOtherFirms(Rehearsal):
    def complete_the_draft(self) -> None:
        organiser, offering, hashed = self.organiser, self.offering, hash_password(cast.password())
        both = cast.the_agent().id, _second_agent(hashed).id
        details.edit_details(organiser, offering, both)
        for agent in offering.agents:
            contract = Contract(f"{agent.id:02}/HĐĐL-DT", day_of(offering.now()))
            agents.record_contract(organiser, offering, agent, contract)
        periods = {duty.value: offering.periods[duty] for duty in agents.REMITTANCE_TERMS}
        agents.ask_for_remittances(organiser, offering, periods)
        parts = tuple((agent_id, 100_000) for agent_id in both)
        fees.set_fee(
            organiser, offering, Tariff(3000, 20_000_000, 300_000_000, 100_000, shares=parts)
        )
        self._appoint_the_council(hashed)

    def _appoint_the_council(self, password_hash: str) -> None:
        organiser, offering, token = self.organiser, self.offering, secrets.token_hex()
        name = f"Trần Văn Mẫu {cast.INVENTED}"
        delegate = invitations.invite(organiser, cast.DELEGATE, name, offering.owner, token)
        invitations.accept(delegate, token, password_hash)
        own = db.session.get_one(Staff, self.council.staff_id)
        for member, roles, capacity, position in (
            (delegate, (Role.COUNCIL, Role.OWNER), Capacity.CHAIR, "Phó Tổng Giám đốc"),
            (own, (Role.COUNCIL,), Capacity.ORGANISER, "Trưởng phòng Đấu giá"),
        ):
            place = Appointment(member.id, roles, capacity, position)
            appointments.appoint(organiser, offering, member, place)
        appointments.ask_for_two_people(organiser, offering, wanted=True)
        self.publishers = [self.council, Actor.of(delegate)]

    def bring_slips_in(self) -> None:
        """Have the first agent sign off and remit. The second is late with both."""
        super().bring_slips_in()
        agent, its_staff = cast.the_agent(), cast.playing("agent")
        sign_off(its_staff, self.offering, agent, f"Đỗ Văn Ví Dụ {cast.INVENTED}, Giám đốc")
        deposits = books_of(self.offering).of_desk(agent.id).to_remit.deposits
        transfers.declare_remittance(its_staff, self.offering, agent.id, deposits, "UNC 0001")

    def open(self) -> None:
        members = attendance_of(self.offering, Role.COUNCIL)
        opening.open_session(self.council, self.offering, members, witnesses_of(self.offering))


def _second_agent(password_hash: str) -> Agent:
    name = f"Công ty Chứng khoán Thử Nghiệm {cast.INVENTED}"
    agent = save_agent(
        OPERATOR,
        None,
        name=name,
        code="902",
        branches="Hội sở: 4 Đường Ví Dụ, Đà Nẵng",
        bank_name=cast.BANK,
        bank_account="9999000003",
        account_holder=name,
    )
    person = f"Mai Thị Ví Dụ {cast.INVENTED}"
    staff.add_staff(OPERATOR, cast.SECOND_AGENT, person, AGENT_ROLES, agent.id, password_hash)
    return agent
