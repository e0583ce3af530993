"""Vietnamese ways of writing numbers, dates, names and identifiers. Pure functions."""
