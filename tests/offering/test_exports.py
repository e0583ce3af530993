import pytest

from tests.support.papers import csv_rows_of, records_of
from tests.support.sales import record_of, registration_of, rehearse
from webapp.actions.money import refunds
from webapp.actions.permits import Act
from webapp.documents.money.refunds import refund_transfers
from webapp.documents.offering.exports import Export, export
from webapp.documents.site.journal import journal_export
from webapp.documents.spreadsheets import Format
from webapp.imports.layouts import Kind
from webapp.imports.reading import read_file
from webapp.messages import Refused
from webapp.store.queries.site.history import JournalFilter
from webapp.store.slips import live_slip

RULING = "Xử lý theo quy chế."


@pytest.mark.parametrize("format", Format)
def test_registrations_read_back_as_they_are(sqlite_store, format):
    record = record_of((36_000, 1000), (36_000, 2000), (36_000, 300_000))
    record.investors[1] = record.investors[1]._replace(foreign=True)
    sale = rehearse(record)
    usual = sale.who
    sale.who = lambda investor: usual(investor)._replace(name=f"=A{investor.code}+1")
    sale.register()
    document = export(sale.offering, Export.REGISTRATIONS, None, format)
    reading = read_file(Kind.REGISTRATIONS, document.content)
    assert reading.problems == []
    for investor, row in zip(record.investors, reading.rows, strict=True):
        who, read = sale.who(investor)._asdict(), row._asdict()
        assert all(read[name] == who[name] for name in read.keys() & who.keys())
        assert (row.quantity, row.deposit) == (investor.registered, investor.deposit_paid)


def test_prices_and_rulings_are_exported_only_once_published(store):
    sale = rehearse(record_of((41_300, 1000), (31_700, 1000)), "keyed")

    def exported():
        slips = export(sale.offering, Export.SLIPS, None, Format.CSV)
        journal = journal_export(JournalFilter(sale.offering.id), Format.CSV, list(Act))
        return {cell for each in (slips, journal) for row in csv_rows_of(each) for cell in row}

    secrets = {"41300", "31700", RULING}
    assert f'="{live_slip(registration_of(sale, 1)).serial}"' in exported()
    assert not secrets & exported()
    with pytest.raises(Refused):
        export(sale.offering, Export.RESULTS, None, Format.CSV)
    sale.publish()
    assert secrets <= exported()


def test_results_and_shareholders_for_everybody_or_one_agent(store):
    record = record_of((37_000, 100), (36_000, 100), (38_000, 100))
    record.investors[0] = record.investors[0]._replace(paid=3_350_000)
    sale = rehearse(record, "published", with_agent=True)

    def exported(which, agent_id, *headers):
        rows = records_of(export(sale.offering, which, agent_id, Format.XLSX))
        return [tuple(row[header] for header in ("Mã số nhà đầu tư", *headers)) for row in rows]

    bids = exported(Export.RESULTS, None, "Giá đặt mua (lệnh 1)", "Tiền còn phải nộp")
    assert bids == [("3", 38_000, 3_450_000), ("1", 37_000, 3_350_000), ("2", 36_000, 3_250_000)]
    sale.settle()
    kept = exported(Export.RESULTS, None, "Số cổ phần được mua", "Tiền còn phải nộp")
    assert kept == [("3", 0, 0), ("1", 100, 0), ("2", 0, 0)]
    holders = exported(Export.SHAREHOLDERS, None, "Số CMND/CCCD/ĐKKD", "Số cổ phần sở hữu")
    assert holders == [("1", "000000000001", 100)]
    for which in (Export.REGISTRATIONS, Export.SLIPS, Export.RESULTS):
        assert exported(which, sale.agent_id) == [("3",)]
    assert exported(Export.SHAREHOLDERS, sale.agent_id) == []


def test_the_bank_gets_plain_memos_and_bank_codes(sqlite_store):
    bids = [(37_000, 100), (36_000, 100), (36_000, 100)]
    sale = rehearse(record_of(*bids, shares_offered=100, foreign_cap=0), "published")
    batch = refunds.make_batch(sale.cashier, sale.offering)
    document, registration = refund_transfers(batch, Format.XLSX), registration_of(sale, 3)
    _, transfer = records_of(document)
    assert "Mã ngân hàng (BIN)" in transfer
    assert document.name.startswith("dien-tap-")
    assert (transfer["Số tài khoản"], transfer["Số tiền"]) == ("0000000003", 350_000)
    assert registration.reference in transfer["Nội dung"]
    assert (transfer["Nội dung"] + transfer["Tên không dấu"]).isascii()
