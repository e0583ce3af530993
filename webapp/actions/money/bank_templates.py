"""Setting up a bank's own template, in which refund batches are then written."""

from collections.abc import Sequence

from webapp.actions.acts import Actor, perform
from webapp.actions.permits import Act
from webapp.documents.money.refunds import first_occupied_row
from webapp.documents.workbook import Workbook
from webapp.messages import Refused
from webapp.rules.money.bank_templates import BankEntry, TemplateColumn, lacking
from webapp.store.bank_templates import BankTemplate
from webapp.store.base import db

_ROWS_SEARCHED, _LAST_START = 30, 1000


def add(actor: Actor, name: str, content: bytes, agent_id: int | None = None) -> BankTemplate:
    """Keep a blank template. Its header is taken to be the fullest row near the top of a sheet."""
    book = Workbook(content)
    sheet = next((each for each in book.sheets if _header_of(book, each)), None)
    if sheet is None:
        raise Refused("This workbook has no row of column headers.", field="files")
    with perform(Act.EDIT_TEMPLATE, actor) as deed:
        template = BankTemplate(agent_id=actor.agent_id or agent_id, name=name, content=content)
        header = _header_of(book, sheet)
        place = {"sheet": sheet, "header_row": header, "first_row": header + 1}
        return deed.creates(template.assign(place))


def _header_of(book: Workbook, sheet: str) -> int:
    """Return the number of the likeliest header row, or 0 if no row has enough columns."""
    widths = {at: len(row) for at, row in book.texts[sheet].items() if at <= _ROWS_SEARCHED}
    widest = max(widths, key=widths.__getitem__, default=0)
    return widest if widths.get(widest, 0) > 2 else 0


def place_table(
    actor: Actor, template: BankTemplate, sheet: str, header_row: int, first_row: int
) -> None:
    """Say where the template's table is. Another header has other columns, so they are cleared."""
    with perform(Act.EDIT_TEMPLATE, actor, template):
        if header_row not in Workbook(template.content).texts[sheet]:
            raise Refused("This row of the sheet is empty.", field="header_row")
        if not header_row < first_row <= _LAST_START:
            raise Refused("Enter a row that is just below the header.", field="first_row")
        if (sheet, header_row) != (template.sheet, template.header_row):
            template.columns = ()
        template.sheet, template.header_row, template.first_row = sheet, header_row, first_row
        _check_blank(template)


def set_columns(actor: Actor, template: BankTemplate, columns: Sequence[TemplateColumn]) -> None:
    with perform(Act.EDIT_TEMPLATE, actor, template):
        if missing := lacking(columns):
            raise Refused("Choose a column for each of these: %(what)s.", what=missing)
        template.columns = tuple(columns)
        _check_blank(template)


def _check_blank(template: BankTemplate) -> None:
    if first_occupied_row(template, Workbook(template.content)) == template.first_row:
        raise Refused(
            "Row %(row)s, where the transfers would start, is not empty. Delete any example and "
            "upload the template again, or start at a later row.",
            row=str(template.first_row),
        )


def name_banks(actor: Actor, template: BankTemplate, entries: Sequence[BankEntry]) -> None:
    """Save these entries in the template's table of banks. An empty one is taken out."""
    with perform(Act.EDIT_TEMPLATE, actor, template):
        table = template.table | {(each.key, each.content): each.text for each in entries}
        template.banks = tuple(BankEntry(*key, text) for key, text in table.items() if text)


def remove(actor: Actor, template: BankTemplate) -> None:
    with perform(Act.EDIT_TEMPLATE, actor, template):
        db.session.delete(template)
