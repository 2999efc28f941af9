"""The cheapest orders for a `Model` at a given γ, and the search for γ. `engine` chooses among the methods."""
