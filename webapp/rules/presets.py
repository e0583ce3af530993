"""The three methods, as the terms of Bút Sơn (2008), Phát Tài (2020) and Hapro (2018)."""

from typing import NamedTuple

from webapp.rules.terms import Admission, Conditions, Method, Quorum, Terms


class Preset(NamedTuple):
    terms: Terms
    conditions: Conditions


PRESETS = {
    Method.PUBLIC: Preset(
        Terms(
            method=Method.PUBLIC,
            shares_offered=4_947_500,
            reserve_price=35_000,
            foreign_cap=2_424_200,
            max_price_levels=2,
            quorum=Quorum.INVESTORS,
        ),
        Conditions(least_lots=100, most_lots=4_947_500, most_lots_foreign=2_424_200),
    ),
    Method.LOT: Preset(
        Terms(
            method=Method.LOT,
            shares_offered=50_000,
            reserve_price=27_210,
            lot_size=50_000,
            quantity_step=1,
            foreign_cap=50_000,
        ),
        Conditions(least_lots=1, most_lots=1, admission=Admission.VETTED),
    ),
    Method.NEGOTIATED: Preset(
        Terms(
            method=Method.NEGOTIATED,
            shares_offered=576_694,
            reserve_price=12_800,
            words_prevail=True,
        ),
        Conditions(
            least_lots=100,
            most_lots=576_694,
            admission=Admission.EARLIER,
            bids_shown=True,
            sole_proxy=True,
        ),
    ),
}
