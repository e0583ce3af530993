"""Rows that a list leaves as domestic individuals, although they look like something else."""

from webapp.imports.findings import Reading
from webapp.imports.rows import RegistrationRow
from webapp.imports.table.body import Body
from webapp.imports.table.marks import spell_rows
from webapp.imports.values.investors import sounds_like_organisation
from webapp.messages import Message

_ORIGINS = {
    "yes": Message("They are foreign investors"),
    "no": Message("They are domestic investors"),
}


def settle_origins(body: Body, reading: Reading) -> None:
    rows = [row for row in reading.rows if isinstance(row, RegistrationRow)]
    unsure = set(body.maybe_foreign)
    if doubtful := [row for row in rows if row.row in unsure]:
        first = doubtful[0]
        asked = Message(
            "Some rows are not marked as foreign but look it (no. %(rows)s), such as “%(sample)s”.",
            rows=spell_rows([row.row for row in doubtful]),
            sample=" · ".join(filter(None, [first.name, first.id_number, first.nationality])),
        )
        if reading.ask("origins", asked, first.row, choices=_ORIGINS) == "yes":
            reading.rows = [
                row._replace(foreign=True) if row.row in unsure else row for row in rows
            ]
            reading.places.setdefault("foreign", "")
    if "organisation" not in reading.places and (
        firms := [
            row.row
            for row in rows
            if not row.organisation
            and len(row.id_number) != 12
            and sounds_like_organisation(row.name)
        ]
    ):
        said = Message(
            "No column says who is an organisation, so these rows are read as individuals: "
            "%(rows)s.",
            rows=spell_rows(firms),
        )
        reading.note(said, firms[0])
