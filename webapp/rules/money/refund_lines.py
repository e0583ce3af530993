"""Which refund a bank line may be the debit or the return of."""

MOST_DEDUCTED = 1_100_000  # the most đồng that banks may keep of a refund that they send back


def may_bring_back(credit: int, refund: int) -> bool:
    return 0 < credit <= refund <= credit + MOST_DEDUCTED
