"""`functools.cache` and `lru_cache`. Neither ever forgets a result here."""

from collections.abc import Callable
from typing import Any

from tapesim.lang.prelude.lists import Items, insert_at
from tapesim.lang.prelude.marks import look_up
from tapesim.lang.prelude.primitives import lasting
from tapesim.lang.prelude.searching import find


def cached(function: Callable[..., Any], arguments: tuple[Any, ...]) -> Any:
    results = lasting()
    place, is_there = find(results, arguments)
    if is_there:
        return results[place][1]
    result = function(*arguments)
    _keep(results, arguments, result)
    return result


@look_up
def _keep(results: Items, arguments: tuple[Any, ...], result: Any) -> None:
    insert_at(results, find(results, arguments)[0], (arguments, result))
