"""The decision that amends a regulation, and says what has changed in it."""

from collections.abc import Iterator, Sequence
from difflib import SequenceMatcher
from typing import NamedTuple

from webapp.documents.layout import outline
from webapp.documents.layout.type import Face
from webapp.documents.offering.regulation.papers import cited, subject_of
from webapp.documents.stationery import Stationery
from webapp.rules.clauses import unnumbered
from webapp.store.issued_papers import IssuedPaper


class _Text(NamedTuple):
    heading: str
    lines: list[str]

    @property
    def title(self) -> str:
        return outline.split_lead(self.heading)[1]

    @property
    def named(self) -> str:
        return f"{outline.split_lead(self.heading)[0].rstrip('. ')} ({self.title})"


class Change(NamedTuple):
    what: str
    was: Sequence[str] = ()
    now: Sequence[str] = ()


def _articles_in(paper: outline.Outline) -> dict[str, _Text]:
    found, current = {}, None
    for block in paper.blocks:
        if isinstance(block, outline.Article):
            current = found[block.key] = _Text(block.text, [])
        elif isinstance(block, outline.Paragraph) and current:
            current.lines.append(block.text)
        else:
            current = None
    return found


def _forms_in(paper: outline.Outline) -> list[bytes]:
    sheets = (block for block in paper.blocks if isinstance(block, outline.Sheet))
    return [outline.write_outline(outline.Outline("", "", "", "", None, [it])) for it in sheets]


def changes_between(before: outline.Outline, after: outline.Outline) -> list[Change]:
    """List what differs between two texts of a regulation, apart from their numbering."""
    old, new = _articles_in(before), _articles_in(after)
    found = [Change(f"Bãi bỏ {text.named}.") for key, text in old.items() if key not in new]
    for key, text in new.items():
        if key in old:
            found += _within(old[key], text)
        else:
            found.append(Change(f"Bổ sung {text.named} như sau:", now=text.lines))
    forms = enumerate(zip(_forms_in(before), _forms_in(after), strict=False), 1)
    if numbers := [f"{number:02}" for number, (was, now) in forms if was != now]:
        found.append(Change(f"Thay mẫu tại Phụ lục số {', '.join(numbers)} bằng mẫu mới."))
    return found


def _within(old: _Text, new: _Text) -> Iterator[Change]:
    if old.title != new.title:
        yield Change(f"Đổi tên {old.named} thành “{new.title}”.")
    was, now = list[str](), list[str]()
    before, after = ([*map(unnumbered, text.lines)] for text in (old, new))
    for how, start, end, new_start, new_end in SequenceMatcher(None, before, after).get_opcodes():
        if how != "equal":
            was += old.lines[start:end]
            now += new.lines[new_start:new_end]
    if was or now:
        yield Change(f"Sửa đổi {new.named}:", was, now)


def amendment(
    original: IssuedPaper, changes: Sequence[Change], issued: IssuedPaper
) -> outline.Outline:
    paper = Stationery(original.offering, "Quyết định sửa đổi Quy chế {}").describing()
    paper.numbered_head(issued, issued.issued_at)
    paper.begin_decision(f"Về việc sửa đổi Quy chế {subject_of(paper)}", cited(original))
    paper.paragraph(f"Điều 1. Sửa đổi Quy chế ban hành kèm theo {cited(original)} như sau:")
    for number, (what, was, now) in enumerate(changes, 1):
        paper.paragraph(f"{number}. {what}", Face.BOLD)
        for label, lines in (("Nội dung cũ", was), ("Nội dung mới", now)):
            if lines:
                paper.paragraph(f"{label}:", Face.ITALIC)
                paper.paragraph("“" + "\n".join(lines) + "”")
    paper.signed_by_organiser(
        "Điều 2. Các nội dung khác được giữ nguyên; số thứ tự điều, khoản theo văn bản hợp nhất "
        "công bố cùng Quyết định này. Quyết định có hiệu lực kể từ ngày ký./.",
        to=("Các nhà đầu tư", original.offering.owner),
    )
    return paper.outline(issued.serial)
