"""A page that plays a run: one HTML file, with the run recorded in it.

`recording.py` follows the run and `page.py` wraps it in the files of `static/`. To label the
tapes, `stacks.py` reads them as a debugger would, `python_trace.py` runs the program as Python,
and `labels.py` keeps the values on which the two agree.
"""
