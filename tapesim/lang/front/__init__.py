"""The front end: from a function's syntax tree to nodes that have no sugar and no types yet.

Syntax that no rule covers becomes a `Refuse` node, which is an error unless constants show that no
run can reach it.
"""
