"""Queries about an offering as a whole: its duties, its readiness and what follows it."""
