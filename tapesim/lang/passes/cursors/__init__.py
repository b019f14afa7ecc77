"""Turns indexing into moves of cursors, on the stacks that a list is cut into.

    x = fetch xs, i              x = peek xs.back
    i = add i, 1        =>       cross xs, xs.back, 1

`streams.py` decides how many cursors each loop needs, and `tracking.py` which of them follow an
index. `cuts.py` moves them, and `positions.py` knows where they are. `lowering.py` goes through the
code, and hands operations to `accesses.py`, jumps to `joins.py` and calls to `calls.py`.
"""
