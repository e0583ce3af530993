"""Hòm Phiếu runs Vietnamese sealed-bid share sales."""
