"""Factorials."""
