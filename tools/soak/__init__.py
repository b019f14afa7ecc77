"""Random programs, held to CPython: `make soak`, or `python -m tools.soak --help`."""
