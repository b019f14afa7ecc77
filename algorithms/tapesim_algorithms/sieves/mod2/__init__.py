"""The parts of `atkin-mod2`: `series` lists exponents, `products` multiplies, `triangle` cuts."""
