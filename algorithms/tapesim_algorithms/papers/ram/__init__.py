"""The same algorithms in other cost models: word operations on a RAM, and multiplications."""
