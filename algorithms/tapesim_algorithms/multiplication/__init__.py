"""Multiplication, and what is built directly on it."""
