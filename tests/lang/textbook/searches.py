"""Searches and scans, with the annotations of older Pythons."""

# ruff: noqa: UP006, UP035, UP045
from typing import List, Optional, Sequence, Tuple


def binary_search(items: List[int], wanted: int) -> int:
    low, high = 0, len(items) - 1
    while low <= high:
        middle = low + (high - low) // 2
        if items[middle] == wanted:
            return middle
        elif items[middle] < wanted:
            low = middle + 1
        else:
            high = middle - 1
    return -1


def lower_bound(items: Sequence[int], wanted: int, low: int = 0, high: Optional[int] = None) -> int:
    high = len(items) if high is None else high
    if low >= high:
        return low
    middle = (low + high) // 2
    if items[middle] < wanted:
        return lower_bound(items, wanted, low=middle + 1, high=high)
    return lower_bound(items, wanted, high=middle, low=low)


def linear_search(items: list, wanted: int) -> Optional[int]:
    for index, item in enumerate(items):
        if item == wanted:
            return index
    return None


def two_sum(items: List[int], total: int) -> Tuple[int, int]:
    i, j = 0, len(items) - 1
    while i < j:
        if items[i] + items[j] == total:
            break
        if items[i] + items[j] < total:
            i += 1
        else:
            j -= 1
    else:
        return -1, -1
    return i, j


def largest_stretch(items: List[int]) -> int:
    best = current = items[0]
    for item in items[1:]:
        current = max(item, current + item)
        best = max(best, current)
    return best


def prefix_sums(items: List[int]) -> List[int]:
    sums = [0]
    for item in items:
        sums.append(sums[-1] + item)
    return sums


def majority(items: List[int]) -> Tuple[bool, int]:
    candidate, lead = 0, 0
    for item in items:
        if lead == 0:
            candidate = item
        lead += 1 if item == candidate else -1
    return items.count(candidate) > len(items) // 2, candidate


def is_sorted(items: List[int]) -> bool:
    return all(items[i] <= items[i + 1] for i in range(len(items) - 1))


def without_repeats(items: List[int]) -> List[int]:
    seen = []
    for item in items:
        if item not in seen:
            print("new:", item)
            seen.append(item)
    return seen


def borders(pattern: List[int]) -> List[int]:
    """The failure function of Knuth, Morris and Pratt."""
    table = [0] * len(pattern)
    k = 0
    for i in range(1, len(pattern)):
        while k and pattern[k] != pattern[i]:
            k = table[k - 1]
        k += pattern[k] == pattern[i]
        table[i] = k
    return table


def next_permutation(a: List[int]) -> List[int]:
    a = list(a)
    i = len(a) - 2
    while i >= 0 and a[i] >= a[i + 1]:
        i -= 1
    if i >= 0:
        j = max(k for k in range(i, len(a)) if a[k] > a[i])
        a[i], a[j] = a[j], a[i]
    return a[: i + 1] + a[i + 1 :][::-1]


def josephus(n: int, k: int) -> List[int]:
    circle, order, at = list(range(1, n + 1)), [], 0
    while circle:
        at = (at + k - 1) % len(circle)
        order.append(circle[at])
        del circle[at]
    return order


def distances(neighbours: List[List[int]], source: int) -> List[int]:
    distance = [-1] * len(neighbours)
    distance[source] = 0
    queue = [source]
    while queue:
        node = queue.pop(0)
        for other in neighbours[node]:
            if distance[other] < 0:
                distance[other] = distance[node] + 1
                queue.append(other)
    return distance


def components(n: int, edges: List[Tuple[int, int]]) -> int:
    parent = list(range(n))
    count = n

    def find(x):
        if parent[x] != x:
            parent[x] = find(parent[x])
        return parent[x]

    def join(a, b):
        nonlocal count
        a, b = find(a), find(b)
        if a != b:
            parent[a] = b
            count -= 1

    for a, b in edges:
        join(a, b)
    return count


SAMPLES = {
    binary_search: [([-3, 1, 4, 9], 4), ([-3, 1, 4, 9], 2), ([], 0)],
    lower_bound: [([1, 2, 2, 5], 2), ([1, 2, 2, 5], 9)],
    linear_search: [([4, 0, 7], 4), ([4, 0, 7], 5)],
    two_sum: [([-2, 1, 4, 6], 5), ([1, 2], 9)],
    largest_stretch: [([-2, 1, -3, 4, -1, 2],), ([-5],), ([],)],
    prefix_sums: [([3, -4, 5],), ([],)],
    majority: [([2, 1, 2],), ([1, 2],), ([],)],
    is_sorted: [([1, 1, 2],), ([0, -1],), ([],)],
    without_repeats: [([2, -2, 2, 0, 0],)],
    borders: [([1, 2, 1, 1, 2, 1],), ([],)],
    next_permutation: [([1, 3, 2],), ([3, 2, 1],), ([],)],
    josephus: [(5, 2), (0, 3)],
    distances: [([[1, 2], [2], [0, 3], [], []], 0), ([[]], 1)],
    components: [(5, [(0, 1), (1, 2), (2, 0)]), (2, [])],
}
