"""Importing an uploaded table: first a plan for the user to check, then all rows at once."""
