"""The graph of tests and steps that programs compile to, and the table that it folds into."""
