"""People and terms of a sale that several firms take part in."""

import sqlalchemy as sa

from webapp.actions import approvals
from webapp.actions.intake import sign_offs
from webapp.actions.money import fees
from webapp.actions.offering import agents, appointments
from webapp.actions.site import invitations
from webapp.actions.site.passwords import hash_password
from webapp.demo import cast
from webapp.rules.appointments import Appointment, Capacity
from webapp.store.base import first
from webapp.store.staff import Staff


def member(username):
    return first(sa.select(Staff).filter_by(username=username))


def outsider(username):
    """An account of another firm, with the demo's password and no appointment yet."""
    name, firm = f"Ông {username.title()} (giả định)", "Công ty Ngoài (giả định)"
    invited = invitations.invite(cast.playing("organiser"), username, name, firm, username)
    invitations.accept(invited, username, hash_password(cast.password()))
    return invited


def approved(request):
    if request:
        approvals.approve(cast.playing("admin"), request)


def appoint(sale, username, *roles, capacity=Capacity.ORGANISER):
    """With no role, the appointment ends."""
    who = member(username) or outsider(username)
    new = Appointment(who.id, roles, capacity, "Giám đốc") if roles else None
    approved(appointments.appoint(sale.organiser, sale.offering, who, new, "Phân công."))


def take_two_people(sale):
    appointments.ask_for_two_people(sale.organiser, sale.offering, "Bổ sung.", wanted=True)
    sale.publishers = [sale.council, cast.playing("council2")]


def ask_for_remittances(sale):
    periods = {duty: sale.offering.periods[duty] for duty in agents.REMITTANCE_TERMS}
    agents.ask_for_remittances(sale.organiser, sale.offering, periods, "Bổ sung.")


def sign_off(sale, signer="Đỗ Văn Ví Dụ (giả định), Giám đốc"):
    return sign_offs.sign_off(cast.playing("agent"), sale.offering, cast.the_agent(), signer)


def charge(sale, tariff):
    approved(fees.set_fee(sale.organiser, sale.offering, tariff, "Theo hợp đồng."))
