"""The front end: from a function's syntax tree to IR that has no sugar and no types yet.

Its operations are Python's own, such as `item`, `binary` and `call`. Syntax that no rule covers
becomes a `refuse` operation, which is an error unless constants show that no run can reach it.
"""
