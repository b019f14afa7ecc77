"""Exact step counts for algorithms on a multitape Turing machine.

tapesim.run("schonhage", 10**6).steps
"""

import importlib
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from tapesim import problems as problems
    from tapesim import strategies as strategies
    from tapesim.api.checking import CheckFailedError as CheckFailedError
    from tapesim.api.checking import check as check
    from tapesim.api.claims import claims as claims
    from tapesim.api.exchange import export as export
    from tapesim.api.exchange import load_machine as load_machine
    from tapesim.api.exchange import to_mntm as to_mntm
    from tapesim.api.fits import Fits as Fits
    from tapesim.api.inspection import head_paths as head_paths
    from tapesim.api.inspection import profile as profile
    from tapesim.api.inspection import simulate as simulate
    from tapesim.api.inspection import trace as trace
    from tapesim.api.models import models as models
    from tapesim.api.predictions import predict as predict
    from tapesim.api.result import Result as Result
    from tapesim.api.result import RunStoppedError as RunStoppedError
    from tapesim.api.results import Results as Results
    from tapesim.api.runs import build as build
    from tapesim.api.runs import run as run
    from tapesim.api.sweeps import compare as compare
    from tapesim.api.sweeps import load as load
    from tapesim.api.watching import watch as watch
    from tapesim.machine.errors import CompileError as CompileError
    from tapesim.machine.errors import InputError as InputError
    from tapesim.machine.errors import LimitError as LimitError
    from tapesim.machine.errors import TapesimError as TapesimError
    from tapesim.machine.errors import TapesimWarning as TapesimWarning
    from tapesim.machine.errors import WrongAnswerError as WrongAnswerError
    from tapesim.machine.table import Machine as Machine
    from tapesim.player.page import Player as Player
    from tapesim.problems.problem import Problem as Problem
    from tapesim.registry.algorithm import Algorithm as Algorithm
    from tapesim.registry.algorithm import algorithm as algorithm
    from tapesim.registry.catalogue import catalogue as catalogue
    from tapesim.report.checking import Checked as Checked
    from tapesim.report.claims import Findings as Findings
    from tapesim.report.head_plot import HeadPaths as HeadPaths
    from tapesim.report.models import Rankings as Rankings
    from tapesim.report.predictions import Predictions as Predictions
    from tapesim.report.profile import Profile as Profile
    from tapesim.report.simulation import Simulation as Simulation
    from tapesim.report.trace import Frame as Frame
    from tapesim.runs.record import Record as Record
else:
    # Each name is imported when it is first used, so that start-up stays quick.
    _MODULES = {
        "api.checking": ["CheckFailedError", "check"],
        "report.checking": ["Checked"],
        "api.claims": ["claims"],
        "api.exchange": ["export", "load_machine", "to_mntm"],
        "api.inspection": ["head_paths", "profile", "simulate", "trace"],
        "api.models": ["models"],
        "api.predictions": ["predict"],
        "report.predictions": ["Predictions"],
        "api.runs": ["build", "run"],
        "api.sweeps": ["compare", "load"],
        "api.watching": ["watch"],
        "player.page": ["Player"],
        "machine.errors": [
            "CompileError",
            "InputError",
            "LimitError",
            "TapesimError",
            "TapesimWarning",
            "WrongAnswerError",
        ],
        "machine.table": ["Machine"],
        "report.claims": ["Findings"],
        "report.models": ["Rankings"],
        "api.fits": ["Fits"],
        "api.results": ["Results"],
        "api.result": ["Result", "RunStoppedError"],
        "report.head_plot": ["HeadPaths"],
        "report.profile": ["Profile"],
        "report.simulation": ["Simulation"],
        "report.trace": ["Frame"],
        "registry.algorithm": ["Algorithm", "algorithm"],
        "registry.catalogue": ["catalogue"],
        "problems.problem": ["Problem"],
        "runs.record": ["Record"],
    }
    _HOMES = {name: module for module, names in _MODULES.items() for name in names}
    __all__ = sorted([*_HOMES, "problems"])

    def __getattr__(name):
        if name in ("problems", "strategies"):
            return importlib.import_module(f"tapesim.{name}")
        if name in _HOMES:
            return getattr(importlib.import_module(f"tapesim.{_HOMES[name]}"), name)
        raise AttributeError(f"module 'tapesim' has no attribute {name!r}")

    def __dir__():
        return __all__
