"""The array of 64-bit words through which Python and native code share a run.

After the words below come those of each tape, one for each phase (its steps), and those of each
tally.
"""

from array import array

(
    STATE,
    FUEL,  # Steps that may yet be taken. No head is that near to the end of its buffer.
    LAST_STEP,  # The steps that the run will have taken when the fuel is gone.
    RULES,  # The address of the rules' records (tables.py).
    FIRST_RULES,  # The address of the number of each state's first rule.
    ROOTS,  # The address of each state's decision tree (trees.py).
    FREE_NODE,  # The address of the next node that those trees can have.
    LAST_NODE,  # No path of new nodes may begin after this address.
    NODE_BYTES,
    SEARCHES,  # How often the rules have been searched for a case that the trees lack.
    ENTRIES,  # The address of each state's way into compiled code, or 0 (linking.py).
    FIRED,  # The addresses of the three arrays of `Traffic`.
    MOVE_CHANGES,
    HEAT,
    UNTIL_SAMPLE,  # Compiled steps until a short stretch is interpreted, to update `Traffic`.
    RULE_COUNTS,  # The address of an exact count for each rule, or 0 if none is wanted.
    INTERPRETED,  # Steps that the interpreter took itself in the last call, besides the samples.
    PHASE,  # The word of the outermost open phase.
    PHASE_DEPTH,
    WATCHED_PHASE,  # If not 0, pause before a step in any other phase.
    WATCH_OPERANDS,  # If not 0, pause before a step that may count a tally with operands.
    FIRST_TAPE,
) = range(22)

(
    HEAD,  # The address of the cell under the head.
    LOWEST,  # The lowest and highest of those addresses since `advance` was last called.
    HIGHEST,
    LEFTMOST,  # The lowest that held input, or was visited before that.
    LEFTS,  # The head's moves to the left.
    LAST_SEARCH,  # The last of the SEARCHES that read this tape.
    TAPE_WORDS,
) = range(7)

(
    DEPTH,
    COUNT,
    OPERAND_BITS,
    LONGEST_OPERAND,
    STEPS_INSIDE,  # The steps at which the tally closed, less those at which it opened.
    TALLY_WORDS,
) = range(6)

# Why the interpreter returned.
PAUSED, HALTED, TREES_FULL, PHASE_CHANGE, OPERANDS = REASONS = range(5)

SAMPLE_STEPS, SAMPLE_EVERY = 128, 300_007
"""So many steps are interpreted after every so many in compiled code."""


def tape_word(tape: int, word: int = HEAD) -> int:
    return FIRST_TAPE + TAPE_WORDS * tape + word


def zeros(length: int) -> "array[int]":
    return array("q", [0]) * length


def address(words: "array[int]") -> int:
    return words.buffer_info()[0]
