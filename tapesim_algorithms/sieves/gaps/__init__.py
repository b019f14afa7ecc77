"""The parts of `gap-sieve`. docs/gap-sieve.md explains how they fit together."""
