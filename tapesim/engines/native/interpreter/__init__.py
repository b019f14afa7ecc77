"""Writes the table interpreter as LLVM code. The same one serves every machine.

steps    the main loop, which fires one rule at a time
heads    writes, moves and reads
search   finds the rule that fires
events   keeps phases and tallies
calls    hands the run to a kernel or to compiled states, and takes it back
"""
