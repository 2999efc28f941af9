"""Queries on the order book: purchase orders, receipts and decisions."""
