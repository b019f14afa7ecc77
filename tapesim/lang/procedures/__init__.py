"""Compiles procedures to routines, keeping track of what lies where on the four stacks."""
