"""Queries about investors before the session: who they are and what they wait for."""
