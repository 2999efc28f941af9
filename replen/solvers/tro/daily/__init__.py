"""From a planning `Problem` to today's orders. `solver` is `tro`, and `as_printed` is `tro-paper`."""
