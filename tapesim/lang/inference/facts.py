"""What is learnt about one specialisation. Facts only grow, so they reach a fixed point."""

from collections import Counter

import attrs

from tapesim.lang.inference.values import Web
from tapesim.lang.ir.types import NEVER, Type


@attrs.define(eq=False)
class Facts:
    result: Type = NEVER
    returned: set[int | None] = attrs.Factory(set)
    """For each `return`, the parameter whose list it gives back, or None."""
    webs: dict[tuple[int, str], Web] = attrs.Factory(dict)
    """By the line that assigns, and the variable."""
    webs_at: dict[str, dict[str, Web]] = attrs.Factory(dict)
    """At each label that a run can reach, the web of each live variable."""
    cursor_walks: set[str] = attrs.Factory(set)
    borrows_all_rows: bool = False
    """Every row stays tied to its table. That costs steps, so it is done only where needed."""
    walks_slices_in_place: bool = False
    """A loop over a slice takes its rows from the table. The last resort, since the table must
    then keep its rows in their places."""
    _counts: Counter[str] = attrs.Factory(Counter)
    _settled: bool = True

    @property
    def settled(self) -> bool:
        """This pass has learnt nothing that its earlier lines would have had to know."""
        return self._settled

    def begin_pass(self) -> None:
        self._settled = True

    def _learn(self, is_news: bool) -> None:
        self._settled &= not is_news

    def web_for(self, variable: str, line: int, annotation: Type) -> Web:
        if (line, variable) not in self.webs:
            self._counts[variable] = count = self._counts[variable] + 1
            name = variable if count == 1 else f"{variable}#{count}"
            self.webs[line, variable] = Web(variable, name, annotation)
        return self.webs[line, variable].root

    def first_web(self, variable: str) -> Web:
        return next(web.root for (_, name), web in self.webs.items() if name == variable)

    def reach(self, label: str, live: dict[str, Web], is_passed: bool) -> dict[str, Web]:
        """Gives the webs that the first way to the label brought."""
        self._learn(is_passed and label not in self.webs_at)
        self.webs_at[label] = live | self.webs_at.get(label, {})
        return self.webs_at[label]

    def merge(self, first: Web, second: Web) -> None:
        second.merged_into, first.borrow, first.made_of = first, None, ()
        first.assignments += second.assignments
        first.is_parameter |= second.is_parameter
        first.changed_in_place |= second.changed_in_place
        self._learn(True)

    def retype(self, web: Web, type_: Type) -> None:
        self._learn(web.type is not NEVER)
        web.type = type_

    def change_in_place(self, web: Web) -> None:
        self._learn(not web.changed_in_place)
        web.changed_in_place = True

    def walk_by_cursor(self, walk: str) -> None:
        self._learn(walk not in self.cursor_walks)
        self.cursor_walks.add(walk)

    def give(self, result: Type, handed_back: int | None) -> None:
        self._learn(result != self.result or handed_back not in self.returned)
        self.result = result
        self.returned.add(handed_back)

    def tie_rows(self, seen_by: str) -> bool:
        """After the borrow check found a change that this variable sees. Whether that is news."""
        roots = [web.root for web in self.webs.values()]
        rows = [web.original for web in roots if any(leaf.name == seen_by for leaf in web.leaves)]
        rows = [row for row in rows if row.borrow and not row.is_view]
        for row in rows:
            row.is_view = True
        if rows or not self.borrows_all_rows:
            self.borrows_all_rows = True
            return True
        if self.walks_slices_in_place:
            return False
        self.walks_slices_in_place = True
        self._forget_types()
        return True

    def _forget_types(self) -> None:
        """A slice is about to hold indices, which its old type cannot grow into."""
        self.webs, self.webs_at, self._counts = {}, {}, Counter()
