"""Strings, floats, containers and iterators, held to CPython and to what they should cost."""

import math
from functools import cache

import pytest
from everyday import IMPORTS, REFUSED, RUNNING
from programs import function_with, load

import tapesim
from tapesim.lang.boundary.cells import put_together
from tapesim.lang.driver.pipeline import compile_to
from tapesim.lang.driver.ram import Interpreter, ProgramFault
from tapesim.lang.driver.shapes import interface_of
from tapesim.lang.host.plain import as_program
from tapesim.lang.programs import chosen_by_default

FAULT = "a fault"


def program(folder, body, parameters="n, xs"):
    return load(folder, IMPORTS + function_with(body, parameters))


def on_the_ram(main, *examples):
    """Compiles once, for arguments like these. Lists are copied as they are on the tapes."""
    interface = interface_of(procedure := as_program(main), examples)
    module = compile_to("borrows", procedure, cache(chosen_by_default), interface)

    def run(*arguments):
        """The answer and the RAM's operations."""
        ram = Interpreter(module, None, by_value=True)
        leaves = ram.run(interface.leaves_of(interface.bind(arguments, {})))
        return put_together(module.result, iter(leaves)), ram.operations

    return run


def interpreted(main, *arguments):
    return on_the_ram(main, *arguments)(*arguments)


def outcome(run, *errors):
    try:
        return repr(run())
    except errors:
        return FAULT


@pytest.mark.parametrize(("number", "body"), list(enumerate(RUNNING)))
def test_it_means_what_python_means(tmp_path, number, body):
    main = program(tmp_path, body)
    compiled = on_the_ram(main, 0, [3, 1, 2])
    for n in (0, 2):
        wanted = outcome(lambda n=n: main(n, [3, 1, 2]), Exception, SystemExit)
        assert outcome(lambda n=n: compiled(n, [3, 1, 2])[0], ProgramFault) == wanted
    if number % 4 == 0 and wanted != FAULT:
        assert repr(tapesim.run(main, 2, [3, 1, 2], engine="reference").value) == wanted


@pytest.mark.parametrize("body", REFUSED)
def test_a_refusal_names_the_cause(tmp_path, body):
    with pytest.raises(tapesim.CompileError, match=r"mine\.py:\d+: ") as caught:
        interpreted(program(tmp_path, body), 2, [3, 1, 2])
    assert REFUSED[body] in str(caught.value).splitlines()[0]


@pytest.mark.parametrize(
    ("body", "n"), [("int(n / 3)", 3 * 2**54 - 1), ("int(n**0.5)", (2**26 + 1) ** 2 - 1)]
)
def test_a_float_that_rounds_to_another_integer_is_a_fault(tmp_path, body, n):
    main = program(tmp_path, f"return {body}", "n")
    assert main(n) not in (n // 3, math.isqrt(n))
    with pytest.raises(tapesim.WrongAnswerError, match="could round differently"):
        tapesim.run(main, n, engine="reference")


@pytest.mark.parametrize(
    ("body", "exponent"),
    [
        ("s = set()\nfor i in range(n):\n    s.add(i)\nreturn len(s)", 1),
        ("s = set()\nfor i in range(n):\n    s.add(i if i & 1 else -i)\nreturn len(s)", 2),
        ("d = {}\nfor i in range(n):\n    d.update({i: 1})\nreturn len(d)", 1),
        ("s = set()\nfor i in range(n):\n    s |= {i}\nreturn len(s)", 1),
        ("q = deque(range(n))\nfor _ in range(n):\n    q.append(q.popleft())\nreturn q[0]", 1),
        ("def odd(xs):\n    yield from (x for x in xs if x & 1)\nreturn sum(odd([1] * n))", 1),
        ("return sum(islice(cycle(accumulate([1] * n)), 2 * n))", 1),
        ("return ways(n)", 1),
    ],
)
def test_a_loop_grows_as_its_look_ups_do(tmp_path, body, exponent):
    ways = "@functools.cache\ndef ways(n):\n    return 1 if n < 2 else ways(n - 1) ^ ways(n - 2)\n"
    main = load(tmp_path, IMPORTS + ways + function_with(body, "n"))
    few, many = (tapesim.run(main, n).steps for n in (64, 512))
    assert math.log(many / few, 8) == pytest.approx(exponent, abs=0.3)


def test_a_look_up_is_one_operation_on_the_ram(tmp_path):
    main = program(tmp_path, "return d.get(0), d.get(n), d.get(1)", "n, d")
    assert interpreted(main, 499, dict.fromkeys(range(500), 7)) == ((7, 7, 7), 3)


def test_a_change_to_the_value_that_a_loop_goes_through_is_a_fault(tmp_path):
    body = "d = {0: xs, 1: [7]}\nfor x in d[0]:\n    if x == 3:\n        d[n].append(5)\nreturn d"
    main = program(tmp_path, body)
    assert tapesim.run(main, 1, [3], engine="reference").value == {0: [3], 1: [7, 5]}
    with pytest.raises(ProgramFault, match="while a loop goes through it"):
        interpreted(main, 0, [3])


def test_a_cached_result_cannot_be_changed(tmp_path):
    cached = "@functools.cache\ndef f(n):\n    return [n]\n"
    main = load(tmp_path, IMPORTS + cached + function_with("f(n).append(1)\nreturn f(2)", "n"))
    with pytest.raises(tapesim.CompileError, match="may be the same list"):
        interpreted(main, 2)
