"""Finds an algorithm by its name or file, and builds its machine."""
