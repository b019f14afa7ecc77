"""What records show: series, fits, crossovers, claims and second cost models."""
