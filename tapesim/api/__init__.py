"""The functions behind the commands. `tapesim` exports them."""
