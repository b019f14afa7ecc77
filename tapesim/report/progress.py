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


@contextlib.contextmanager
def sweep_progress() -> Iterator[Callable[[int, int, float | None], None] | None]:
    """A bar of the runs done, with a guess at the time left."""
    if not on_terminal():
        yield None
        return
    from tqdm import tqdm

    layout = "{n}/{total} runs |{bar:30}| {elapsed}{desc}"
    with tqdm(total=1, bar_format=layout, delay=1, leave=False, miniters=0) as bar:

        def show(done: int, total: int, seconds: float | None) -> None:
            bar.total = total
            left = tqdm.format_interval(min(seconds or 0, 1e9) + 1)
            bar.set_description_str("" if seconds is None else f", about {left} left", False)
            bar.update(done - bar.n)

        yield show
