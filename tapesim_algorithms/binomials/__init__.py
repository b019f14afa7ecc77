"""Binomial coefficients."""
