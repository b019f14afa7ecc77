"""What the interpreter has seen of a machine. It guides compiling, and never a reported count."""

from array import array

from tapesim.engines.native.context import SAMPLE_EVERY, SAMPLE_STEPS, zeros


class Traffic:
    """Native code adds to these arrays while Python reads them, so they stay where they are."""

    def __init__(self, states: int, rules: int) -> None:
        self.fired = zeros(rules)
        """How often each rule has fired. For compiled code it is an estimate, from samples."""
        self.move_changes = zeros(rules)
        """How often the step before had moved the heads in another way.

        A loop that fired 1,000 times with 10 such changes ran for about 100 steps at a time.
        """
        self.heat = zeros(states)
        """The interpreter's time in each state since it last got code, in steps.

        Rules with events are left out, as they are never compiled.
        """
        self.unseen = zeros(rules)
        """For each rule, how often it is taken to have fired in other code when a sample has it."""

    def hand_over(self, first: int, rules: int) -> None:
        """From now on the interpreter sees these rules fire only in its samples."""
        self.unseen[first : first + rules] = array("q", [SAMPLE_EVERY // SAMPLE_STEPS]) * rules
