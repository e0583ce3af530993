"""For every act, the act that takes it back, or why there is none."""

from webapp.actions.permits import Act
from webapp.messages import Message

_SECRET = Message("The old secret is gone for good. Another can be set.")
_PUBLIC = Message("The public has relied on it. A later notice can put it right.")
_RECEIVED = Message("It records what was handed in or said. The decision on it can be changed.")
_GONE = Message("What has been sent or erased cannot be fetched back.")
_TIME = Message("Deadlines have been judged by it, and time only runs forward.")
_HARMLESS = Message("It changes nothing in a sale.")
_OPENED = Message("Eligibility is fixed. The session can be paused, and its result reviewed.")
_SPENT = Message("A serial is never used again. The slip can be replaced.")
_CARRIED_OUT = Message("It has been carried out. What it did has its own way back.")
_DECIDED = Message(
    "Two members have decided it. A new version can be reviewed; an annulment is for good."
)

_FINAL = {
    _SECRET: (
        Act.RESET_ACCESS,
        Act.SECURE_ACCOUNT,
        Act.RENEW_SCREEN,
        Act.INVITE_OUTSIDER,
        Act.RENEW_KEY,
        Act.ISSUE_KEYS,
        Act.RENEW_DOSSIER_KEY,
        Act.MAKE_KEY,
        Act.RESET_BID_PASSWORD,
    ),
    _PUBLIC: (
        Act.ANNOUNCE,
        Act.CALL_FOR_AGENTS,
        Act.POSTPONE,
        Act.CALL_OFF,
        Act.POST_NOTICE,
        Act.PUBLISH_TOTALS,
        Act.PUBLISH_APPROVED,
        Act.CALL_REBID,
        Act.NEW_BOX,
        Act.CLOSE_BOX,
    ),
    _RECEIVED: (Act.SUBMIT_DOSSIER, Act.SUPPLEMENT, Act.OBJECT),
    _GONE: (Act.FETCH_BACKUP, Act.CLEAR_MAIL, Act.ERASE, Act.ERASE_LINES),
    _TIME: (Act.RESET_TIME, Act.MOVE_CLOCK),
    _HARMLESS: (
        Act.SET_UP,
        Act.SIGN_IN,
        Act.STAGE_IMPORT,
        Act.DROP_STAGED,
        Act.TAKE_STOCK,
        Act.COMPUTE,
        Act.ENDORSE,
        Act.CHECK_KEY,
        Act.FREEZE,
        Act.DIRECT,
        Act.ANCHOR,
        Act.REMOVE_ACCOUNT,
    ),
    _OPENED: (Act.OPEN, Act.NOT_HELD, Act.OPEN_REBID, Act.ENTER_KEY, Act.OPEN_FROM_RECEIPT),
    _SPENT: (Act.ISSUE_SLIP, Act.REPLACE_SLIP),
    _CARRIED_OUT: (Act.APPROVE,),
    _DECIDED: (Act.CONFIRM,),
}
# Each of these acts is put right by doing it again with the right values.
_DONE_AGAIN = (
    *(Act.EDIT_SITE, Act.EDIT_STAFF, Act.EDIT_AGENT, Act.EDIT_CALENDAR, Act.EDIT, Act.INVITE),
    *(Act.RULE, Act.MINUTE, Act.ANSWER, Act.SHARE_RECORD, Act.RESTATE, Act.PROPOSE),
    *(Act.CORRECT_DRAW, Act.CHECK_DOSSIER, Act.EDIT_TEMPLATE, Act.APPOINT),
    *(Act.RECORD_CONTRACT, Act.SIGN_OFF, Act.SET_FEE, Act.RELATE, Act.SET_UP_BOX, Act.BID_ONLINE),
    *(Act.CORRECT, Act.NAME_ACCOUNT, Act.EDIT_ACCOUNT, Act.TYPE_BALANCE, Act.RECORD_CUSTODY),
)
# In each pair, either act takes the other back.
_PAIRS = (
    (Act.ADD_DOCUMENT, Act.DROP_DOCUMENT),
    (Act.VET, Act.RECONSIDER),
    (Act.RELEASE, Act.UNDO_RELEASE),
    (Act.ACCEPT, Act.UNDO_ACCEPTANCE),
    (Act.REJECT, Act.REINSTATE),
    (Act.REQUEST, Act.WITHDRAW_REQUEST),
    (Act.DISQUALIFY, Act.READMIT),
    (Act.SIGN_FOR, Act.UNDO_SIGNING),
    (Act.SEAL_BOX, Act.UNSEAL_BOX),
    (Act.RECEIVE_BOX, Act.UNDO_RECEIPT),
    (Act.PAUSE, Act.RESUME),
    (Act.MARK_LETTER, Act.UNMARK_LETTER),
    (Act.OPEN_REVIEW, Act.END_REVIEW),
    (Act.TAKE_MONEY, Act.REVERSE),
    (Act.LOAD_STATEMENT, Act.UNLOAD),
    (Act.MATCH, Act.REQUEUE),
    (Act.ASK_SECOND, Act.DISAPPROVE),
    (Act.DECLINE, Act.UNDO_DECLINE),
    (Act.PAY_BATCH, Act.UNPAY_BATCH),
    (Act.RETURN_REFUND, Act.UNDO_RETURN),
    (Act.TRANSFER, Act.REVERSE_TRANSFER),
    (Act.REMIT, Act.UNDO_REMITTANCE),
    (Act.MARK_DUTY, Act.UNMARK_DUTY),
)
_ONE_WAY = {
    Act.CALL_OFF: (Act.CREATE, Act.FOLLOW_ON),
    Act.REJECT: (Act.APPLY,),
    Act.UNDO_ACCEPTANCE: (Act.IMPORT,),  # row by row
    Act.REINSTATE: (Act.GRANT, Act.MERGE),  # a granted amendment is amended again
    Act.REQUEST: (Act.DENY,),  # with the time at which it was first received
    Act.UNDO_RECEIPT: (Act.FIND_ENVELOPE,),
    Act.RULE: (Act.KEY, Act.REFER),
    Act.OPEN_REVIEW: (Act.PUBLISH, Act.PUBLISH_REBID, Act.RECORD_DRAW, Act.CLOSE),
    Act.REVERSE: (Act.TAKE_DEPOSIT, Act.WAIVE),
    Act.REQUEUE: (Act.SET_ASIDE,),
    Act.CANCEL_REFUND: (Act.MAKE_BATCH,),
    Act.UNDO_RETURN: (Act.CANCEL_REFUND,),
    Act.WITHDRAW_REQUEST: (Act.CHANGE_ACCOUNT,),
    Act.CHANGE_ACCOUNT: (Act.GRANT_ACCOUNT, Act.DENY_ACCOUNT),
}

WHY_FINAL: dict[Act, Message] = {act: why for why, acts in _FINAL.items() for act in acts}
REMEDIES: dict[Act, Act] = {
    **{act: act for act in _DONE_AGAIN},
    **dict(_PAIRS),
    **{remedy: act for act, remedy in _PAIRS},
    **{act: remedy for remedy, acts in _ONE_WAY.items() for act in acts},
}


def way_back(act: Act) -> Message:
    if remedy := REMEDIES.get(act):
        return Message("Way back: %(act)s (%(roles)s).", act=remedy, roles=sorted(remedy.roles))
    return Message("Final. %(why)s", why=WHY_FINAL[act])
