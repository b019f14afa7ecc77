"""A machine's input and output: what it takes and gives, and how that lies on tape 0."""
