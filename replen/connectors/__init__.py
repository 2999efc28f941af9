"""The user's own systems. A `Source` reads kinds from one, and a `Target` hands it approved orders."""
