"""The two ways to run a compiled program: as a table of rules, and in the IR's interpreter."""

from collections.abc import Callable
from functools import cache, partial
from typing import Any

from tapesim import LimitError
from tapesim.engines import execute
from tapesim.lang.boundary.cells import put_together
from tapesim.lang.boundary.interface import decode
from tapesim.lang.driver.build import compile_program
from tapesim.lang.driver.pipeline import compile_to
from tapesim.lang.driver.ram import Interpreter, ProgramFault
from tapesim.lang.driver.shapes import interface_of
from tapesim.lang.host.plain import as_program
from tapesim.registry.catalogue import find
from tools.soak.judge import Arguments, Fault, Runner

_MOST_STEPS = 300_000_000
_MOST_OPERATIONS = 3_000_000


@cache
def choose(option: Any) -> object:
    """The smallest multiplier keeps the tables small."""
    return find("schoolbook" if option.name == "multiplier" else option.default).program


def on_tapes(main: Callable[..., Any], tapes: int | None = None) -> Callable[[Arguments], object]:
    program = as_program(main)
    build = cache(lambda interface: compile_program(program, choose, interface, tapes))

    def run(arguments: Arguments) -> object:
        interface = interface_of(program, arguments)
        compiled = build(interface)
        cells = interface.encode(interface.bind(arguments, {}))
        done = execute(compiled.machine, [cells], max_steps=_MOST_STEPS, spare_core=False)
        if done.stop != "halted":
            raise LimitError(f"still running after {_MOST_STEPS:,} steps")
        state, tape = compiled.machine.states[done.state].name, done.tapes[0]
        if state.startswith("fault"):
            return Fault(state)
        return decode(compiled.result, tape.read(tape.head, tape.span.stop).split(b"\0")[0])

    return run


def in_the_interpreter(main: Callable[..., Any]) -> Callable[[Arguments], object]:
    program = as_program(main)
    build = cache(lambda interface: compile_to("names", program, choose, interface))

    def run(arguments: Arguments) -> object:
        interface = interface_of(program, arguments)
        module, leaves = build(interface), interface.leaves_of(interface.bind(arguments, {}))
        try:
            results = Interpreter(module, _MOST_OPERATIONS, by_value=True).run(leaves)
        except ProgramFault as fault:
            return Fault(str(fault))
        return put_together(module.result, iter(results))

    return run


RUNNERS: dict[str, Runner] = {
    "tapes": on_tapes,
    "four-tapes": partial(on_tapes, tapes=4),
    "five-tapes": partial(on_tapes, tapes=5),
    "ir": in_the_interpreter,
}
