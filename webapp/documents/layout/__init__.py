"""Typesetting, straight on the page: nothing is read as markup, and no page waits for another."""
