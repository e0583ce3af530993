"""Each buyer's confirmation of the shares that they have paid for."""

from collections.abc import Collection
from functools import partial

from sqlalchemy.orm import joinedload

from webapp.documents import wording
from webapp.documents.batches import Batch
from webapp.documents.stationery import Stationery
from webapp.documents.streams import of_agent, with_code_in
from webapp.messages import Message, Refused
from webapp.store.issued_papers import PaperKind, latest_paper
from webapp.store.offerings import Offering
from webapp.store.registrations import Registration
from webapp.store.results import FinalAccount
from webapp.vietnamese.words import write_words

_TITLE = "Giấy xác nhận sở hữu cổ phần"


def confirmations(
    offering: Offering, agent_id: int | None, codes: Collection[int]
) -> Batch[FinalAccount, Stationery]:
    """Draw a confirmation for each buyer in a range who owes nothing on their shares."""
    if offering.review_since:
        raise Refused("The council is reviewing the result. This waits until it has finished.")
    query = (
        FinalAccount.of(offering)
        .join(Registration)
        .where(FinalAccount.shares > 0, Registration.owed.is_(None), Registration.waived.is_(None))
        .where(of_agent(agent_id), with_code_in(codes))
        .order_by(Registration.code)
        .options(joinedload(FinalAccount.registration).joinedload(Registration.party))
    )
    minutes = latest_paper(offering, PaperKind.MINUTES)
    draw = partial(_confirmation, f" số {minutes.number}" if minutes else "")
    if_none = Message("Nobody in this range has paid in full for shares.")
    return Batch(query, partial(Stationery, offering, _TITLE), draw, if_none)


def _confirmation(minutes: str, paper: Stationery, account: FinalAccount) -> None:
    offering, party = paper.offering, account.registration.party
    paper.letterhead(offering.now())
    paper.own_title()
    paper.state_version(is_current=True)
    paper.paragraph(
        f"Căn cứ Biên bản xác định kết quả{minutes} và kết quả thanh toán, "
        f"{paper.site.organiser} xác nhận nhà đầu tư:"
    )
    paper.identity(party)
    paper.fields((wording.INVESTOR_CODE, str(account.registration.code)))
    if party.securities_account:
        paper.fields(("Tài khoản lưu ký", party.securities_account))
    paper.paragraph(f"đã mua và thanh toán đủ {paper.whose_goods} như sau:")
    if ticker := offering.profile.ticker:
        paper.fields(("Mã chứng khoán", ticker))
    paper.fields(("Số lượng", paper.shares(account.shares)))
    paper.fields(("Bằng chữ", f"{write_words(account.shares)} {paper.goods}".capitalize()))
    paper.money("Số tiền đã thanh toán", account.amount)
    paper.signed_by_organiser(
        "Giấy này dùng để làm thủ tục đăng ký quyền sở hữu; không thay cho việc đăng ký đó và "
        "không có giá trị chuyển nhượng./.",
        to=(),
    )
    paper.end_paper()
