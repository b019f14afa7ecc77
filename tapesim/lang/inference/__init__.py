"""Type inference: from generic functions to typed IR, specialised to each set of argument types.

It runs through a function's nodes until its `Facts` reach a fixed point. A branch that constants
rule out is never looked at. `rules/` has the rule for each operation, which `dispatch.py` finds.
"""
