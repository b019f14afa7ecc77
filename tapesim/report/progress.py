"""Progress on standard error, shown only on a terminal and only once a run proves long."""

import contextlib
import sys
from collections.abc import Callable, Iterator


def on_terminal() -> bool:
    return sys.stderr is not None and sys.stderr.isatty()


@contextlib.contextmanager
def step_progress(name: str, total: int | None = None) -> Iterator[Callable[[int], None] | None]:
    """A `progress` callback for an engine, or None if nobody would see it."""
    if not on_terminal():
        yield None
        return
    from tqdm import tqdm

    with tqdm(desc=name, total=total, unit=" steps", unit_scale=True, delay=1, leave=False) as bar:

        def show(steps: int) -> None:
            bar.update(steps - bar.n)

        yield show
