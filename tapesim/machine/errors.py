"""The errors that tapesim raises on purpose. Each message is fit to show to a user as it is."""

import warnings


class TapesimError(Exception):
    """The base of every error below."""

    def _render_traceback_(self) -> list[str]:
        """What a notebook shows. The message names the user's line, and ours would bury it."""
        return f"{type(self).__name__}: {self}".splitlines()


class InputError(TapesimError, ValueError):
    """A number, name, option or file that cannot be used."""


class CompileError(InputError):
    """A program that is no finite machine, or is not in the language."""


class LimitError(TapesimError):
    """A run met its step or memory limit before it halted."""


class WrongAnswerError(TapesimError):
    """A machine halted with an answer that the independent check rejects."""


class TapesimWarning(UserWarning):
    """The work went on, but something was passed over, or may not be as its author meant."""


def warn(message: str) -> None:
    warnings.warn(message, TapesimWarning, stacklevel=2)
