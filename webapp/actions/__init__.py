"""One function for each business act: check stage and role, change, journal, commit."""
