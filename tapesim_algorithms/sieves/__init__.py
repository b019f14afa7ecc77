"""Prime tables."""
