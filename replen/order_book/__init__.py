"""The rules of the order book: a line's states, which lines are one order, and which receipts are one delivery."""
