"""Compiles routines, by trying every symbol that they could read."""
