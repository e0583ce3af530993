"""What stands at the top of a paper: the national heading, its issuer, and a letter's address."""

from reportlab.lib.units import mm

from webapp.documents.layout.outline import Address, Head
from webapp.documents.layout.pages import LEADING, MARGIN, MEASURE, TOP, Pages
from webapp.documents.layout.type import CENTRE, LEFT, Face, wrap_runs

_ISSUER_WIDTH = 68 * mm
# What shows through a DL envelope's window when the sheet is folded at the mark.
_WINDOW_TOP, _WINDOW_WIDTH, _WINDOW_HEIGHT, _FOLD = 54 * mm, 75 * mm, 30 * mm, 105 * mm


def draw_head(pages: Pages, head: Head, indent: float = 0) -> None:
    """Draw a head. One without an issuer is `indent` points from the margin."""
    if not pages.takes(head):
        return
    top = max(pages.y, TOP)
    end, indent = (_issuer(pages, head, top), _ISSUER_WIDTH) if head.issuer else (0, indent)
    x, width, size = MARGIN + indent, MEASURE - indent, min(pages.size, 12)
    lines = wrap_runs([(line, Face.BOLD) for line in head.nation], width)
    pages.place(lines, top, size, x, width, CENTRE)
    under, motto = top + 2 * size * LEADING + 2, lines[-1].width * size
    pages.pdf.rule(x + (width - motto) / 2, under, motto)
    foot = pages.squeeze([(head.dateline, Face.ITALIC)], x, under + 7, width, 11 * mm, CENTRE)
    pages.y = max(foot + pages.size / 2, end + pages.size)


def _issuer(pages: Pages, head: Head, top: float) -> float:
    name, width = head.issuer.upper(), _ISSUER_WIDTH - 4 * mm
    height = 11 * mm if len(name) <= 60 else 17 * mm  # a usual name keeps to two lines
    end = pages.squeeze([(name, Face.BOLD)], MARGIN, top, width, height, CENTRE)
    pages.pdf.rule(MARGIN + width / 2 - 12 * mm, end + 2, 24 * mm)
    if not head.number:
        return end
    return pages.squeeze([(head.number, Face.REGULAR)], MARGIN, end + 7, width, 6 * mm, CENTRE)


def draw_address(pages: Pages, address: Address) -> None:
    """Draw the address for a window envelope, and the references out of the window's sight."""
    if not pages.takes(address):
        return
    runs = [("Kính gửi:", Face.ITALIC), (address.name, Face.BOLD)]
    runs += [(line, Face.REGULAR) for line in address.lines]
    pages.squeeze(runs, MARGIN, _WINDOW_TOP, _WINDOW_WIDTH, _WINDOW_HEIGHT, LEFT)
    beside = [(f"{label}: {value}", Face.REGULAR) for label, value in address.references]
    pages.squeeze(beside, 130 * mm, _WINDOW_TOP, 65 * mm, _WINDOW_HEIGHT, LEFT)
    pages.pdf.rule(5 * mm, _FOLD, 4 * mm)
    pages.y = _WINDOW_TOP + _WINDOW_HEIGHT + 6 * mm
