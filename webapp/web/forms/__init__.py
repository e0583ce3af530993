"""Form fields, and how a form is checked, rate-limited and made to take effect only once."""
