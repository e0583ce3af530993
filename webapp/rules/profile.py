"""What a sale's papers say beyond its terms. Whatever is left empty is left out of them."""

from collections.abc import Mapping
from datetime import date
from typing import Any, NamedTuple


class Profile(NamedTuple):
    company_address: str = ""
    business: str = ""
    ticker: str = ""
    english_name: str = ""
    english_business: str = ""
    share_class: str = ""
    certificate: str = ""  # the number of the offering certificate
    certificate_day: date | None = None
    certificate_ends: date | None = None  # the last day on which the offer may run
    rights_ratio: str = ""
    exercise_price: int | None = None
    approved_by: str = ""
    adviser: str = ""
    criteria: str = ""  # of the vetting
    media: str = ""  # where else the sale is disclosed
    agents_by: date | None = None  # the last day on which a firm may ask to be an agent
    signer_title: str = ""
    signer: str = ""

    def for_another_company(self) -> "Profile":
        return Profile(media=self.media, signer_title=self.signer_title, signer=self.signer)


_DAYS = ("certificate_day", "certificate_ends", "agents_by")


def read_profile(data: Mapping[str, Any]) -> Profile:
    days: dict[str, Any] = {name: date.fromisoformat(data[name]) for name in _DAYS if name in data}
    return Profile(**{**data, **days})


def write_profile(profile: Profile) -> dict[str, Any]:
    given = {name: value for name, value in profile._asdict().items() if value}
    return given | {name: given[name].isoformat() for name in _DAYS if name in given}
