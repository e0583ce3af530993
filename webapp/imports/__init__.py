"""Readers of the tables that users bring. Start at `reading.read_file`."""
