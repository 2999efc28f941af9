"""The paper's problems as plain functions, in its own terms. `problem14` is the main one."""
