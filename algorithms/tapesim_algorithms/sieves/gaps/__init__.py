"""The parts of `gap-sieve` that deal with its larger primes. Start with `code` and `blocks`."""
