"""A number with its noun, to put into a sentence that counts several things."""

from webapp.messages import Plural


def shares(count: int) -> Plural:
    return Plural("%(count)s share", "%(count)s shares", count)


def lots(count: int) -> Plural:
    return Plural("%(count)s lot", "%(count)s lots", count)


def investors(count: int) -> Plural:
    return Plural("%(count)s investor", "%(count)s investors", count)
