"""The planning step, the supplier rules and the simulator that replays them."""
