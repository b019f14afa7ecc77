"""One run, from its input to its record, and the ways to watch it."""
