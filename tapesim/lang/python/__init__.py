"""Runs programs as plain Python, with their routines on tapes that Python keeps."""

from tapesim.lang.python.calls import ContractError, RoutineRun, run_on_input, run_routine
from tapesim.lang.python.coverage import Coverage
from tapesim.lang.python.running import choosing, run_bounded, run_freely
from tapesim.lang.python.work import TooMuchWork

__all__ = [
    "ContractError",
    "Coverage",
    "RoutineRun",
    "TooMuchWork",
    "choosing",
    "run_bounded",
    "run_freely",
    "run_on_input",
    "run_routine",
]
