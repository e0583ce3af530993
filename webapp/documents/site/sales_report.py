"""The report across sales, as one sheet."""

from collections.abc import Iterator, Sequence
from datetime import date

from webapp.documents.spreadsheets import Sheet
from webapp.rules.sales_report import SalesReport

_HEADERS = (
    *("Từ ngày", "Đến ngày", "Tổng hợp theo", "Tên", "Số đợt thành công"),
    *("Số đợt không thành công", "Lượt nhà đầu tư", "Giá trị bán được"),
    *("Giá trị theo giá khởi điểm", "Phí chưa có thuế", "Chênh lệch so với giá khởi điểm"),
)


def report_sheet(report: SalesReport, first_day: date, last_day: date) -> Sheet:
    def rows() -> Iterator[Sequence[object]]:
        groups = {
            "Cả kỳ": {"Tổng cộng": report.total},
            "Tháng": {f"Tháng {month:%m/%Y}": each for month, each in report.by_month.items()},
            "Bên bán": report.by_seller,
            "Nơi đăng ký": report.by_agent,
        }
        for group, named in groups.items():
            for name, turnover in named.items():
                yield first_day, last_day, group, name, *turnover, turnover.premium

    return Sheet("Báo cáo các đợt chào bán", _HEADERS, rows())
