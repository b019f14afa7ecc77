"""The native engine: a table interpreter that starts at once, and compiled code for what is hot.

Running:    run, tape, context, interpreter, tables
Choosing:   program (when to compile), plan (what), cases, loops, turns
Compiling:  region, dispatch, vector, ir, llvm, cache
"""
