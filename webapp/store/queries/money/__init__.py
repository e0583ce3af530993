"""Queries about the ledger, the bank's lines, closing and refunds."""
