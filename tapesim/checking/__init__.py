"""Looks for an input on which an algorithm goes wrong."""
