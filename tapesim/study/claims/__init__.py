"""What the papers claim, each with the measurement that tests it."""
