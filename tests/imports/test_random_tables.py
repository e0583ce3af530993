"""A random table in a random layout is read exactly. Once damaged, that or the doubt is named."""

import random
from datetime import date, datetime, time, timedelta

import pytest

from tests.imports.files import as_csv, as_html, as_xlsx
from webapp.imports.layouts import Kind
from webapp.imports.reading import read_file
from webapp.vietnamese.text import fold

SEEDS = range(150)
STATEMENT = {
    "day": ["Ngày giao dịch", "Ngày hạch toán", "Transaction date", "Ngày hiệu lực/Value date"],
    "debit": ["Ghi nợ", "Phát sinh nợ", "Debit", "Số tiền chi tiêu", "Tiền ra"],
    "credit": ["Ghi có", "Phát sinh có", "Có/Credit", "Tăng", "Money in"],
    "balance": ["Số dư", "Balance", "Số dư sau giao dịch"],
    "memo": ["Nội dung", "Diễn giải", "Description"],
    "other": ["Kênh", "Ngân hàng đối ứng"],
}
LIST = {
    "name": ["Họ và tên", "Tên nhà đầu tư", "Investor name"],
    "id": ["Số CCCD", "Số ĐKSH", "ID number"],
    "quantity": ["Số lượng đăng ký", "Khối lượng", "Quantity"],
    "other": ["Môi giới", "Người giới thiệu"],
}
FIGURES = [
    "{}".format,
    "{:,}".format,
    "{:,} VND".format,
    "{:,.2f}".format,
    lambda n: f"{n:,}".replace(",", "."),
]
DAYS = ["{:%d/%m/%Y}", "{:%d-%m-%Y %H:%M:%S}", "{:%d.%m.%y}"]


def laid_out(rng, headers, records, titles=()):
    """Only a few are workbooks, which are slow to open."""
    keys = [key for key in headers if any(key in record for record in records)]
    rng.shuffle(keys)
    case = rng.choice([str, str.upper, fold])
    table = [*titles, [case(rng.choice(headers[key])) for key in keys]]
    table += [[record.get(key, "") for key in keys] for record in records]
    if rng.random() < 0.03:
        return as_xlsx(table)
    return as_html(table) if rng.random() < 0.2 else as_csv(table, rng.choice(",;\t"))


class Bank:
    """A statement, and the truth about it."""

    def __init__(self, seed):
        self.rng = rng = random.Random(seed)
        self.has_balances, self.has_ends, self.has_totals, self.has_period = (
            rng.random() < 0.6 for _ in range(4)
        )
        self.figure, self.spelling = rng.choice(FIGURES), rng.choice(DAYS)
        at = datetime.combine(date(2020, 1, 1) + timedelta(rng.randrange(365)), time(8))
        self.opening = balance = rng.randrange(10**9)
        usual = rng.randrange(1, 10**7)  # many deposits are alike
        self.lines = []
        for number in range(rng.randint(4, 12)):
            at += timedelta(days=rng.choice([0, 0, 1, 3]), minutes=rng.randint(1, 50))
            amount = rng.choice([usual, usual, rng.randrange(1, 10**8), -rng.randrange(1, 10**5)])
            balance += amount
            self.lines.append((at, amount, f"chuyen khoan {number}", balance))
        self.truth = [(at.date(), amount, memo) for at, amount, memo, _ in self.lines]

    def record(self, at, amount, memo, balance):
        side = "credit" if amount > 0 else "debit"
        record = {
            "day": self.spelling.format(at),
            "credit": "",
            "debit": "",
            "memo": memo,
            "other": "IB",
        }
        return (
            record
            | {side: self.figure(abs(amount))}
            | ({"balance": self.figure(balance)} if self.has_balances else {})
        )

    def read(self, lines):
        records = [self.record(*line) for line in lines[:: self.rng.choice([1, -1])]]
        titles = [["SAO KÊ TÀI KHOẢN"]]
        if self.has_period:
            titles.append(
                [f"Từ ngày {self.lines[0][0]:%d/%m/%Y}", f"đến ngày {self.lines[-1][0]:%d/%m/%Y}"]
            )
        if self.has_ends:
            titles += [
                ["Số dư đầu kỳ", self.figure(self.opening)],
                ["Số dư cuối kỳ", self.figure(self.lines[-1][3])],
            ]
        if self.has_totals:
            sums = [sum(max(sign * line[1], 0) for line in self.lines) for sign in (1, -1)]
            records.append(
                {"memo": "Tổng cộng", "credit": self.figure(sums[0]), "debit": self.figure(sums[1])}
            )
        self.reading = read_file(Kind.STATEMENT, laid_out(self.rng, STATEMENT, records, titles))
        found = [(line.date, line.amount, line.memo) for line in self.reading.statement.lines]
        return sorted(found) == sorted(self.truth)

    def warns(self, words):
        return any(words in str(notice.message) for notice in self.reading.notices)


def test_a_whole_statement_is_read_exactly_and_proved_if_it_can_be():
    for seed in SEEDS:
        bank = Bank(seed)
        assert (bank.read(bank.lines), bank.reading.problems) == (True, []), seed
        is_proved = "the balances agree" in str(bank.reading.proof)
        assert is_proved == (bank.has_balances or bank.has_ends), seed


def test_a_dropped_line_is_caught_wherever_a_balance_or_total_could_show_it():
    for seed in SEEDS:
        bank = Bank(seed)
        dropped = bank.rng.randrange(len(bank.lines))
        bank.read(bank.lines[:dropped] + bank.lines[dropped + 1 :])
        is_inside = 0 < dropped < len(bank.lines) - 1
        if bank.has_ends or bank.has_totals or (bank.has_balances and is_inside):
            assert bank.reading.problems, seed
        else:
            assert bank.warns("would not show"), seed


@pytest.mark.parametrize("how_many", ["one", "all"])
def test_swapped_sides_are_put_right_or_named(how_many):
    for seed in SEEDS:
        bank = Bank(seed)
        one = bank.rng.choice(bank.lines)
        lines = [
            (line[0], -line[1], *line[2:]) if how_many == "all" or line is one else line
            for line in bank.lines
        ]
        assert bank.read(lines) or bank.reading.problems or bank.warns("would not show"), seed


@pytest.mark.parametrize("how_many", ["one", "all"])
def test_swapped_days_and_months_are_put_right_or_named(how_many):
    for seed in SEEDS:
        bank = Bank(seed)
        one = bank.rng.choice(bank.lines)
        lines = [
            (
                at.replace(day=at.month, month=at.day)
                if at.day <= 12 and (how_many == "all" or at == one[0])
                else at,
                *rest,
            )
            for at, *rest in bank.lines
        ]
        assert bank.read(lines) or bank.reading.problems or bank.warns("day first"), seed


def test_a_list_is_read_exactly_and_its_total_catches_a_dropped_row():
    sections = {
        "Cá nhân trong nước": (False, False),
        "Tổ chức nước ngoài": (True, True),
        "Foreign individuals": (False, True),
    }
    for seed in SEEDS:
        rng = random.Random(seed)
        figure, records, truth = rng.choice(FIGURES[:2]), [], []
        for heading in rng.sample(sorted(sections), rng.randint(1, 3)):
            records.append({rng.choice(["name", "id", "other"]): heading})
            for _ in range(rng.randint(1, 5)):
                name, number, lots = (
                    rng.choice(["Lê Công", "Tống Trang", "Đỗ Huy"]),
                    f"0{rng.randrange(10**10, 10**11)}",
                    rng.randrange(1, 10**6),
                )
                records.append({"name": name, "id": number, "quantity": figure(lots), "other": "A"})
                truth.append((name, number, lots, *sections[heading]))
        total = {"name": "Tổng cộng", "quantity": figure(sum(each[2] for each in truth))}
        reading = read_file(Kind.REGISTRATIONS, laid_out(rng, LIST, [*records, total]))
        found = [(r.name, r.id_number, r.quantity, r.organisation, r.foreign) for r in reading.rows]
        assert (found, reading.problems) == (truth, []), seed
        records.remove(rng.choice([each for each in records if "quantity" in each]))
        assert read_file(Kind.REGISTRATIONS, laid_out(rng, LIST, [*records, total])).problems, seed
