"""The order with the least expected cost over sampled demand paths."""
