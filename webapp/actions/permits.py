"""Every act, who may do it, and at which stages. Nothing else decides this.

Each act also has an entry in `remedies`.
"""

from collections.abc import Set
from typing import Self

from webapp.messages import N_, Labelled, Message
from webapp.rules.roles import SIGNED_IN, Role
from webapp.rules.stages import Stage
from webapp.store.offerings import Offering

ADMINISTRATOR, ORGANISER = {Role.ADMINISTRATOR}, {Role.ORGANISER}
VETTING, DESK, CASHIER = {Role.VETTING}, {Role.DESK}, {Role.CASHIER}
CLERK, COUNCIL = {Role.CLERK}, {Role.COUNCIL}
INVESTOR, STAFF = {Role.INVESTOR}, set(SIGNED_IN)
SECONDS = ADMINISTRATOR | ORGANISER | CASHIER | COUNCIL

DRAFT, ANNOUNCED, SLIPS_IN = {Stage.DRAFT}, {Stage.ANNOUNCED}, {Stage.SLIPS_IN}
BEFORE = ANNOUNCED | SLIPS_IN  # paper received in time may be typed in after its deadline
SESSION, PAYING, CLOSED = {Stage.SESSION}, {Stage.RESULT, Stage.PAYMENT}, {Stage.CLOSED}
TIED, REBID, DRAW = {Stage.TIED}, {Stage.REBID}, {Stage.DRAW}
SITTING = SESSION | REBID
PUBLISHED = TIED | DRAW | PAYING | CLOSED  # and no slip is being opened
ENDED = {Stage.CLOSED, Stage.CALLED_OFF}
NO_STAGE = set[Stage]()  # only in a review
PUBLIC, ANY = set(Stage) - DRAFT, set(Stage)


class Act(Labelled):
    roles: Set[Role]
    stages: Set[Stage]

    def __new__(cls, value: str, label: str, roles: Set[Role], stages: Set[Stage]) -> Self:
        act = str.__new__(cls, value)
        act._value_ = value
        act.label, act.roles, act.stages = label, roles, stages
        return act

    # The site
    SET_UP = "set_up", N_("Set up the site"), ADMINISTRATOR, ANY
    EDIT_SITE = "edit_site", N_("Edit the site's settings"), ADMINISTRATOR, ANY
    EDIT_STAFF = "edit_staff", N_("Add or edit staff"), ADMINISTRATOR, ANY
    RESET_ACCESS = "reset_access", N_("Reset a sign-in"), ADMINISTRATOR, ANY
    EDIT_AGENT = "edit_agent", N_("Add or edit an agent"), ADMINISTRATOR, ANY
    EDIT_CALENDAR = "edit_calendar", N_("Edit the calendar"), ADMINISTRATOR | ORGANISER, ANY
    FETCH_BACKUP = "fetch_backup", N_("Download a backup"), ADMINISTRATOR, ANY
    RESET_TIME = "reset_time", N_("Set the site's time back"), ADMINISTRATOR, ANY
    CLEAR_MAIL = "clear_mail", N_("Resend or discard failed mail"), ADMINISTRATOR, ANY
    DROP_STAGED = "drop_staged", N_("Clear up after an unfinished import"), ADMINISTRATOR, ANY
    FREEZE = "freeze", N_("Freeze a long paper"), ADMINISTRATOR, ANY
    SIGN_IN = "sign_in", N_("Sign in"), STAFF, ANY
    SECURE_ACCOUNT = "secure_account", N_("Change one's password or second factor"), STAFF, ANY

    # The offering
    CREATE = "create", N_("Create an offering"), ORGANISER, ANY
    EDIT = "edit", N_("Edit an offering"), ORGANISER, DRAFT | BEFORE
    POSTPONE = "postpone", N_("Change the timetable"), ORGANISER, ANY - ENDED
    ANNOUNCE = "announce", N_("Announce the offering"), ORGANISER, DRAFT
    CALL_FOR_AGENTS = "call_for_agents", N_("Issue the call for agents"), ORGANISER, DRAFT
    CALL_OFF = "call_off", N_("Call off the offering"), ORGANISER, DRAFT | BEFORE
    POST_NOTICE = "post_notice", N_("Post a notice"), ORGANISER, PUBLIC
    ADD_DOCUMENT = "add_document", N_("Add a disclosure document"), ORGANISER, DRAFT | BEFORE
    DROP_DOCUMENT = "drop_document", N_("Remove a disclosure document"), ORGANISER, DRAFT | BEFORE
    PUBLISH_TOTALS = "publish_totals", N_("Publish registration totals"), ORGANISER, SLIPS_IN
    MOVE_CLOCK = "move_clock", N_("Move a rehearsal's clock"), ORGANISER, ANY
    RENEW_SCREEN = "renew_screen", N_("Replace the room link"), ORGANISER | COUNCIL, ANY

    APPOINT = "appoint", N_("Change a sale's appointments"), ORGANISER, ANY
    RECORD_CONTRACT = "record_contract", N_("Record an agent's contract"), ORGANISER, ANY
    INVITE_OUTSIDER = "invite_outsider", N_("Invite somebody of another firm"), ORGANISER, ANY

    # Who may take part
    INVITE = "invite", N_("Edit the list of earlier participants"), ORGANISER, DRAFT | ANNOUNCED
    SUBMIT_DOSSIER = "submit_dossier", N_("Submit a dossier"), INVESTOR | VETTING, ANNOUNCED
    SUPPLEMENT = "supplement", N_("Add to a dossier"), INVESTOR | VETTING, ANNOUNCED
    VET = "vet", N_("Decide on a dossier"), VETTING, BEFORE
    CHECK_DOSSIER = "check_dossier", N_("Check a dossier's papers"), VETTING, BEFORE
    RECONSIDER = "reconsider", N_("Reconsider the decision"), VETTING, BEFORE
    PUBLISH_APPROVED = "publish_approved", N_("Publish the approved list"), VETTING, BEFORE
    RENEW_DOSSIER_KEY = "renew_dossier_key", N_("Replace a dossier's key"), VETTING, PUBLIC

    # Registration
    APPLY = "apply", N_("Apply to register"), INVESTOR | DESK, BEFORE
    ACCEPT = "accept", N_("Accept an application"), DESK, BEFORE
    REJECT = "reject", N_("Reject an application"), DESK, BEFORE
    IMPORT = "import", N_("Import a registration list"), DESK, BEFORE
    STAGE_IMPORT = "stage_import", N_("Prepare an import"), DESK | ORGANISER, ANY
    REQUEST = "request", N_("Make a request"), INVESTOR | DESK, BEFORE
    GRANT = "grant", N_("Grant the request"), DESK, BEFORE
    DENY = "deny", N_("Deny the request"), DESK, BEFORE
    WITHDRAW_REQUEST = (
        "withdraw_request",
        N_("Withdraw the request"),
        INVESTOR | DESK | CASHIER,
        PUBLIC,
    )
    UNDO_ACCEPTANCE = "undo_acceptance", N_("Take back the acceptance"), DESK, BEFORE
    REINSTATE = "reinstate", N_("Reinstate the registration"), DESK, BEFORE
    RELATE = "relate", N_("Link related registrations"), DESK, BEFORE | SESSION
    MERGE = "merge", N_("Merge two applications"), DESK, BEFORE
    RENEW_KEY = "renew_key", N_("Replace an investor's key"), DESK, PUBLIC
    ISSUE_KEYS = "issue_keys", N_("Issue key sheets"), DESK, PUBLIC
    DISQUALIFY = "disqualify", N_("Disqualify an investor"), COUNCIL, BEFORE | SESSION
    READMIT = "readmit", N_("Readmit the investor"), COUNCIL, BEFORE | SESSION

    SIGN_OFF = (
        "sign_off",
        N_("Sign off an agent's list"),
        DESK | CASHIER,
        PUBLIC - ANNOUNCED - ENDED,
    )

    # Slips and boxes
    ISSUE_SLIP = "issue_slip", N_("Issue slips"), DESK, BEFORE
    SIGN_FOR = "sign_for", N_("Sign for an envelope"), DESK, BEFORE | TIED
    UNDO_SIGNING = "undo_signing", N_("Withdraw a mistaken envelope record"), DESK, BEFORE | TIED
    SEAL_BOX = "seal_box", N_("Seal a ballot box"), DESK, BEFORE | SESSION
    UNSEAL_BOX = "unseal_box", N_("Unseal a ballot box"), DESK, BEFORE | SESSION
    UNDO_RECEIPT = "undo_receipt", N_("Take back a box's receipt"), ORGANISER | COUNCIL, BEFORE
    RECEIVE_BOX = "receive_box", N_("Receive a ballot box"), ORGANISER | COUNCIL, BEFORE | SESSION
    FIND_ENVELOPE = (
        "find_envelope",
        N_("Record a missing envelope as found"),
        ORGANISER | COUNCIL,
        BEFORE,
    )

    # Bids sealed online
    SET_UP_BOX = "set_up_box", N_("Choose the key holders"), ORGANISER, DRAFT | BEFORE
    NEW_BOX = "new_box", N_("Start a new box for online bids"), ORGANISER, BEFORE
    MAKE_KEY = "make_key", N_("Make a key"), COUNCIL, DRAFT | BEFORE
    CHECK_KEY = "check_key", N_("Check a key"), COUNCIL, DRAFT | BEFORE
    BID_ONLINE = "bid_online", N_("Send or withdraw a sealed bid"), INVESTOR, BEFORE
    RESET_BID_PASSWORD = "reset_bid_password", N_("Reset the password for bids"), DESK, BEFORE
    CLOSE_BOX = "close_box", N_("Close the box of online bids"), COUNCIL, SLIPS_IN
    ENTER_KEY = "enter_key", N_("Hand in a key"), COUNCIL, SLIPS_IN
    OPEN_FROM_RECEIPT = "open_from_receipt", N_("Open a bid from its receipt"), COUNCIL, SESSION
    # The session
    OPEN = "open", N_("Open the session"), COUNCIL, SLIPS_IN
    NOT_HELD = "not_held", N_("Declare the session not held"), COUNCIL, SLIPS_IN
    PAUSE = "pause", N_("Pause the session"), COUNCIL, SITTING
    RESUME = "resume", N_("Resume the session"), COUNCIL, SITTING
    DIRECT = "direct", N_("Direct the room's screen"), COUNCIL, PUBLIC
    ANCHOR = "anchor", N_("Note which page the room's screen holds"), ADMINISTRATOR, PUBLIC
    KEY = "key", N_("Key a slip"), CLERK, SITTING
    REFER = "refer", N_("Refer a void slip to the council"), CLERK, SITTING
    RULE = "rule", N_("Rule on a slip"), COUNCIL, SITTING
    MINUTE = "minute", N_("Record attendance and remarks"), COUNCIL, SITTING
    OBJECT = "object", N_("Record an objection"), COUNCIL, SITTING | DRAW
    ANSWER = "answer", N_("Answer the objection"), COUNCIL, SITTING | DRAW
    COMPUTE = "compute", N_("Compute the result"), COUNCIL, SESSION
    ENDORSE = "endorse", N_("Confirm a result as the first of two"), COUNCIL, SITTING | DRAW
    PUBLISH = "publish", N_("Publish the result"), COUNCIL, SESSION
    MARK_LETTER = "mark_letter", N_("Mark result letters"), DESK | ORGANISER, PUBLISHED
    UNMARK_LETTER = (
        "unmark_letter",
        N_("Mark the letter as not delivered"),
        DESK | ORGANISER,
        PUBLISHED,
    )
    SHARE_RECORD = "share_record", N_("Choose who may download the record"), ORGANISER, ANY

    # A tie
    CALL_REBID = "call_rebid", N_("Call the second bidding"), ORGANISER | COUNCIL, TIED
    REPLACE_SLIP = "replace_slip", N_("Replace a second slip"), DESK, TIED
    OPEN_REBID = "open_rebid", N_("Open the second bids"), COUNCIL, TIED
    PUBLISH_REBID = "publish_rebid", N_("Publish the result of the second bids"), COUNCIL, REBID
    RECORD_DRAW = "record_draw", N_("Record the draw"), COUNCIL, DRAW
    CORRECT_DRAW = "correct_draw", N_("Correct the record of the draw"), COUNCIL, NO_STAGE

    # Correcting a published result
    OPEN_REVIEW = "open_review", N_("Open a review of the result"), COUNCIL, PUBLISHED
    RESTATE = "restate", N_("Count an investor's money as put right"), COUNCIL, NO_STAGE
    PROPOSE = "propose", N_("Propose a new version or an annulment"), COUNCIL, NO_STAGE
    CONFIRM = "confirm", N_("Confirm a new version or an annulment"), COUNCIL, NO_STAGE
    END_REVIEW = "end_review", N_("End the review with no change"), COUNCIL, NO_STAGE

    # Money
    TAKE_DEPOSIT = "take_deposit", N_("Record a deposit"), DESK | CASHIER, BEFORE
    TAKE_MONEY = "take_money", N_("Record money received"), CASHIER, PUBLIC
    REVERSE = "reverse", N_("Reverse a ledger entry"), CASHIER, PUBLIC
    CORRECT = "correct", N_("Correct a ledger entry"), CASHIER, PUBLIC
    NAME_ACCOUNT = "name_account", N_("Name an account for payments"), ORGANISER, ANY - ENDED
    EDIT_ACCOUNT = "edit_account", N_("Say where an account's books are kept"), ORGANISER, ANY
    REMOVE_ACCOUNT = "remove_account", N_("Remove an unused account"), ORGANISER, ANY
    TAKE_STOCK = (
        "take_stock",
        N_("Bring earlier accounts and bank rows up to date"),
        ADMINISTRATOR,
        ANY,
    )
    UNLOAD = "unload", N_("Unload a bank statement"), CASHIER, ANY
    TYPE_BALANCE = "type_balance", N_("Type a statement's closing balance"), CASHIER, ANY
    ERASE_LINES = "erase_lines", N_("Erase the text of old bank lines"), ADMINISTRATOR, ANY
    ASK_SECOND = "ask_second", N_("Ask for a second person's approval"), SECONDS | DESK, ANY
    APPROVE = "approve", N_("Approve as the second person"), SECONDS, ANY
    DISAPPROVE = "disapprove", N_("Turn down or withdraw a request for approval"), SECONDS, ANY
    UNDO_RETURN = (
        "undo_return",
        N_("Withdraw a refund's mistaken return or cancellation"),
        CASHIER,
        PUBLIC,
    )
    LOAD_STATEMENT = "load_statement", N_("Load a bank statement"), CASHIER, PUBLIC
    MATCH = "match", N_("Explain a bank line"), CASHIER, PUBLIC
    SET_ASIDE = "set_aside", N_("Set a bank line aside"), CASHIER, PUBLIC
    REQUEUE = "requeue", N_("Undo a bank line's explanation"), CASHIER, PUBLIC
    DECLINE = "decline", N_("Record a written refusal to buy"), CASHIER | DESK, PAYING
    UNDO_DECLINE = "undo_decline", N_("Withdraw a mistaken refusal"), CASHIER | DESK, PAYING
    CLOSE = "close", N_("Close payments"), CASHIER, PAYING
    MAKE_BATCH = "make_batch", N_("Make a refund batch"), CASHIER, PUBLIC
    EDIT_TEMPLATE = "edit_template", N_("Set up a bank's template"), CASHIER, ANY
    PAY_BATCH = "pay_batch", N_("Mark a refund batch as paid"), CASHIER, PUBLIC
    UNPAY_BATCH = "unpay_batch", N_("Mark the batch as not paid"), CASHIER, PUBLIC
    CANCEL_REFUND = "cancel_refund", N_("Cancel refunds before payment"), CASHIER, PUBLIC
    RETURN_REFUND = "return_refund", N_("Record a returned refund"), CASHIER, PUBLIC
    CHANGE_ACCOUNT = "change_account", N_("Ask to change a refund account"), CASHIER | DESK, PUBLIC
    GRANT_ACCOUNT = "grant_account", N_("Approve a new refund account"), CASHIER | DESK, PUBLIC
    DENY_ACCOUNT = "deny_account", N_("Deny a new refund account"), CASHIER | DESK, PUBLIC
    WAIVE = "waive", N_("Write off a debt, or hand it to the owner"), CASHIER, ENDED
    SET_FEE = "set_fee", N_("Set the organiser's fee"), ORGANISER, ANY - {Stage.CALLED_OFF}
    TRANSFER = "transfer", N_("Record a transfer to or from the organiser"), CASHIER, PUBLIC
    REMIT = "remit", N_("Declare a remittance"), CASHIER, PUBLIC
    UNDO_REMITTANCE = "undo_remittance", N_("Withdraw a declared remittance"), CASHIER, PUBLIC
    REVERSE_TRANSFER = "reverse_transfer", N_("Reverse the organiser's transfer"), CASHIER, PUBLIC

    RELEASE = "release", N_("Record the release from escrow"), CASHIER | ORGANISER, CLOSED
    UNDO_RELEASE = "undo_release", N_("Withdraw a mistaken release"), CASHIER | ORGANISER, PUBLISHED
    # Afterwards
    MARK_DUTY = "mark_duty", N_("Mark a duty as done"), ORGANISER, PAYING | CLOSED
    UNMARK_DUTY = "unmark_duty", N_("Mark a duty as not done"), ORGANISER, PAYING | CLOSED
    RECORD_CUSTODY = (
        "record_custody",
        N_("Record a custody account"),
        DESK | ORGANISER,
        PAYING | CLOSED,
    )
    FOLLOW_ON = "follow_on", N_("Create the follow-on sale"), ORGANISER, CLOSED
    ERASE = "erase", N_("Erase an offering's personal data"), ADMINISTRATOR, ENDED


# Acts on the whole offering, which agents' staff and outsiders may not do whatever their role.
ORGANISER_ONLY = {
    Act.CLOSE,
    Act.TRANSFER,
    Act.REVERSE_TRANSFER,
    Act.WAIVE,
    Act.RELEASE,
    Act.UNDO_RELEASE,
    Act.APPROVE,
    Act.DISAPPROVE,
}
# What a review allows, and what waits for its end, whatever the stage.
_IN_A_REVIEW = {
    *(
        Act.KEY,
        Act.REFER,
        Act.RULE,
        Act.DISQUALIFY,
        Act.READMIT,
        Act.MINUTE,
        Act.OBJECT,
        Act.ANSWER,
    ),
    *(
        Act.RESTATE,
        Act.PROPOSE,
        Act.CONFIRM,
        Act.END_REVIEW,
        Act.CORRECT_DRAW,
        Act.OPEN_FROM_RECEIPT,
    ),
}
_WAIT_IN_A_REVIEW = {
    Act.MAKE_BATCH,
    Act.PAY_BATCH,
    Act.CLOSE,
    Act.WAIVE,
    Act.FOLLOW_ON,
    Act.RELEASE,
    Act.MARK_LETTER,
    Act.ERASE,
    Act.OPEN_REVIEW,
    *(Act.CALL_REBID, Act.OPEN_REBID, Act.RECORD_DRAW),
}
UNDER_REVIEW = Message("The council is reviewing the result. This waits until it has finished.")
_WAIT_IN_A_PAUSE = {Act.KEY, Act.REFER, Act.COMPUTE, Act.PUBLISH, Act.PUBLISH_REBID, Act.PAUSE}


_OF_SLIPS = {
    Act.ISSUE_SLIP,
    Act.SIGN_FOR,
    Act.SEAL_BOX,
    Act.RECEIVE_BOX,
    Act.KEY,
    Act.RULE,
    Act.PAUSE,
}
IN_ESCROW = Message("The money is in escrow. This waits until its release is recorded.")


def why_not_now(act: Act, offering: Offering) -> Message | None:
    if offering.terms.is_fixed and act in _OF_SLIPS:
        return Message("At a fixed price the registration is the order, and there are no slips.")
    if not offering.has_slips and act in (Act.ISSUE_SLIP, Act.SEAL_BOX, Act.RECEIVE_BOX):
        return Message("In this sale bids are sealed online, and no slip is issued.")
    if offering.is_in_escrow and act in (Act.MAKE_BATCH, Act.PAY_BATCH):
        return IN_ESCROW
    if offering.review_since and act in _IN_A_REVIEW | _WAIT_IN_A_REVIEW:
        return None if act in _IN_A_REVIEW else UNDER_REVIEW
    if offering.paused_at and act in _WAIT_IN_A_PAUSE:
        return Message("The session is paused. This waits until the council resumes it.")
    if (stage := offering.stage) not in act.stages:
        return Message("“%(act)s” is not possible at the stage “%(stage)s”.", act=act, stage=stage)
    return None
