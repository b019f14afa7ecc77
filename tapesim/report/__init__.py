"""Tables, plots and pages, all made from the same records."""
