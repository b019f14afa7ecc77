"""What the interpreter has seen of a machine. It guides compiling, and never a reported count."""

from tapesim.engines.native.context import zeros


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
        """The steps without events that each state has had interpreted, since last compiled."""
