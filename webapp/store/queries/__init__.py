"""Questions that actions, pages and papers ask of the tables. Nothing here writes."""
