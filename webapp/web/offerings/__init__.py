"""The organiser draws up an offering, announces it and looks after it."""

from webapp.web.offerings.views import bp

__all__ = ["bp"]
