"""Numbers, sizes and formulas, as users write and read them."""
