"""Printing an issued paper, or a paper for each investor in a range."""

from collections.abc import Callable, Collection, Iterator, Mapping
from functools import partial
from typing import Any

from flask import redirect, request
from flask.typing import ResponseReturnValue

from webapp.actions.issuing import frozen, word_copy
from webapp.documents.batches import Batch, in_files
from webapp.documents.document import Document
from webapp.messages import N_, Message
from webapp.store.issued_papers import IssuedPaper, PaperKind
from webapp.store.offerings import Offering
from webapp.web import jobs
from webapp.web.forms.fields import Whole
from webapp.web.forms.form import Form
from webapp.web.guards.access import actor
from webapp.web.rendering.pages import ticked_codes

ENDING = "<any(pdf, docx):ending>"  # in a route
_A_REAM = 500


class CodesForm(Form):
    button = N_("Make the PDF")
    first = Whole(N_("From investor code"), optional=True)
    last_code = Whole(N_("To investor code"), optional=True)
    per_file = Whole(
        N_("Investors in each file"),
        hint=N_("Several files come in one ZIP. Leave this blank for a single PDF."),
        optional=True,
    )

    def __init__(self) -> None:
        super().__init__(per_file=_A_REAM if request.method == "GET" else None)

    def faults(self) -> Mapping[str, Message]:
        if self.last_code.data is not None and self.last_code.data < (self.first.data or 1):
            return {"last_code": Message("The last code cannot be lower than the first.")}
        return {}

    def codes(self) -> range:
        largest = 2**31 - 2
        return range(
            min(self.first.data or 1, largest), min(self.last_code.data or largest, largest) + 1
        )


def print_batch(
    title: Message,
    intro: Message,
    back: str,
    make: Callable[..., Batch[Any, Any]],
    offering: Offering,
    form: CodesForm | None = None,
    prepare: Callable[[Collection[int]], Mapping[str, object]] = lambda codes: {},
) -> ResponseReturnValue:
    """Ask for a range of investor codes, and print a paper for each of this desk's in the range.

    `make` is given the offering, the desk, the codes, and by name whatever `prepare` returns for
    those codes.
    """
    if codes := ticked_codes():
        return jobs.send(make(offering, actor().agent_id, codes, **prepare(codes)).pdf())
    form = form or CodesForm()
    if form.accepts():
        agent_id, more = actor().agent_id, prepare(form.codes())
        wanted = form.codes(), form.per_file.data

        def files(own: Offering) -> Iterator[Document]:
            return in_files(partial(make, own, agent_id, **more), *wanted)

        return redirect(jobs.start(title, back, files, offering), 303)
    return form.show(title, intro=intro, back=back)


def send_issued(paper: IssuedPaper, back: str, ending: str = "pdf") -> ResponseReturnValue:
    """Send an issued paper's PDF or Word copy. One that lists a large sale is made in a job."""
    make, is_made = (word_copy, paper.word_id) if ending == "docx" else (frozen, paper.sha256)
    if is_made or paper.is_erased or paper.kind not in (PaperKind.MINUTES, PaperKind.HAND_OVER):
        return jobs.send(make(paper))
    return redirect(jobs.start(Message("%(text)s", text=paper.kind), back, make, paper), 303)
