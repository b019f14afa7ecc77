"""Runs a program on a RAM that multiplies by the same methods as its machine, and reads its input.

Otherwise a comparison of the two models would be one of two algorithms.
"""

import functools
from collections.abc import Sequence
from typing import Any

from tapesim.lang.driver.pipeline import compile_to
from tapesim.lang.driver.ram import Interpreter
from tapesim.lang.ir.instructions import Module, Op
from tapesim.lang.ir.opcodes import Opcode, words
from tapesim.lang.programs import Procedure
from tapesim.registry.building import Built

_LIMBS_IN_A_WORD, _BUTTERFLY, _FOR_EACH_LIMB = 4, 11, 20
_NEWTON_PRODUCTS = 5
_DIVISIONS = Opcode.DIVIDE, Opcode.MODULO, Opcode.DIVMOD


@functools.cache
def _karatsuba(length: int) -> int:
    return min(length**2, 3 * _karatsuba(-(-length // 2)) + 4 * length) if length > 1 else 1


def _transform(length: int) -> int:
    levels = (2 * length * _LIMBS_IN_A_WORD - 1).bit_length()
    return 3 * levels * _BUTTERFLY * (1 << levels - 1) + (_FOR_EACH_LIMB << levels)


def product_price(first: int, second: int, multiplier: str) -> int:
    """Of numbers of so many words. The longer is cut into pieces as long as the shorter."""
    shorter, longer = sorted((first, second))
    pieces, prices = -(-longer // shorter), [first * second]
    if multiplier != "schoolbook":
        prices.append(pieces * _karatsuba(shorter))
    if multiplier not in ("schoolbook", "karatsuba"):
        prices.append(pieces * _transform(shorter))
    return min(prices)


class _Ram(Interpreter):
    def __init__(self, module: Module, budget: int | None, multiplier: str) -> None:
        super().__init__(module, budget)
        self._multiplier = multiplier

    def operation(self, line: Op, given: list[Any]) -> Sequence[Any]:
        if line.opcode in (Opcode.MULTIPLY, Opcode.SQUARE, *_DIVISIONS):
            first, second = words(given[0]), words(given[-1])
            if line.opcode in _DIVISIONS:
                quotient = max(first - second + 1, 1)
                price = _NEWTON_PRODUCTS * product_price(quotient, second, self._multiplier)
            else:
                price = product_price(first, second, self._multiplier)
            # The interpreter is about to add the schoolbook's price.
            self.operations -= max(line.operation.ram(*given) - price, 0)
        return super().operation(line, given)


def _words_in(value: Any) -> int:
    if isinstance(value, list | tuple):
        return sum(map(_words_in, value))
    return words(value) if isinstance(value, int) else 1


def word_operations(built: Built, values: Sequence[Any], budget: int | None) -> int:
    """Raises ProgramFault, or LimitError past the budget."""
    program, interface = built.algorithm.program, built.interface
    assert isinstance(program, Procedure)
    module = compile_to("borrows", program, functools.cache(built.choose), interface)
    ram = _Ram(module, budget, built.options.get("multiplier", "schoolbook"))
    read = _words_in(arguments := interface.leaves_of(values))
    written = _words_in(ram.run(arguments))
    return read + ram.operations + written
