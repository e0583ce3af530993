"""Typesetting that draws straight on each page in turn, and reads no text as markup."""
