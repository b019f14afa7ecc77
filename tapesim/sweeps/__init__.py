"""Many runs: their order, their workers, and the files that keep their records."""
