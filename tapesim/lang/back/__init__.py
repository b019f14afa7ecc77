"""The back end: places each value on a tape, and joins the runtime's routines into one graph.

Every tape is a stack, and a function never looks beneath its own arguments. Short numbers and
return labels lie on tape 3, the frame. Long numbers and lists lie on the data tapes.
"""
