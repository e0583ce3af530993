"""What a sale gives its regulation: flags that choose the clauses, and the values of the fields."""

from datetime import date
from typing import NamedTuple

from webapp.documents import wording
from webapp.documents.intake.investor_forms import FormPaper, forms_of
from webapp.documents.stationery import Stationery
from webapp.rules.clauses import Value
from webapp.rules.duties import WAIT_FOR_THE_RELEASE, Duty
from webapp.rules.periods import Period, Since
from webapp.rules.terms import (
    Admission,
    AfterUnsold,
    Goods,
    Method,
    OddShares,
    PricedPer,
    Pricing,
    Quorum,
    ShortSlip,
    StepOrigin,
    Tie,
)
from webapp.rules.timetable import Step, Timetable, from_publication, last_day
from webapp.rules.worked_example import sharing_example
from webapp.store.offerings import Offering
from webapp.store.online_bids import box_of
from webapp.store.queries.money.accounts import payment_account_of
from webapp.store.queries.offering.duties import planned_deadlines
from webapp.store.site import HasBankAccount, working_calendar
from webapp.vietnamese.dates import day_of
from webapp.vietnamese.numbers import write_number, write_percent
from webapp.vietnamese.words import write_words

_APPENDICES = {
    "đơn đăng ký": FormPaper.APPLICATION,
    "phiếu": None,
    "giấy ủy quyền": FormPaper.PROXY,
    "đơn hủy": FormPaper.CANCELLATION,
    "đơn cấp lại phiếu": FormPaper.NEW_SLIP,
}
_STEPS = {
    Step.ANNOUNCE: "thời điểm công bố",
    Step.DOSSIERS_CLOSE: "hạn nộp hồ sơ năng lực",
    Step.SUPPLEMENTS_CLOSE: "hạn bổ sung hồ sơ",
    Step.APPROVED_LIST: "thời điểm công bố danh sách",
    Step.REGISTRATION_OPENS: "thời điểm mở đăng ký",
    Step.REGISTRATION_CLOSES: "hạn đăng ký",
    Step.TOTALS: "thời điểm công bố tổng hợp",
    Step.SLIPS_BY_POST: "hạn gửi phiếu qua bưu điện",
    Step.SLIPS_BY_HAND: "hạn nộp phiếu",
    Step.BIDS_ONLINE: "hạn gửi phiếu điện tử",
    Step.BOXES: "hạn giao hòm phiếu",
    Step.SESSION: "thời điểm mở phiên",
    Step.PAYMENT_OPENS: "thời điểm mở thanh toán",
    Step.PAYMENT_CLOSES: "hạn thanh toán",
}
_PERIODS: dict[str, str] = {
    Step.ANNOUNCE: "công bố",
    Step.DOSSIERS_CLOSE: "nộp hồ sơ năng lực",
    Step.SUPPLEMENTS_CLOSE: "bổ sung hồ sơ",
    Step.APPROVED_LIST: "công bố danh sách",
    Step.REGISTRATION_CLOSES: "đăng ký",
    Step.TOTALS: "công bố tổng hợp",
    Step.PAYMENT_CLOSES: "thanh toán",
    Duty.COLLECT_DEPOSITS: "đại lý chuyển cọc",
    Duty.PUBLISH_RESULT: "công bố kết quả",
    Duty.HOLD_REBID: "bỏ phiếu lần hai",
    Duty.SEND_LETTERS: "gửi thư báo",
    Duty.FUND_AGENTS: "chuyển tiền cho đại lý",
    Duty.REFUND: "hoàn trả",
    Duty.CLOSE_PAYMENTS: "chốt thanh toán",
    Duty.RELEASE_ESCROW: "chấm dứt phong tỏa",
    Duty.SETTLE_AGENTS: "quyết toán với đại lý",
    Duty.PASS_PROCEEDS: "chuyển tiền bán",
    Duty.COLLECT_FEE: "trả phí",
    Duty.REPORT_UNSOLD: "báo cáo",
    Duty.SEND_SHAREHOLDERS: "gửi danh sách",
    Duty.HAND_OVER: "bàn giao",
}
_EVENTS = {
    Since.REGISTRATION: "hết hạn đăng ký",
    Since.SESSION: "tổ chức phiên",
    Since.PUBLICATION: "công bố kết quả",
    Since.PAYMENTS: "hết hạn thanh toán",
}


def appendices_of(offering: Offering) -> dict[str, FormPaper | None]:
    """Map each appendix's name to its form, in order. None stands for the slip."""
    own = [*forms_of(offering), *[None] * offering.has_slips]
    return {name: form for name, form in _APPENDICES.items() if form in own}


def flags_of(offering: Offering) -> dict[str, bool]:
    terms, conditions = offering.terms, offering.conditions
    return {
        "issuer": offering.issuer_sells,
        "public": terms.method is Method.PUBLIC,
        "competitive": terms.method is Method.LOT,
        "rights": conditions.goods is Goods.RIGHTS,
        "custody": conditions.goods.is_in_custody,
        "agents": bool(offering.agent_ids),
        "own_desk": offering.has_own_desk,
        "funds_agents": offering.funds_agents,
        "remits_deposits": conditions.remits_deposits and bool(offering.agent_ids),
        "remits_payments": conditions.remits_payments,
        "fee": offering.tariff is not None,
        "two_people": conditions.two_people,
        **{each.value: conditions.admission is each for each in Admission},
        **{f"quorum_{each}": terms.quorum is each for each in Quorum},
        "foreigners": terms.foreign_cap != 0,
        "foreign_cap": terms.foreign_cap is not None,
        "bars_foreigners": terms.bars_foreigners,
        "sole_proxy": conditions.sole_proxy,
        "by_lot": terms.lot_size > 1,
        "one_lot": terms.is_one_lot,
        "per_lot": terms.priced_per is PricedPer.LOT,
        "steps_from_zero": terms.price_step_from is StepOrigin.ZERO,
        "words_prevail": terms.words_prevail,
        "short_is_void": terms.short_slip is ShortSlip.VOID,
        "post": offering.takes_post,
        "bids_shown": conditions.bids_shown,
        "rebid": terms.tie is Tie.REBID,
        "from_publication": from_publication(offering.periods) is not None,
        "divestment": terms.after_unsold is AfterUnsold.DIVESTMENT,
        "placement": terms.after_unsold is AfterUnsold.PLACEMENT,
        "paper": offering.has_slips,
        "online": offering.takes_online_bids,
        "fixed": terms.is_fixed,
        "uniform": terms.pricing is Pricing.UNIFORM,
        "odd_unsold": terms.odd_shares is OddShares.UNSOLD,
        "accepts_paid_orders": conditions.accepts_paid_orders,
        "demand_shown": conditions.demand_shown,
        "escrow": conditions.escrow,
        "limits": conditions.limits_ownership,
    }


class SaleFields(NamedTuple):
    """The fields' values, by the names that the organiser types."""

    terms: dict[str, Value]  # the figures and periods that make the rules
    details: dict[str, Value]  # names, dates and accounts

    @classmethod
    def of(cls, paper: Stationery) -> "SaleFields":
        terms = _figures(paper) | _periods(paper.offering)
        return cls(
            terms,
            _names(paper)
            | _dates(paper.offering)
            | _desks(paper)
            | _keys(paper.offering)
            | _example(paper),
        )


def _in_words(number: int | None, unit: str) -> str | None:
    return None if number is None else f"{write_number(number)} ({write_words(number)}) {unit}"


def _figures(paper: Stationery) -> dict[str, Value]:
    terms, conditions = paper.terms, paper.offering.conditions

    def lots(number: int | None) -> str | None:
        return None if number is None else f"{write_number(number)} {paper.unit}"

    parts = {
        "giới hạn của cá nhân": conditions.most_individual,
        "giới hạn của tổ chức": conditions.most_organisation,
        "giới hạn của nhóm": conditions.most_group,
        "tỷ lệ phân phối tối thiểu": conditions.least_spread,
        "ngưỡng sở hữu lớn": conditions.major_from,
    }
    has_lot_reserve = terms.lot_size > 1 or not terms.reserve_price
    return {
        "số lượng chào bán": _in_words(terms.shares_offered, paper.goods),
        "số lô": f"{write_number(terms.lots_offered)} lô",
        "quy mô lô": paper.shares(terms.lot_size),
        "mệnh giá": wording.dong(conditions.par_value),
        "giá khởi điểm": _in_words(terms.reserve_price, "đồng"),
        "giá khởi điểm lô": _in_words(terms.lot_reserve, "đồng") if has_lot_reserve else None,
        "bước giá": wording.dong(terms.price_step),
        "bước khối lượng": lots(terms.quantity_step),
        "khối lượng tối thiểu": lots(conditions.least_lots),
        "khối lượng tối đa": lots(conditions.most_lots),
        "khối lượng tối đa nước ngoài": lots(conditions.most_lots_foreign),
        "giới hạn nước ngoài": None
        if terms.foreign_cap is None
        else paper.shares(terms.foreign_cap),
        "số mức giá": f"{terms.max_price_levels:02} mức giá",
        "tỷ lệ đặt cọc": f"{terms.deposit_percent}%",
        "tiền đặt cọc cả lô": _in_words(terms.deposit_for(terms.lot_size), "đồng"),
        "đơn vị làm tròn": paper.shares(terms.rounding_unit),
        **{name: write_percent(part) if part else None for name, part in parts.items()},
        "số nhà đầu tư tối thiểu": _in_words(conditions.least_holders, "nhà đầu tư"),
    }


def _spelt(period: Period, event: str) -> str:
    event = f"ngày {event}"
    if not period.days:
        return f"trong {event}"
    side = "trước" if period.days < 0 else "sau"
    return f"{abs(period.days):02} ngày{' làm việc' * period.working} {side} {event}"


def _periods(offering: Offering) -> dict[str, Value]:
    """Word each period. A limit that the organiser's own date breaks is no rule of this sale."""
    dates, found = _timetable(offering), dict[str, Value]()
    for what, name in _PERIODS.items():
        period = offering.periods.get(what)
        found[f"thời hạn {name}"] = None
        if period is None or (isinstance(what, Step) and _breaks(dates, what, period)):
            continue
        waits = offering.conditions.escrow and what in WAIT_FOR_THE_RELEASE
        event = "chấm dứt phong tỏa" if waits else _EVENTS[period.since]
        found[f"thời hạn {name}"] = _spelt(
            period, offering.vocabulary._replace(method=None).word(event)
        )
    return found


def _breaks(dates: Timetable, step: Step, period: Period) -> bool:
    if step not in dates or period.since is Since.PUBLICATION:  # that date follows the period
        return False
    return day_of(dates[step]) > last_day(period, dates, working_calendar())


def _timetable(offering: Offering) -> Timetable:
    announced = offering.announced_at or offering.timetable[Step.ANNOUNCE]
    return {**offering.timetable, Step.ANNOUNCE: announced}


def _when(at: date | None) -> str | None:
    return wording.moment(at) if at else None


def _dates(offering: Offering) -> dict[str, Value]:
    dates = _timetable(offering)
    refunded_by = planned_deadlines(offering)[Duty.REFUND]
    steps: dict[str, Value] = {name: _when(dates.get(step)) for step, name in _STEPS.items()}
    return steps | {"ngày hoàn trả": _when(refunded_by)}


def _names(paper: Stationery) -> dict[str, Value]:
    offering, profile = paper.offering, paper.offering.profile
    capital, certificate = offering.conditions.charter_capital, profile.certificate
    certified = " ".join(filter(None, [f"số {certificate}", _when(profile.certificate_day)]))
    return {
        "doanh nghiệp": offering.company,
        "bên bán": offering.owner,
        "đơn vị tổ chức": paper.site.organiser,
        "loại tài sản và bên bán": paper.whose_goods,
        "địa chỉ doanh nghiệp": profile.company_address,
        "ngành nghề": profile.business,
        "mã chứng khoán": profile.ticker,
        "vốn điều lệ": wording.dong(capital) if capital else None,
        "loại chứng khoán": profile.share_class,
        "giấy chứng nhận chào bán": certificate and certified,
        "ngày hết hạn giấy chứng nhận": _when(profile.certificate_ends),
        "tỷ lệ thực hiện quyền": profile.rights_ratio,
        "giá thực hiện quyền": wording.dong(profile.exercise_price)
        if profile.exercise_price
        else None,
        "cơ quan phê duyệt": profile.approved_by,
        "tổ chức tư vấn": profile.adviser,
        "tiêu chí năng lực": profile.criteria.splitlines(),
        "nơi công bố": profile.media.splitlines(),
        "địa điểm phiên": offering.venue,
        **dict.fromkeys(f"Phụ lục {name}" for name in _APPENDICES),
        **{
            f"Phụ lục {it}": f"Phụ lục số {n:02}" for n, it in enumerate(appendices_of(offering), 1)
        },
    }


def _account(holder: str, account: HasBankAccount) -> str:
    return (
        f"Tại {holder}: tài khoản số {account.bank_account} của {account.account_holder}, mở tại "
        f"{account.bank_name}"
    )


def _desks(paper: Stationery) -> dict[str, Value]:
    offering, site = paper.offering, paper.site
    has_own, agents = offering.has_own_desk and bool(offering.bank_account), offering.agents
    places = [": ".join(filter(None, [site.organiser, site.address]))] * offering.has_own_desk
    places += [
        f"{it.name} ({'; '.join(it.branches.splitlines())})".removesuffix(" ()") for it in agents
    ]
    places = [
        f"{place}, nhận đăng ký đến {_when(offering.closes_at(it.id))}"
        if it and it.id in (offering.agents_close or ())
        else place
        for place, it in zip(places, [*[None] * offering.has_own_desk, *agents], strict=True)
    ]
    of_agents = [_account(agent.name, agent) for agent in agents]
    for_payments = payment_account_of(offering) or offering
    return {
        "các nơi đăng ký": places,
        "các tài khoản đặt cọc": [_account(site.organiser, offering)] * has_own + of_agents,
        "các tài khoản thanh toán": [_account(site.organiser, for_payments)] * has_own + of_agents,
    }


def _keys(offering: Offering) -> dict[str, Value]:
    if (box := box_of(offering)) is None:
        return dict.fromkeys(("số khóa cần có", "những người giữ khóa", "mã khóa biên nhận"))
    return {
        "số khóa cần có": _in_words(box.needed, "khóa"),
        "những người giữ khóa": [
            it.member.name + f", mã nhận dạng khóa {it.fingerprint}" * bool(it.checked_at)
            for it in box.holders
        ],
        "mã khóa biên nhận": box.receipt_fingerprints,
    }


def _example(paper: Stationery) -> dict[str, Value]:
    if paper.terms.tie is Tie.REBID:
        return {"giả định của ví dụ": None, "kết quả của ví dụ": None}
    price, left, bids = sharing_example(paper.terms, paper.offering.conditions)
    return {
        "giả định của ví dụ": (
            f"tại mức giá {paper.price(price)} chỉ có {paper.shares(left)}, trong khi ba nhà đầu "
            f"tư trong nước đặt mua tổng cộng {paper.shares(sum(bid for bid, _, _ in bids))}"
        ),
        "kết quả của ví dụ": [
            f"Nhà đầu tư mã số {code} đặt {write_number(bid)}, được mua {paper.shares(won)}, "
            f"tiền mua là {wording.dong(cost)}"
            for code, (bid, won, cost) in enumerate(bids, 1)
        ],
    }
