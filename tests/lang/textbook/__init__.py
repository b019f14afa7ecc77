"""Textbook functions that know nothing of tapesim. Each module's SAMPLES has their arguments."""
