"""Python's own limits, which a machine does not have: depth, memory, digits and sizes.

A call through C, such as `sorted(key=f)`, uses the thread's stack, and Python may crash at its end
without looking at the recursion limit. So deep calls get a thread with room for them.
"""

import contextvars
import dis
import sys
import threading
from collections.abc import Callable
from contextlib import suppress
from typing import TypeVar

from tapesim.lang.host.settings import deep_recursion

_Result = TypeVar("_Result")

USUAL_DEPTH = 1_000
"""Python's default limit, which is safe on the stack of any thread that it starts."""
_LEAST_DEPTH, _MOST_DEPTH = 10_000, 200_000
_BYTES_A_CALL = 12 * 1024
"""About twice what a call through `sorted` takes, which is the most that is known."""
_STOP_SECONDS = 2


def limit_met(error: BaseException) -> str | None:
    """The limit of Python's that the error tells of, if it is no fault of the code that ran."""
    if isinstance(error, RecursionError):
        return "depth"
    if isinstance(error, MemoryError):
        return "memory"
    if isinstance(error, OverflowError) and not _raised_by_a_statement(error):
        return "the size of a word or a float"
    if isinstance(error, ValueError) and "set_int_max_str_digits" in str(error):
        return "digits"
    return None


def _raised_by_a_statement(error: Exception) -> bool:
    last = error.__traceback__
    while last and last.tb_next:
        last = last.tb_next
    if last is None:
        return True
    steps = dis.get_instructions(last.tb_frame.f_code)
    return any(step.offset == last.tb_lasti and step.opname == "RAISE_VARARGS" for step in steps)


def on_a_deep_stack(function: Callable[[int], _Result], stop: Callable[[], object]) -> _Result:
    """Calls `function(depth)`, which must nest no more calls than that. Ctrl-C calls `stop`."""
    from concurrent.futures import Future  # It is slow to import, and most oracles need none.

    future: Future[_Result] = Future()

    def call(depth: int) -> None:
        try:
            future.set_result(function(depth))
        except BaseException as error:
            future.set_exception(error)

    with deep_recursion(_LEAST_DEPTH):
        depth = min(sys.getrecursionlimit(), _MOST_DEPTH)
        context = contextvars.copy_context()
        while depth > USUAL_DEPTH:
            thread = threading.Thread(target=context.run, args=(call, depth), daemon=True)
            try:
                if _start(thread, depth * _BYTES_A_CALL):
                    return future.result()
            finally:
                if thread.ident:  # It must be out of its calls before the limit comes down.
                    stop()
                    with suppress(RuntimeError):  # Ctrl-C came while it was starting.
                        thread.join(_STOP_SECONDS)
            depth //= 2
        return function(USUAL_DEPTH)


def _start(thread: threading.Thread, stack_bytes: int) -> bool:
    """Whether the system gave so large a stack."""
    usual = threading.stack_size()
    try:
        threading.stack_size(stack_bytes)
        thread.start()
    except (RuntimeError, ValueError):
        return False
    finally:
        threading.stack_size(usual)
    return True
