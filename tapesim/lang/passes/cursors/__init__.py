"""Turns indexing into moves of cursors, on the stacks that a list is cut into.

    x = fetch xs, i              x = peek xs.back
    i = add i, 1        =>       cross xs, xs.back, 1

`streams.py` decides how many cursors each loop needs, `cuts.py` moves them, `positions.py` knows
where they are, `accesses.py` replaces each operation, and `lowering.py` follows the control flow.
"""
