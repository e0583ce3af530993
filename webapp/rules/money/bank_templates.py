"""What the columns of a bank's template for transfers can hold."""

from collections.abc import Iterable
from typing import NamedTuple

from webapp.messages import N_, Labelled


class Content(Labelled):
    NUMBER = "number", N_("The transfer's number: 1, 2, 3…")
    ACCOUNT = "account", N_("The receiving account")
    NAME = "name", N_("The recipient's name")
    PLAIN_NAME = "plain_name", N_("The recipient's name, in capitals without accents")
    BANK_AS_GIVEN = "bank_as_given", N_("The receiving bank, as the investor wrote it")
    BANK_NAME = "bank_name", N_("The receiving bank, by this bank's own name for it")
    BANK_CODE = "bank_code", N_("The receiving bank, by this bank's own code for it")
    AMOUNT = "amount", N_("Amount")
    MEMO = "memo", N_("Transfer memo")
    PAYING_ACCOUNT = "paying_account", N_("The paying account")
    CONSTANT = "constant", N_("The same text in every row")


FROM_THE_TABLE = (Content.BANK_NAME, Content.BANK_CODE)  # the cashier types these for each bank
# A blank template may have these filled in already.
MAY_BE_PRINTED = (Content.NUMBER, Content.PAYING_ACCOUNT, Content.CONSTANT)
_NEEDED = (
    (Content.ACCOUNT,),
    (Content.NAME, Content.PLAIN_NAME),
    (Content.AMOUNT,),
    (Content.MEMO,),  # by which a statement's debits are matched
)


class TemplateColumn(NamedTuple):
    place: int  # 0 is column A
    content: Content
    constant: str = ""


class BankEntry(NamedTuple):
    """What the paying bank calls one receiving bank."""

    key: str  # the receiving bank's BIN or, if it is not a listed one, its folded name
    content: Content
    text: str


def lacking(columns: Iterable[TemplateColumn]) -> list[Content]:
    """List what a transfer needs and no column holds."""
    held = {each.content for each in columns}
    return [either[0] for either in _NEEDED if held.isdisjoint(either)]
