"""Runs the compiler's stages in order, and the IR on a random-access machine."""
