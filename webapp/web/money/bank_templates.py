"""A bank's own template: uploading it, saying what its columns take, and naming the banks."""

from functools import partial
from zlib import crc32

from flask import Blueprint, url_for
from flask.typing import ResponseReturnValue

from webapp.actions.fingerprints import Item, items
from webapp.actions.money import bank_templates
from webapp.actions.permits import Act
from webapp.documents.workbook import MOST_MEGABYTES, Workbook
from webapp.imports.sheets import column_letter
from webapp.messages import N_, Message, refuse_if_any, verbatim
from webapp.rules.money.bank_templates import BankEntry, Content, TemplateColumn
from webapp.store.bank_templates import BankTemplate
from webapp.store.money import RefundBatch
from webapp.store.queries.money.bank_templates import all_templates, receiving_banks
from webapp.store.site import all_agents
from webapp.vietnamese.banks import all_banks
from webapp.web.forms.fields import Field, Files, Select, ShortText, Whole
from webapp.web.forms.form import Form, form_of, press
from webapp.web.forms.questions import offer_agents
from webapp.web.guards.access import actor, allow
from webapp.web.rendering.pages import safe_next
from webapp.web.rendering.responses import takes_uploads

bp = Blueprint("bank_templates", __name__)


class TemplateForm(Form):
    button = N_("Read the file")
    name = ShortText(N_("Name of the template"), hint=N_("Such as the paying bank's name."))
    agent_id = Select(N_("Desk"), optional=True)
    files = Files(
        N_("File"),
        hint=N_("The bank's blank xlsx template, with any example rows deleted."),
        megabytes=MOST_MEGABYTES,
        render_kw={"accept": ".xlsx"},
    )


class PlaceForm(Form):
    sheet = Select(N_("Sheet"))
    header_row = Whole(N_("Row of the column headers"))
    first_row = Whole(
        N_("Row of the first transfer"),
        hint=N_("The rows above it stay as they are. An example among them would go to the bank."),
    )


def _listed() -> str:
    return url_for("bank_templates.listed")


@bp.route("/staff/bank-templates", methods=["GET", "POST"])
@allow(Act.EDIT_TEMPLATE)
@takes_uploads(MOST_MEGABYTES)
def listed() -> ResponseReturnValue:
    form = TemplateForm()
    offer_agents(form, all_agents())
    return form.submit(
        lambda: bank_templates.add(
            actor(), form.name.data, form.files.data[0].content, form.given("agent_id")
        ),
        lambda template: url_for("bank_templates.columns", template=template),
    ) or form.show(
        Message("The bank's own templates"),
        template="money/bank_templates/listed.html",
        templates=all_templates(actor().agent_id),
    )


@bp.route("/staff/bank-templates/<row:template>/table", methods=["GET", "POST"])
@allow(Act.EDIT_TEMPLATE)
def place_table(template: BankTemplate) -> ResponseReturnValue:
    form = PlaceForm(obj=template).edits_row(template)
    form.sheet.offer({name: name for name in Workbook(template.content).sheets})
    back = url_for("bank_templates.columns", template=template)
    return form.submit(
        lambda: bank_templates.place_table(actor(), template, **form.values()), back
    ) or form.show(Message("Where the table of “%(name)s” is", name=template.name), back=back)


@bp.route("/staff/bank-templates/<row:template>", methods=["GET", "POST"])
@allow(Act.EDIT_TEMPLATE)
def columns(template: BankTemplate) -> ResponseReturnValue:
    headers = Workbook(template.content).texts[template.sheet][template.header_row]
    stored, fields = {each.place: each for each in template.columns}, dict[str, Field]()
    for place, header in headers.items():
        _, content, constant = stored.get(place, (place, None, ""))
        label = verbatim(f"{column_letter(place)} · {header[:200]}")
        fields[f"c{place}"] = Select(label, optional=True, default=content)
        fields[f"t{place}"] = ShortText(
            Message("Text of column %(name)s", name=column_letter(place)),
            optional=True,
            default=constant,
            render_kw={"data-constant": ""},
        )
    form = form_of(fields)
    form.shows(lambda: items(Item(Message("Sheet"), [template.sheet, template.header_row])))
    for place in headers:
        form[f"c{place}"].offer({None: Message("Leave empty")} | {each: each for each in Content})

    def save() -> None:
        typed = (TemplateColumn(at, form[f"c{at}"].data, form[f"t{at}"].data) for at in headers)
        chosen = [each for each in typed if each.content]
        blank = (it for it in chosen if it.content is Content.CONSTANT and not it.constant)
        refuse_if_any({f"t{each.place}": Field.missing for each in blank})
        bank_templates.set_columns(actor(), template, chosen)

    done = Message("Saved. Each refund batch of this desk can now be downloaded in this template.")
    return form.submit(save, _listed(), done) or form.show(
        Message("Columns of %(name)s", name=template.name),
        template="money/bank_templates/columns.html",
        chosen=template,
        back=_listed(),
    )


@bp.route("/staff/bank-templates/<row:template>/banks", methods=["GET", "POST"])
@allow(Act.EDIT_TEMPLATE)
def banks(template: BankTemplate) -> ResponseReturnValue:
    seen = receiving_banks(RefundBatch.agent_id == template.agent_id)
    keys = filter(None, dict.fromkeys([*seen, *(each.key for each in template.banks)]))
    # A field is named for its bank, so a stale page cannot give its code to another one.
    asked = {
        f"b{crc32(key.encode())}{content.value[-4:]}": (key, content)
        for key in keys
        for content in template.from_the_table
    }
    form = form_of(
        {
            name: _bank_field(key, content, seen.get(key, []), template.table.get((key, content)))
            for name, (key, content) in asked.items()
        }
    ).edits(lambda: {name: template.table.get(place) for name, place in asked.items()})
    back = safe_next(_listed())

    def save() -> None:
        entries = [BankEntry(*place, form[name].data) for name, place in asked.items()]
        bank_templates.name_banks(actor(), template, entries)

    intro = Message(
        "Banks appear here as refund batches need them. Copy each name or code from your bank's "
        "own list: the site never guesses one."
    )
    return form.submit(save, back, Message("Saved.")) or form.show(
        Message("Receiving banks in “%(name)s”", name=template.name), intro=intro, back=back
    )


def _bank_field(key: str, content: Content, given: list[str], stored: str | None) -> ShortText:
    known = next((f"{it.name} ({it.full_name})" for it in all_banks() if it.bin == key), None)
    label = N_("Code of %(bank)s") if content is Content.BANK_CODE else N_("Name of %(bank)s")
    return ShortText(
        Message(label, bank=known or [*given, key][0]),
        hint=Message("Investors wrote: %(names)s", names=given[:5]) if known and given else "",
        optional=True,
        default=stored,
    )


@bp.post("/staff/bank-templates/<row:template>/remove")
@allow(Act.EDIT_TEMPLATE)
def remove(template: BankTemplate) -> ResponseReturnValue:
    return press(partial(bank_templates.remove, actor(), template), _listed(), Message("Saved."))
