"""The array of 64-bit words through which Python and native code share a run.

After the words below come those of each GROUP of tapes, one for each phase (its steps), and those
of each tally.
"""

import ctypes
from array import array

(
    STATE,
    FUEL,  # Steps that may yet be taken. No head is that near to the end of its buffer.
    LAST_STEP,  # The steps that the run will have taken when the fuel is gone.
    RULES,  # The address of the rules' records (tables.py).
    FIRST_RULES,  # The address of the number of each state's first rule.
    LISTS,  # The addresses of the other arrays of `Tables`.
    STEPS,
    READERS,
    FIRST_CASES,
    CASES,  # The address of a word for each case (search.py).
    ENTRIES,  # The address of each state's way into compiled code, or 0 (linking.py).
    LOOPS,  # The same for each rule's way into a kernel.
    FIRED,  # The addresses of the arrays of `Traffic`.
    MOVE_CHANGES,
    HEAT,
    UNSEEN,
    UNTIL_SAMPLE,  # Steps until a short stretch is interpreted, to update `Traffic`.
    RULE_COUNTS,  # The address of an exact count for each rule, or 0 if none is wanted.
    INTERPRETED,  # The heat that the last call added.
    PHASE,  # The word of the outermost open phase.
    PHASE_DEPTH,
    WATCHED_PHASE,  # If not 0, pause before a step in any other phase.
    WATCH_OPERANDS,  # If not 0, pause before a step that may count a tally with operands.
    SPARE_CELLS,  # A byte for each head that fills up the last group.
    FIRST_TAPE,
) = range(25)

GROUP = 4
"""So many tapes keep each of their words side by side, to be updated as one vector."""
(
    HEAD,  # The address of the cell under the head.
    LOWEST,  # The lowest and highest of those addresses since `advance` was last called.
    HIGHEST,
    LEFTMOST,  # The lowest that held input, or was visited before that.
    LEFTS,  # The head's moves to the left.
    GROUP_WORDS,
) = range(0, 6 * GROUP, GROUP)

(
    DEPTH,
    COUNT,
    OPERAND_BITS,
    LONGEST_OPERAND,
    STEPS_INSIDE,  # The steps at which the tally closed, less those at which it opened.
    TALLY_WORDS,
) = range(6)

# Why the interpreter returned.
PAUSED, HALTED, PHASE_CHANGE, OPERANDS = REASONS = range(4)

SAMPLE_STEPS, SAMPLE_EVERY = 128, 300_007
"""So many steps are interpreted after every so many others."""


def tape_word(tape: int, word: int = HEAD) -> int:
    return FIRST_TAPE + GROUP_WORDS * (tape // GROUP) + tape % GROUP + word


def padded(tapes: int) -> int:
    return -(-tapes // GROUP) * GROUP


def zeros(length: int) -> "array[int]":
    return array("q", [0]) * length


def new_context(words: int) -> memoryview:
    """Its vectors are aligned, as one that lies across two cache lines is slow to read back."""
    block = zeros(words + GROUP)
    return memoryview(block)[-(address(block) // 8 + FIRST_TAPE) % GROUP :]


def address(words: "array[int] | memoryview") -> int:
    if isinstance(words, array):
        return words.buffer_info()[0]
    return ctypes.addressof(ctypes.c_char.from_buffer(words))
