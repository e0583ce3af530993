"""Reading the list of a placement's buyers."""

import random

import pytest

from webapp.messages import Refused
from webapp.rules.placement import Buyer, read_buyers


def test_buyers_are_read_back_however_the_parts_are_separated():
    chance = random.Random(30)
    for _ in range(200):
        buyer = Buyer(
            "Lê Thị An",
            "001090012345",
            chance.randrange(1, 10**9),
            *chance.choices([False, True], k=2),
        )
        shares = chance.choice([str(buyer.shares), f"{buyer.shares:,}".replace(",", ".")])
        kinds = [chance.choice(["Tổ chức", "organisation"])] * buyer.organisation
        parts = [buyer.name, buyer.id_number, shares, *kinds, *["nước ngoài"] * buyer.foreign]
        assert read_buyers("\n" + chance.choice([";", " ; ", "\t"]).join(parts)) == [buyer]


@pytest.mark.parametrize(
    "line", ["An", "An; 1", "An; 1; 0", "An; 1; 1,5", "An; 1; 1.50", "An; 1; 5; x"]
)
def test_a_line_that_could_be_misread_is_refused_by_its_number(line):
    with pytest.raises(Refused, match="Line 2 "):
        read_buyers(f"Bình; 001090012345; 100\n{line}")
