"""The parts of `gap-sieve`. docs/sieves.md explains how they fit together."""
