"""The routines that procedures compile to. Heads rest on the top cell of their stacks."""
