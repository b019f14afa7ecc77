"""The types of a procedure's variables, all of which live on the tapes."""

from typing import TYPE_CHECKING, Any, TypeAlias

if TYPE_CHECKING:
    # To a type checker both are plain integers, so that arithmetic on them checks as usual.
    Word: TypeAlias = int
    Big: TypeAlias = int
else:

    class Word(int):
        """A short natural number, of O(log n) digits. It lives in the frame, on tape 3."""

    class Big(int):
        """A natural number of any length. It lives on tape 0, 1 or 2."""


class Block:
    """A stretch of cells that only routines look into, such as a bit table.

    `Block()` is a lone `SEMICOLON`. Any symbols but that one and the blank may follow it.
    """

    def __init__(self) -> None:
        self.cells = b""
        """When a procedure runs as Python: the symbols after the semicolon, as characters."""

    def copy(self) -> "Block":
        twin = Block()
        twin.cells = self.cells
        return twin

    def __bool__(self) -> bool:
        return bool(self.cells)

    def __repr__(self) -> str:
        return f"<Block ;{self.cells.decode()}>"


SPARE: Any = type("Spare", (), {"__repr__": lambda _: "SPARE"})()
"""As a routine's argument in a procedure: any other tape, which must be left as it was."""
