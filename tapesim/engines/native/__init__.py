"""The native engine: a table interpreter that starts at once, and compiled code for what is hot.

Running     run, tape, context, tables, interpreter/, linking
Choosing    program (when to compile), background (on which core), plan (what), traffic
Analysing   rules, cases, graphs, loops, kernels, layout, turns
Writing IR  ir; region, dispatch and scalar for states; vector and lanes for kernels
Compiling   compiler, llvm, cache, store
"""
