"""The files that are made from a paper's outline."""

from webapp.documents.document import PDF, WORD, Document
from webapp.documents.layout.outline import Outline
from webapp.documents.layout.redrawing import pdf_of


def as_pdf(paper: Outline) -> Document:
    return Document(f"{paper.name}.pdf", PDF, pdf_of(paper))


def as_word(paper: Outline) -> Document:
    from webapp.documents.layout.word import word_of  # few processes need its library

    return Document(f"{paper.name}.docx", WORD, word_of(paper))


def as_file(paper: Outline, ending: str) -> Document:
    return as_word(paper) if ending == "docx" else as_pdf(paper)
