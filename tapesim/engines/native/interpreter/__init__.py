"""Writes the table interpreter as LLVM code. The same one serves every machine.

steps    the main loop, which fires one rule at a time
trees    finds the rule that fires
events   keeps phases and tallies
calls    hands the run to compiled code, and takes it back
"""
