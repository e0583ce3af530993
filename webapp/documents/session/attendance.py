"""Who was at a sitting, and who signs its minutes."""

from webapp.documents import wording
from webapp.documents.stationery import Stationery
from webapp.rules.terms import Method
from webapp.store.offerings import Offering, Witnesses
from webapp.store.sittings import Sitting

_NOBODY = "không có đại diện tham dự"


def _members(sitting: Sitting | Offering) -> list[str]:
    return [*filter(None, sitting.attendees.splitlines())]


def name_the_parties(paper: Stationery, sitting: Sitting | Offering, *, with_bidders: bool) -> None:
    others = sitting.witnesses or Witnesses()
    if sitting.witnesses is None:  # then `attendees` lists every party
        parties = _members(sitting)
    else:
        parties = [
            f"{paper.council}: {'; '.join(_members(sitting))}.",
            f"Đại diện tổ chức {paper.noun}: {others.for_organiser or _NOBODY}.",
            f"{paper.word('Đại diện chủ sở hữu vốn')}: {others.for_owner or _NOBODY}.",
            f"Đại diện doanh nghiệp: {others.for_company or _NOBODY}.",
        ]
    if with_bidders:
        parties.append(f"Các tổ chức, cá nhân tham gia {paper.noun} (danh sách tại mục V).")
    for number, party in enumerate(parties, 1):
        paper.paragraph(f"{number}. {party}")


def sign(paper: Stationery, sitting: Sitting | Offering, closing: str) -> None:
    others = sitting.witnesses or Witnesses()
    members = list(map(wording.name_in, _members(sitting))) if sitting.witnesses else []
    seller = (
        "\ntổ chức phát hành" if paper.offering.issuer_sells else " chủ sở hữu\nvốn chuyển nhượng"
    )
    signers = {
        Method.PUBLIC: {
            "Đại diện\ndoanh nghiệp": others.for_company
            or others.for_owner * paper.offering.issuer_sells,
            "Đại diện\nBan tổ chức": others.for_organiser,
        },
        Method.LOT: {
            f"Đại diện{seller}": others.for_owner,
            "Đại diện tổ chức\nchào bán cạnh tranh": others.for_organiser,
            "Đại diện Hội đồng\nchào bán cạnh tranh": "".join(members[:1]),
        },
        Method.NEGOTIATED: {
            "Đại diện nhà đầu tư có mặt\nhoặc người chứng kiến": others.of_seals,
            "Các thành viên\nHội đồng bán thỏa thuận": "; ".join(members),
        },
    }[paper.terms.method]
    rest = {
        f"Các thành viên\n{paper.council}": "; ".join(
            each for each in members if each not in signers.values()
        ),
        f"Đại diện\ntổ chức {paper.noun}": others.for_organiser,
        f"Đại diện{seller}": others.for_owner,
        "Người chứng kiến\nkiểm tra niêm phong": others.of_seals,
    }
    # Add signatures for attendees who have no place on the regulation's form.
    rest = {who: name for who, name in rest.items() if name and name not in signers.values()}
    paper.signatures(
        *((who, wording.SIGN) for who in signers),
        after=closing,
        room=14 if paper.terms.method is Method.NEGOTIATED else 7,
        names=list(map(wording.name_in, signers.values())),
        is_followed=bool(rest),
    )
    if rest:
        paper.signatures(
            *((who, wording.SIGN) for who in rest), names=list(map(wording.name_in, rest.values()))
        )
