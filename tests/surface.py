"""Describes the public API. `python tests/surface.py` prints that of the installed tapesim."""

import importlib
import inspect
import json

import click

import tapesim
from tapesim.cli import commands

MODULES = ("tapesim", "tapesim.problems", "tapesim.lang", "tapesim.lib")


def parameters(value):
    """As in a signature: `*rest`, `keyword=`, and `?` after one that may be left out."""
    function = getattr(value, "function", value)
    if not inspect.isfunction(function):
        return []
    shown = []
    for name, parameter in inspect.signature(function).parameters.items():
        form = {
            parameter.POSITIONAL_ONLY: "/",
            parameter.VAR_POSITIONAL: "*",
            parameter.KEYWORD_ONLY: f"{name}=",
            parameter.VAR_KEYWORD: "**",
        }.get(parameter.kind, name)
        shown.append(form + "?" * (parameter.default is not parameter.empty))
    return shown


def names():
    """The parameters of each public name, by `module:name`."""
    places = [
        (module, name) for module in MODULES for name in importlib.import_module(module).__all__
    ]
    programs = [entry.program.function for entry in tapesim.catalogue()]
    places += [(function.__module__, function.__name__) for function in programs]
    return {f"{module}:{name}": parameters(look_up(f"{module}:{name}")) for module, name in places}


def look_up(place):
    module, name = place.split(":")
    return getattr(importlib.import_module(module), name)


def flags():
    context = click.Context(commands)
    return {
        name: sorted(
            flag
            for option in commands.get_command(context, name).params
            for flag in option.opts
            if flag.startswith("-")
        )
        for name in commands.list_commands(context)
    }


if __name__ == "__main__":
    for kind, items in (("name", names()), ("command", flags())):
        for key, words in items.items():
            print(json.dumps([kind, key, words]))
