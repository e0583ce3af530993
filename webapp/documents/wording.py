"""Values and terms as Vietnamese papers write them, whatever the reader's language."""

from datetime import date, datetime

from flask_babel import force_locale

from webapp.i18n import say
from webapp.rules.terms import Method
from webapp.rules.vocabulary import Vocabulary
from webapp.store.slips import Channel
from webapp.vietnamese.dates import VIETNAM, day_of, write_date
from webapp.vietnamese.numbers import write_number
from webapp.vietnamese.text import fold

NOUNS = {
    Method.PUBLIC: "đấu giá",
    Method.LOT: "chào bán cạnh tranh",
    Method.NEGOTIATED: "chào bán thỏa thuận",
}
COUNCILS = {
    Method.PUBLIC: "Hội đồng đấu giá",
    Method.LOT: "Hội đồng chào bán cạnh tranh",
    Method.NEGOTIATED: "Hội đồng bán thỏa thuận",
}
INVESTOR_NAME = "Tên tổ chức hoặc cá nhân"
INVESTOR_CODE = "Mã số nhà đầu tư"
ID_NUMBER = "Số ĐKKD/CMND/CCCD/Hộ chiếu"
REFERENCE = "Mã hồ sơ"
SIGN = "Ký, ghi họ tên"
SIGN_AND_SEAL = "Ký, ghi họ tên, đóng dấu"
SIGN_AND_ANY_SEAL = "Ký, ghi họ tên, đóng dấu nếu có"
LETTER_CLOSING = "Trân trọng thông báo./."
CHANNELS = {Channel.HAND: "Nộp trực tiếp", Channel.POST: "Gửi qua bưu điện"}


def vietnamese(value: object, vocabulary: Vocabulary | None = None) -> str:
    """Write a value, such as a message, a label or a list of them, in Vietnamese."""
    with force_locale("vi"):
        return say(value, vocabulary)


def dong(amount: int) -> str:
    return f"{write_number(amount)} đồng"


def moment(at: date, *, exact: bool = False) -> str:
    """Write a date or a time, like `14 giờ 30 ngày 02/12/2020`.

    `exact` adds the seconds, which matter only where they can decide lateness.
    """
    if not isinstance(at, datetime):
        return f"ngày {write_date(at)}"
    local = at.astimezone(VIETNAM)
    seconds = f" phút {local:%S} giây" if exact and local.second else ""
    return f"{local:%H} giờ {local:%M}{seconds} ngày {write_date(at)}"


def long_date(at: datetime) -> str:
    day = day_of(at)
    month = f"{day:%m}" if day.month < 3 else day.month  # as official papers write it
    return f"ngày {day:%d} tháng {month} năm {day:%Y}"


def file_name(title: str, ending: str, *, rehearsal: bool = False) -> str:
    """Make a file name from a title: `Giấy ủy quyền` gives `giay-uy-quyen.pdf`."""
    stem = "-".join(fold(f"Diễn tập {title}" if rehearsal else title).split())
    return f"{stem}.{ending}"


def name_in(line: str) -> str:
    """Return the name from a line such as `Nguyễn Văn A, Chủ tịch Hội đồng`."""
    return line.partition(",")[0].strip()
