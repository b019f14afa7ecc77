"""The native engine: a table interpreter that starts at once, and compiled code for what is hot.

Running     run, tape, pages, context, tables, step_records, interpreter/, linking
Choosing    program, reviews (when), background (on which core), plan and loop_plan (what), traffic
Analysing   rules, cases, graphs, loops, kernels, layout, turns, windows
Writing IR  ir; region, dispatch, scalar and window_code for states; kernel_code, vector and lanes
Compiling   compiler, llvm, cache, store
"""
