"""Several places in one list."""


def window_sum(xs):
    k = len(xs) // 3
    total = best = sum(xs[:k])
    for i in range(k, len(xs)):
        total += xs[i] - xs[i - k]
        best = max(best, total)
    return best


def longest_light_window(xs, n):
    left = total = best = 0
    for right, x in enumerate(xs):
        total += x
        while total > n:
            total -= xs[left]
            left += 1
        best = max(best, right - left + 1)
    return best


def pair_sums(up, n):
    i, j, count = 0, len(up) - 1, 0
    while i < j:
        if up[i] + up[j] < 2 * n:
            count += j - i
            i += 1
        else:
            j -= 1
    return count


def close_pairs(up, n):
    j = count = 0
    for i in range(len(up)):
        while j < len(up) and up[j] - up[i] < n // 2:
            j += 1
        count += j - i
    return count


def mirror_by_negative_index(xs):
    return sum(xs[i] == xs[-1 - i] for i in range(len(xs)))


def mirror_by_invert(xs):
    return [xs[i] ^ xs[~i] for i in range(len(xs) // 2)]


def negative_range(xs):
    return [xs[i] for i in range(-len(xs), len(xs))]


def neighbours_round_a_ring(xs):
    n = len(xs)
    return [xs[i - 1] + xs[(i + 1) % n] for i in range(n)]


def rotation(xs):
    n = len(xs)
    return [xs[(i + n // 3) % n] + xs[i] for i in range(n)]


def first_and_last(xs):
    return [xs[0] + xs[i] + xs[-1] for i in range(len(xs))]


def short_slices(xs):
    return [max(xs[i : i + 3]) for i in range(len(xs))]


def clamped_slices(xs):
    return [sum(xs[max(0, i - 2) : i + 2]) for i in range(len(xs) + 3)]


def butterflies(xs):
    half = len(xs) // 2
    for i in range(half):
        xs[i], xs[i + half] = xs[i] + xs[i + half], xs[i] - xs[i + half]
    return xs


def segment_tree(xs):
    n = len(xs)
    tree = [0] * n + xs
    for i in range(n - 1, 0, -1):
        tree[i] = max(tree[2 * i], tree[2 * i + 1])
    return tree


def parents(xs):
    return sum(xs[(i - 1) // 2] <= xs[i] for i in range(1, len(xs)))


def thirds(xs):
    k = len(xs) // 3
    return [xs[i] + xs[i + k] + xs[i + 2 * k] for i in range(k)]


def lomuto(xs):
    i = 0
    for j in range(len(xs)):
        if xs[j] < xs[-1]:
            xs[i], xs[j] = xs[j], xs[i]
            i += 1
    return xs


def hoare(xs):
    i, j = -1, len(xs)
    pivot = xs[len(xs) // 2]
    while True:
        i += 1
        while xs[i] < pivot:
            i += 1
        j -= 1
        while xs[j] > pivot:
            j -= 1
        if i >= j:
            return xs, j
        xs[i], xs[j] = xs[j], xs[i]


def dutch_flag(xs):
    low, mid, high = 0, 0, len(xs) - 1
    while mid <= high:
        if xs[mid] < 3:
            xs[low], xs[mid] = xs[mid], xs[low]
            low, mid = low + 1, mid + 1
        elif xs[mid] > 4:
            xs[mid], xs[high] = xs[high], xs[mid]
            high -= 1
        else:
            mid += 1
    return xs


def compact(xs):
    kept = 0
    for i in range(len(xs)):
        if xs[i] & 1:
            xs[kept] = xs[i]
            kept += 1
    del xs[kept:]
    return xs


def compact_while_walking(xs):
    kept = 0
    for x in xs:
        if x:
            xs[kept] = x
            kept += 1
    return xs[:kept]


def runs(xs):
    out, i = [], 0
    while i < len(xs):
        j = i
        while j < len(xs) and xs[j] >= xs[i]:
            j += 1
        out.append(j - i)
        i = j
    return out


def merge_from_the_back(up, rising):
    i, j = len(up) - 1, len(rising) - 1
    up += [0] * len(rising)
    while j >= 0:
        if i >= 0 and up[i] > rising[j]:
            up[i + j + 1] = up[i]
            i -= 1
        else:
            up[i + j + 1] = rising[j]
            j -= 1
    return up


def fill_from_both_ends(xs):
    out, lo, hi = [0] * len(xs), 0, -1
    for x in xs:
        if x < 4:
            out[lo] = x
            lo += 1
        else:
            out[hi] = x
            hi -= 1
    return out


def hamming_steps(n):
    h, i, j, k = [1], 0, 0, 0
    while len(h) < n:
        h.append(min(h[i] + 2, h[j] + 30, h[k] + n // 2))
        i += h[i] + 2 <= h[-1]
        j += h[j] + 30 <= h[-1]
        k += h[k] + n // 2 <= h[-1]
    return h


def lagged(xs):
    n = len(xs)
    for _ in range(n):
        xs.append(xs[-n] ^ xs[-2])
    return xs


def suffix_maxima(xs):
    for i in reversed(range(len(xs) - 1)):
        xs[i] = max(xs[i], xs[i + 1])
    return xs


def reversed_blocks(xs):
    for start in range(0, len(xs), 5):
        i, j = start, min(start + 5, len(xs)) - 1
        while i < j:
            xs[i], xs[j] = xs[j], xs[i]
            i += 1
            j -= 1
    return xs


def assigned_slices(xs):
    for i in range(0, len(xs), 4):
        xs[i : i + 4] = sorted(xs[i : i + 4])
    return xs


def gnome_squared(xs):
    i = 0
    while i < len(xs):
        if i and xs[i - 1] > xs[i]:
            xs[i - 1], xs[i] = xs[i], xs[i - 1]
            i -= 1
        else:
            i += 1
    return xs


def selection_squared(xs):
    for i in range(len(xs)):
        least = i
        for j in range(i + 1, len(xs)):
            if xs[j] < xs[least]:
                least = j
        xs[i], xs[least] = xs[least], xs[i]
    return xs


def inner_loop_beside_a_mirror(xs):
    total = 0
    for i in range(len(xs)):
        total += xs[len(xs) - 1 - i] + xs[i]
        for k in range(i, min(i + 3, len(xs))):
            total += xs[k] ^ xs[i]
    return total
