"""What every blueprint builds on: access, forms, pages, errors and background jobs."""
