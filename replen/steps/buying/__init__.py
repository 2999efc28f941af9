"""The buyer's work: list, explain, approve, send, receive and cancel."""
