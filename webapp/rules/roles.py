"""The roles that staff hold."""

from webapp.messages import N_, Labelled


class Role(Labelled):
    ORGANISER = "organiser", N_("Organiser")
    VETTING = "vetting", N_("Vetting council")
    DESK = "desk", N_("Desk")
    CLERK = "clerk", N_("Clerk")
    COUNCIL = "council", N_("Council")
    CASHIER = "cashier", N_("Cashier")
    AUDITOR = "auditor", N_("Auditor")
    ADMINISTRATOR = "administrator", N_("Administrator")
    INVESTOR = "investor", N_("Investor")  # anyone who is not signed in; no account holds it


STAFF_ROLES = tuple(role for role in Role if role is not Role.INVESTOR)
AGENT_ROLES = (Role.DESK, Role.CASHIER)
