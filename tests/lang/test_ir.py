"""The IR's own tools: the table of opcodes, the parser and the verifier."""

import re

import pytest
from lang.textbook import number_theory, sorts, tables

from tapesim.lang.back.expression import EMITTERS
from tapesim.lang.driver.build import print_ir
from tapesim.lang.driver.pipeline import STAGES
from tapesim.lang.host.plain import as_program
from tapesim.lang.ir.instructions import Op
from tapesim.lang.ir.opcodes import Opcode
from tapesim.lang.ir.parsing import parse
from tapesim.lang.ir.printing import show
from tapesim.lang.ir.verifier import InvalidIR, verify
from tapesim.lang.passes.cursors.streams import is_indexed
from tapesim.registry.building import chooser

FUNCTIONS = [*number_theory.SAMPLES][::5] + [*sorts.SAMPLES][::4] + [*tables.SAMPLES][::4]


def test_every_opcode_has_an_emitter_unless_a_pass_replaces_it():
    def is_replaced(opcode):
        return opcode.value.pseudo or opcode is Opcode.CURSOR or is_indexed(Op(None, opcode))

    assert [each for each in Opcode if is_replaced(each) == (each in EMITTERS)] == []


@pytest.mark.parametrize("function", FUNCTIONS, ids=lambda function: function.__name__)
@pytest.mark.parametrize("stage", ["types", STAGES[-2]])
def test_printed_ir_is_read_back(function, stage):
    text = print_ir(as_program(function), chooser(), None, stage)
    verify(module := parse(text))
    assert show(module) == text


@pytest.mark.parametrize(
    ("body", "problem"),
    [
        ("goto L9", "there is no label L9"),
        ("L1:\nL1:\nreturn n", "the label L1 stands twice"),
        ("L1:\nloop until L1\nreturn n", "the loop ends before it begins"),
        ("k: int = add n\nreturn k", "the operands should be [number, number]"),
        ("k: int = add n, xs\nreturn k", "the operands should be [number, number]"),
        ("k: int = divmod n, n\nreturn k", "the results should be [number, number]"),
        ("append xs, n, n\nreturn n", "the operands should be (int)"),
        ("k: int = move xs\nreturn k", "the results should be (list[int])"),
        ("k: int = optional pop xs\nreturn k", "a change that can fault cannot be optional"),
        ("n: bool = move 1\nreturn n", "n is both int and bool"),
        ("if < xs, n goto L1 else L1\nL1:\nreturn n", "the operands should be [number, number]"),
        ("return xs", "the results should be (int)"),
        ("k: int = f(n)\nreturn k", "the arguments should be (int, list[int])"),
        ("k: int = g(n)\nreturn k", "there is no function g"),
        ("k: int = move n", "a run can get past the last line"),
        ("if true n goto L1 else L2\nL1:\nk: int = move 1\nL2:\nreturn k", "k may be read before"),
    ],
)
def test_the_verifier_names_what_is_wrong(body, problem):
    with pytest.raises(InvalidIR, match=re.escape(problem)):
        verify(parse(f"def f(n: int, xs: list[int]) -> int:\n{body}"))


@pytest.mark.parametrize("line", ["k: int = fetsh xs, 0", "k: int = move unknown", "if n goto L1"])
def test_the_parser_names_the_line_that_it_cannot_read(line):
    with pytest.raises(ValueError, match=re.escape(f"line 2: cannot read {line!r}")):
        parse(f"def f(xs: list[int]):\n{line}")
