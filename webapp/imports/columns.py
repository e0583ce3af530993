"""Every column that is read: what it is called, and how its cells are read."""

from collections.abc import Callable
from dataclasses import dataclass

from webapp.imports.sheets import Cell
from webapp.imports.values import cells, dates, identifiers, investors, names
from webapp.messages import N_
from webapp.vietnamese.text import LONGEST_LINE, LONGEST_TEXT


@dataclass(frozen=True)
class Column:
    key: str
    label: str
    header: str  # in the template
    names: str  # the headers that mean it, in plain words; where a file has two, the earlier wins
    read: Callable[[Cell], object] = cells.read_text
    required: bool = False
    is_text: bool = True
    may_be_blank: bool = False  # in a row, although the file must have the column
    in_template: bool = True  # False for what is read if it is there, but nobody needs to type
    is_dispensable: bool = False  # a bad value is left out with a warning, and stops nothing
    longest: int = LONGEST_LINE


# fmt: off
NAME = Column(
    "name", N_("Name"), "Tên nhà đầu tư",
    "ten nha dau tu, ten ndt, ho va ten, ho ten, ho ten nha dau tu, ho va ten nha dau tu, "
    "ten to chuc ca nhan, ten ca nhan to chuc, ho ten ten to chuc, ho va ten ten to chuc, "
    "investor name, name of investor, full name, ten khach hang, ten co dong, nha dau tu, "
    "ho ten ndt, ho va ten ndt, ten kh, ten to chuc, ten don vi, ten doanh nghiep, ten cong ty, "
    "investor, ten, name, first name, given name",
    names.read_name, required=True,
)
ORGANISATION = Column(
    "organisation", N_("Individual or organisation"), "Loại nhà đầu tư",
    "loai nha dau tu, loai ndt, loai hinh nha dau tu, ca nhan to chuc, to chuc ca nhan, "
    "investor type, type of investor, kind of investor, investor kind, individual or organisation, "
    "loai hinh, loai khach hang, doi tuong, phan loai, loai, type, kind",
    investors.read_kind,
)
IS_ORGANISATION = Column(
    "is_organisation", N_("Tick for an organisation"), "Là tổ chức",
    "la to chuc", investors.read_tick, in_template=False,
)
NATIONALITY = Column(
    "nationality", N_("Nationality"), "Quốc tịch",
    "quoc tich, nationality, quoc gia, country",
    investors.read_nationality,
)
FOREIGN = Column(
    "foreign", N_("Domestic or foreign"), "Trong nước/Nước ngoài",
    "trong nuoc nuoc ngoai, trong ngoai nuoc, nuoc ngoai, nha dau tu nuoc ngoai, ndt nuoc ngoai, "
    "tn nn, domestic foreign, domestic or foreign, foreign",
    investors.read_is_foreign, in_template=False,
)
ID_NUMBER = Column(
    "id_number", N_("ID number"), "Số CMND/CCCD/ĐKKD",
    "cccd, can cuoc, can cuoc cong dan, cmnd, cmt, chung minh nhan dan, dksh, dang ky so huu, "
    "giay to, giay to tuy than, dinh danh, dinh danh ca nhan, id number, id no, id card, "
    "national id, citizen id, identity number, dkkd, gpkd, dkdn, giay dkkd, dang ky kinh doanh, "
    "ma so doanh nghiep, msdn, ho chieu, passport, business registration, "
    "ma so thue, mst, id",
    identifiers.read_id_number, required=True,
)
ID_ISSUED_ON = Column(
    "id_issued_on", N_("Date of issue"), "Ngày cấp",
    "ngay cap, cap ngay, ngay cap cmnd, ngay cap cccd, ngay cap cmnd cccd, date of issue, "
    "issue date, issued date, issued on, id issued on",
    dates.read_day, is_text=False, is_dispensable=True,
)
ID_ISSUED_BY = Column(
    "id_issued_by", N_("Place of issue"), "Nơi cấp",
    "noi cap, co quan cap, cap tai, place of issue, issue place, issued by, issued at, "
    "id issued by, issuing authority",
    is_dispensable=True,
)
ADDRESS = Column(
    "address", N_("Address"), "Địa chỉ",
    "dia chi, dia chi lien he, dia chi lien lac, address, contact address, dia chi thuong tru",
    is_dispensable=True,
)
PHONE = Column(
    "phone", N_("Phone"), "Điện thoại",
    "dien thoai, dien thoai lien he, sdt, dt, di dong, phone, telephone, tel, mobile",
    identifiers.read_phone, is_dispensable=True,
)
EMAIL = Column(
    "email", N_("Email"), "Email",
    "email, e mail, thu dien tu, dia chi email, email address",
    identifiers.read_email, is_dispensable=True,
)
BANK_ACCOUNT = Column(
    "bank_account", N_("Bank account"), "Số tài khoản",
    "tai khoan ngan hang, tk ngan hang, tai khoan hoan tien, bank account, tai khoan, tk, stk, "
    "account no, account",
    identifiers.read_account,
)
BANK_NAME = Column(
    "bank_name", N_("Bank"), "Ngân hàng",
    "ngan hang, ten ngan hang, tai ngan hang, mo tai ngan hang, bank name, bank, mo tai",
    is_dispensable=True,
)
SECURITIES_ACCOUNT = Column(
    "securities_account", N_("Securities account"), "Số tài khoản chứng khoán",
    "tai khoan chung khoan, tai khoan giao dich chung khoan, tai khoan luu ky, tk chung khoan, "
    "tk luu ky, tkck, securities account, depository account",
    identifiers.read_reference, is_dispensable=True,
)
TRADING_CODE = Column(
    "trading_code", N_("Trading code"), "Mã số giao dịch",
    "ma so giao dich, ma so giao dich chung khoan, ma giao dich, trading code",
    identifiers.read_reference, is_dispensable=True,
)
REPRESENTATIVE = Column(
    "representative", N_("Representative"), "Người đại diện",
    "nguoi dai dien, ten nguoi dai dien, nguoi dai dien theo phap luat, nguoi duoc uy quyen, "
    "representative, legal representative",
    names.read_name, is_dispensable=True,
)
QUANTITY = Column(
    "quantity", N_("Quantity registered"), "Số lượng đăng ký",
    "so luong dang ky, so luong dang ky mua, so luong co phan dang ky, so co phan dang ky, "
    "so luong co phan dang ky mua, so co phan dang ky mua, so cp dang ky, so cp dang ky mua, "
    "so luong cp dang ky, khoi luong dang ky, khoi luong dang ky mua, sl dang ky, kl dang ky, "
    "khoi luong dat mua, kl dat mua, so luong dat mua, sl dat mua, "
    "so lo dang ky, quantity registered, registered quantity, shares registered, "
    "registered shares, so luong, khoi luong, so co phan, quantity, qty, number of shares, shares",
    cells.read_quantity, required=True, is_text=False,
)
DEPOSIT = Column(
    "deposit", N_("Deposit"), "Tiền đặt cọc",
    "tien dat coc, tien dat coc da nop, tien coc, dat coc, deposit, deposit amount, deposit paid",
    cells.read_amount, is_text=False,
)
HOLDING = Column(
    "holding", N_("Shares already held"), "Đang sở hữu",
    "dang so huu, so co phan dang so huu, so luong dang so huu, holding, shares held",
    cells.read_amount, is_text=False,
)
RELATED_HOLDING = Column(
    "related_holding", N_("Shares held by related persons"), "Người có liên quan sở hữu",
    "nguoi co lien quan so huu, so huu cua nguoi co lien quan, related holding",
    cells.read_amount, is_text=False,
)
CODE = Column(
    "code", N_("Investor code"), "Mã số nhà đầu tư",
    "ma so nha dau tu, ma nha dau tu, ma so ndt, ma ndt, investor code, ma so, ma, code",
    identifiers.read_reference, required=True,
)

DATE = Column(
    "date", N_("Date"), "Ngày giao dịch",
    "ngay hach toan, ngay gio hach toan, posting date, booking date, accounting date, "
    "ngay giao dich, ngay gio giao dich, ngay gd, transaction date, trans date, txn date, "
    "tnx date, ngay phat sinh, ngay, date, ngay hieu luc, effective date, value date, "
    "ngay ghi so, thoi gian giao dich, thoi gian",
    dates.read_moment, required=True, is_text=False,
)
TIME = Column(
    "time", N_("Time"), "Giờ giao dịch",
    "gio hach toan, gio giao dich, gio gd, gio, transaction time, time",
    dates.read_clock, is_text=False,
)
REFERENCE = Column(
    "reference", N_("Bank's reference"), "Số tham chiếu",
    "so tham chieu, ma tham chieu, so but toan, but toan, so giao dich, ma giao dich, so gd, "
    "reference, reference no, ref, ref no, transaction number, transaction no, transaction id, "
    "ma gd, tham chieu, so chung tu, so ct, doc no",
    identifiers.read_reference,
)
DEBIT = Column(
    "debit", N_("Money out"), "Số tiền ghi nợ",
    "tien ghi no, ghi no, phat sinh no, ps no, tien ra, tien rut, debit, debit amount, money out, "
    "withdrawal, no, tien no, tien chi, tien chi tieu, chi tieu, tien giam, ghi giam, "
    "phat sinh giam, giam, chi, rut ra, tien rut ra, withdrawals, debits, paid out, outflow",
    cells.read_signed, is_text=False, in_template=False,
)
AMOUNT = Column(
    "amount", N_("Money in"), "Số tiền ghi có",
    "tien ghi co, ghi co, phat sinh co, ps co, tien vao, tien gui vao, credit, credit amount, "
    "money in, co, tien co, tien thu, tien nhan, tien tang, ghi tang, phat sinh tang, tang, thu, "
    "gui vao, credits, paid in, inflow, deposit, deposits",
    cells.read_signed, required=True, is_text=False, may_be_blank=True,
)
DIRECTION = Column(
    "direction", N_("In or out (+ or -)"), "Ghi nợ/có",
    "ghi no co, no co, co no, thay doi, debit credit, credit debit, d c, c d, dr cr, cr dr",
    cells.read_is_incoming, in_template=False,
)
BALANCE = Column(
    "balance", N_("Balance"), "Số dư",
    "so du, so du tk, so du tai khoan, so du cuoi, so du sau giao dich, balance, running balance, "
    "account balance, so du luy ke, du no, du co, so du no, so du co, ton, so ton",
    cells.read_signed, is_text=False, in_template=False,
)
MEMO = Column(
    "memo", N_("Memo"), "Nội dung",
    "noi dung, noi dung chi tiet, noi dung giao dich, noi dung chuyen khoan, dien giai, mo ta, "
    "mo ta giao dich, chi tiet giao dich, description, transaction description, memo, details, "
    "transaction details, transactions in detail, narrative, content, remark, remarks",
    required=True, may_be_blank=True, longest=LONGEST_TEXT,
)
OTHER_DATE = Column(
    "other_date", N_("Second date"), "Ngày thực hiện",
    "ngay thuc hien, ngay kh thuc hien, thoi gian thuc hien, ngay gio thuc hien, ngay yeu cau, "
    "requesting date, request date",
    dates.moment_in, is_text=False, in_template=False,
)
FEE = Column(
    "fee", N_("Fee"), "Phí",
    "phi, phi lai, phi giao dich, fee, fees, fee interest, charges",
    cells.figure_in, is_text=False, in_template=False,
)
TAX = Column(
    "tax", N_("Tax on the fee"), "Thuế",
    "thue, thue gtgt, vat, transaction vat, tax",
    cells.figure_in, is_text=False, in_template=False,
)
ACCOUNT = Column(
    "account", N_("The statement's account"), "Số tài khoản",
    "tai khoan, tk, stk, account, account no, tai khoan ghi co, tk ghi co, tai khoan nhan",
    cells.shown, in_template=False,
)
PARTY_NAME = Column(
    "party_name", N_("Sender or recipient"), "Tên đối tác",
    "nguoi chuyen, ten nguoi chuyen, nguoi chuyen tien, nguoi gui, ten nguoi gui, don vi chuyen, "
    "doi tac, ten doi tac, ten tai khoan doi ung, ten tk doi ung, ten doi ung, remitter, "
    "remitter s name, remitter s account name, sender, sender name, payer, payer name, applicant, "
    "counterparty, counterparty name, corresponsive name, don vi thu huong, beneficiary",
    in_template=False, is_dispensable=True,
)
PARTY_ACCOUNT = Column(
    "party_account", N_("Their account"), "Tài khoản đối tác",
    "tai khoan nguoi chuyen, tk nguoi chuyen, tai khoan nguoi gui, tai khoan chuyen, tk chuyen, "
    "tai khoan doi tac, tk doi tac, tai khoan doi ung, tk doi ung, tai khoan dich, "
    "remitter account, remitter s account, sender account, payer account, counterparty account, "
    "corresponsive account",
    identifiers.read_party_account, in_template=False, is_dispensable=True,
)
PARTY_BANK = Column(
    "party_bank", N_("Their bank"), "Ngân hàng đối tác",
    "ngan hang chuyen, ngan hang doi tac, ngan hang doi ung, remitter bank, remitter s bank, "
    "counterparty bank",
    in_template=False, is_dispensable=True,
)
CURRENCY = Column(
    "currency", N_("Currency"), "Loại tiền",
    "loai tien, loai tien te, tien te, don vi tien te, currency, ccy",
    cells.shown, in_template=False,
)
STATUS = Column(
    "status", N_("Status"), "Trạng thái",
    "trang thai, trang thai giao dich, trang thai gd, trang thai dang ky, trang thai ho so, "
    "tinh trang, tinh trang ho so, tinh trang giao dich, ket qua, ket qua giao dich, status, "
    "transaction status, result, hop le, du dieu kien, da duyet, valid, approved",
    cells.shown, in_template=False,
)
# fmt: on
