"""Papers as PDF, always in Vietnamese, and spreadsheets. Nothing here writes to the database."""
