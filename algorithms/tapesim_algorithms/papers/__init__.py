"""What the papers claim, and the sieves' twins on a RAM."""

HAS_ALGORITHMS = False
