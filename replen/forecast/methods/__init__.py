"""The forecasters. `levels` tracks the candidate rates that several of them build on."""
