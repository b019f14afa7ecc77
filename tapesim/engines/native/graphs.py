"""Small graph tools that the planner needs."""

from collections.abc import Iterable, Iterator, Mapping


class Partition:
    """Disjoint sets of integers. Each begins alone, and has size 1 unless `sizes` gives one."""

    def __init__(self, sizes: Mapping[int, int] | None = None) -> None:
        self._parent: dict[int, int] = {}
        self._size = dict(sizes or {})

    def find(self, item: int) -> int:
        while (parent := self._parent.get(item, item)) != item:
            self._parent[item] = self._parent.get(parent, parent)
            item = self._parent[item]
        return item

    def join(self, a: int, b: int, most: int) -> bool:
        """Join the sets of two items, unless the result is larger than `most`.

        Returns whether they are now in one set.
        """
        a, b = self.find(a), self.find(b)
        size = self._size.get(a, 1) + self._size.get(b, 1)
        if a != b and size <= most:
            self._size[b] = size
            self._parent[a] = a = b
        return a == b

    def sets(self, items: Iterable[int]) -> list[list[int]]:
        found: dict[int, list[int]] = {}
        for item in items:
            found.setdefault(self.find(item), []).append(item)
        return list(found.values())


def postorder(successors: Mapping[int, Iterable[int]], roots: Iterable[int]) -> Iterator[list[int]]:
    """For each root in turn, the nodes first reached from it, in depth-first postorder."""
    seen: set[int] = set()
    for root in roots:
        if root in seen:
            continue
        seen.add(root)
        finished, path = [], [(root, iter(successors.get(root, ())))]
        while path:
            node = next((node for node in path[-1][1] if node not in seen), None)
            if node is None:
                finished.append(path.pop()[0])
            else:
                seen.add(node)
                path.append((node, iter(successors.get(node, ()))))
        yield finished


def strong_components(edges: Iterable[tuple[int, int]]) -> Iterator[list[int]]:
    forward: dict[int, list[int]] = {}
    backward: dict[int, list[int]] = {}
    for source, target in edges:
        forward.setdefault(source, []).append(target)
        backward.setdefault(target, []).append(source)
    order = [node for tree in postorder(forward, forward) for node in tree]
    return postorder(backward, reversed(order))
