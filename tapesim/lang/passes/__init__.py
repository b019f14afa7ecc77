"""Passes from typed IR to typed IR. `tapesim.lang.driver.pipeline` runs them in order."""
