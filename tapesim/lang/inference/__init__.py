"""Type inference: from untyped templates to typed IR, one function for each set of argument types.

It runs through a template again and again, until no type grows. A branch that constants rule
out is never looked at, and a tuple becomes one variable for each of its leaves.
"""
