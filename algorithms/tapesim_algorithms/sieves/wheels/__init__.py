"""Sieving only the numbers that are coprime to 2, 6 or 30.

`wheel` says which numbers those are, and `table` makes a bit table of them. `rulers` and `sweeping`
strike out multiples in that table, and `listing` writes the survivors in binary.
"""
