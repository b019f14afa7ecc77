"""Lists and numbers that pass through calls, and one loop rewritten in several ways."""


def _swap(xs, i, j):
    xs[i], xs[j] = xs[j], xs[i]


def reverse_by_helper(xs):
    for i in range(len(xs) // 2):
        _swap(xs, i, len(xs) - 1 - i)
    return xs


def reverse_by_closure(xs):
    def swap(i, j):
        xs[i], xs[j] = xs[j], xs[i]

    for i in range(len(xs) // 2):
        swap(i, -1 - i)
    return xs


def _reverse(xs, i, j):
    if i < j:
        _swap(xs, i, j)
        _reverse(xs, i + 1, j - 1)


def reverse_by_recursion(xs):
    _reverse(xs, 0, len(xs) - 1)
    return xs


def reverse_with_dead_branch(xs):
    i, j = 0, len(xs) - 1
    while i < j:
        if xs[i] > 99:
            xs = sorted(xs)
        xs[i], xs[j], i, j = xs[j], xs[i], i + 1, j - 1
    return xs


def sum_with_dead_call(xs):
    total = 0
    for i in range(len(xs)):
        total += xs[i] if xs[i] < 99 else sum(xs)
    return total


def sum_with_dead_copy(xs):
    saved = []
    for i in range(1, len(xs)):
        xs[i] ^= xs[i - 1]
        if xs[i] > 99:
            saved = xs[:]
    return xs + saved


def _skip(xs, i):
    while i < len(xs) and xs[i] > 1:
        i += 1
    return i


def words_by_helper(xs):
    i = count = 0
    while i < len(xs):
        i, count = _skip(xs, i) + 1, count + 1
    return count


def two_scans_by_helper(xs):
    i, j, count = 0, len(xs) // 2, 0
    while j < len(xs):
        i, j = _skip(xs, i) + 1, _skip(xs, j) + 1
        count += i & 1
    return count


def reader_closure(xs):
    at = 0

    def read():
        nonlocal at
        at += 1
        return xs[at - 1]

    total = 0
    while at + 1 < len(xs):
        total += read() * read()
    return total


def writer_closure(xs):
    out = []

    def emit(x):
        while out and out[-1] == x:
            out.pop()
        out.append(x)

    for x in xs:
        emit(x)
    return out


def _each(f, n):
    return [f(i) for i in range(n)]


def through_a_lambda(xs):
    return _each(lambda i: xs[i] + xs[i // 2], len(xs))


def _largest(xs, lo, hi):
    if hi - lo == 1:
        return xs[lo]
    mid = (lo + hi) // 2
    return max(_largest(xs, lo, mid), _largest(xs, mid, hi))


def halves_by_index(xs):
    return _largest(xs, 0, len(xs))


def ones_by_recursion(a):
    return (a & 1) + ones_by_recursion(a >> 1) if a else 0


def _pop_bit(a):
    return a >> 1, a & 1


def ones_by_helper(a):
    count = 0
    while a:
        a, bit = _pop_bit(a)
        count += bit
    return count


def _low_ones(a):
    count = 0
    for mask in (1, 2, 4):
        count += a & 7 & mask != 0
    return count


def number_lent_to_a_loop(a, n):
    total = 0
    for _ in range(n):
        total += _low_ones(a)
        a += 1
    return total


def _even(xs, i):
    return 0 if i >= len(xs) else xs[i] + _odd(xs, i + 1)


def _odd(xs, i):
    return 0 if i >= len(xs) else _even(xs, i + 1) - xs[i]


def mutual_recursion(xs):
    return _even(xs, 0)


def _advance(state):
    xs, i = state
    return xs, i + 1 + (xs[i] & 1)


def state_in_a_tuple(xs):
    state, count = (xs, 0), 0
    while state[1] < len(state[0]):
        state, count = _advance(state), count + 1
    return count


def _matches(xs, ys, at):
    return all(xs[at + j] == ys[j] for j in range(len(ys)))


def search_with_early_exit(xs, ys):
    xs = xs + xs
    return sum(_matches(xs, ys, at) for at in range(len(ys)))


def _has_small(xs):
    for x in xs:  # noqa: SIM110
        if x < 4:
            return True
    return False


def early_return(xs, n):
    return sum(_has_small(xs) for _ in range(n))


def _quicksort(xs, lo, hi):
    if lo < hi:
        pivot, i, j = xs[(lo + hi) // 2], lo, hi
        while i <= j:
            while xs[i] < pivot:
                i += 1
            while xs[j] > pivot:
                j -= 1
            if i <= j:
                _swap(xs, i, j)
                i, j = i + 1, j - 1
        _quicksort(xs, lo, j)
        _quicksort(xs, i, hi)


def quicksort(xs):
    _quicksort(xs, 0, len(xs) - 1)
    return xs
