"""Exact step counts for algorithms on a multitape Turing machine."""
