"""The array of 64-bit words through which Python and native code share a run.

After the words below come those of each tape, one for each phase (its steps), and those of each
tally.
"""

(
    STATE,
    FUEL,  # Steps that may yet be taken. No head is that near to the end of its buffer.
    ROOTS,  # The address of each state's decision tree.
    ENTRIES,  # The address of each state's compiled function and entry, where it has any.
    ENTRY,  # Where the compiled function that is being called should start.
    HEAT,  # The address of two counts for each rule: the `Traffic` of interpreted steps.
    SAMPLE,  # The same, for short stretches that are interpreted to see what compiled code does.
    UNTIL_SAMPLE,  # Compiled steps until the next such stretch.
    FIRED,  # The address of a count for each rule, of all the times that it fired, or 0.
    INTERPRETED,  # Steps that the interpreter took itself in the last call, besides the samples.
    PHASE,  # The word of the outermost open phase.
    PHASE_DEPTH,
    WATCHED_PHASE,  # If not 0, pause before a step in any other phase.
    WATCH_OPERANDS,  # If not 0, pause before a step that may count a tally with operands.
    FIRST_TAPE,
) = range(15)

# A tape's words: the addresses of the head and of its extremes, and its moves to the left.
# LOWEST and HIGHEST start afresh with each `advance`; LEFTMOST is the lowest before that.
HEAD, LOWEST, HIGHEST, LEFTS, LEFTMOST = range(5)
TAPE_WORDS = 5

# A tally's words.
DEPTH, COUNT, OPERAND_BITS, LONGEST_OPERAND = range(4)
TALLY_WORDS = 4

# Why the interpreter returned.
PAUSED, HALTED, UNKNOWN_CASE, PHASE_CHANGE, OPERANDS = range(5)


def tape_word(tape: int, word: int = HEAD) -> int:
    return FIRST_TAPE + TAPE_WORDS * tape + word
