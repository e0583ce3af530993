"""Queries about the session: its progress, its record and its result."""
