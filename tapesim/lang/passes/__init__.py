"""Passes from typed IR to typed IR. `tapesim.lang.pipeline` runs them in order."""
