"""The model: symbols, transition tables and costs."""
