"""The native engine: a table interpreter that starts at once, and compiled code for what is hot.

Running:    run, tape, context, interpreter, tables
Choosing:   program (when to compile), plan (what), edges, graphs, cases, loops, layout, turns
Compiling:  region, heads, scalar, vector, lanes, ir, llvm, cache
"""
