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
    # Somebody of another firm, who has no role but what a sale's appointment gives.
    OUTSIDER = "outsider", N_("Of another firm")
    OWNER = "owner", N_("The owner's delegate")  # only an appointment gives this


SIGNED_IN = tuple(role for role in Role if role is not Role.INVESTOR)
# The roles that an administrator gives, which hold in every sale that appoints nobody else.
STAFF_ROLES = tuple(role for role in SIGNED_IN if role not in (Role.OUTSIDER, Role.OWNER))
AGENT_ROLES = (Role.DESK, Role.CASHIER)
