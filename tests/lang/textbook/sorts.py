"""Without annotations, as a student would write them. Several sort in place and return the list."""


def bubble_sort(items):
    for end in reversed(range(len(items))):
        swapped = False
        for j in range(end):
            if items[j] > items[j + 1]:
                items[j], items[j + 1] = items[j + 1], items[j]
                swapped = True
        if not swapped:
            break
    return items


def insertion_sort(a):
    for i, key in enumerate(a[1:], start=1):
        j = i - 1
        while j >= 0 and key < a[j]:
            a[j + 1] = a[j]
            j -= 1
        a[j + 1] = key
    return a


def selection_sort(a):
    result = []
    while len(a) > 0:
        smallest = min(a)
        a.remove(smallest)
        result.append(smallest)
    return result


def merge(left, right):
    merged = []
    i = j = 0
    while i < len(left) and j < len(right):
        if left[i] <= right[j]:
            merged.append(left[i])
            i += 1
        else:
            merged.append(right[j])
            j += 1
    merged.extend(left[i:])
    return merged + right[j:]


def merge_sort(a):
    if len(a) < 2:
        return a
    middle = len(a) // 2
    return merge(merge_sort(a[:middle]), merge_sort(a[middle:]))


def quick_sort(a):
    if not a:
        return []
    pivot, *rest = a
    lower = [x for x in rest if x < pivot]
    return [*quick_sort(lower), pivot, *quick_sort([x for x in rest if x >= pivot])]


def partition(a, low, high):
    boundary = low
    for j in range(low, high):
        if a[j] <= a[high]:
            a[boundary], a[j] = a[j], a[boundary]
            boundary += 1
    a[boundary], a[high] = a[high], a[boundary]
    return boundary


def quick_sort_in_place(a, low=0, high=None):
    if high is None:
        high = len(a) - 1
    if low < high:
        p = partition(a, low, high)
        quick_sort_in_place(a, low, p - 1)
        quick_sort_in_place(a, p + 1, high)
    return a


def heap_sort(a):
    def sift_down(root, end):
        while (child := 2 * root + 1) < end:
            if child + 1 < end and a[child] < a[child + 1]:
                child += 1
            if a[root] >= a[child]:
                return
            a[root], a[child] = a[child], a[root]
            root = child

    for start in range(len(a) // 2 - 1, -1, -1):
        sift_down(start, len(a))
    for end in range(len(a) - 1, 0, -1):
        a[0], a[end] = a[end], a[0]
        sift_down(0, end)
    return a


def counting_sort(a):
    if a == []:
        return []
    low, high = min(a), max(a)
    counts = [0] * (high - low + 1)
    for x in a:
        counts[x - low] += 1
    return [low + offset for offset, count in enumerate(counts) for _ in range(count)]


def radix_sort(a, base=4):
    place = 1
    while place <= max(a, default=0):
        buckets = [[] for _ in range(base)]
        for x in a:
            buckets[x // place % base].append(x)
        a = [x for bucket in buckets for x in bucket]
        place *= base
    return a


def pancake_sort(a):
    for size in range(len(a), 1, -1):
        top = a.index(max(a[:size]))
        a[: top + 1] = a[top::-1]
        a[:size] = reversed(a[:size])
    return a


def count_inversions(a):
    if len(a) <= 1:
        return a, 0
    left, in_left = count_inversions(a[: len(a) // 2])
    right, in_right = count_inversions(a[len(a) // 2 :])
    merged, across = [], 0
    while left and right:
        if left[0] <= right[0]:
            merged.append(left.pop(0))
        else:
            across += len(left)
            merged.append(right.pop(0))
    return merged + left + right, in_left + in_right + across


def schedule(intervals):
    intervals.sort(key=lambda interval: interval[1])
    chosen = []
    for start, end in intervals:
        if not chosen or chosen[-1][1] <= start:
            chosen.append((start, end))
    return chosen


def by_magnitude(a, descending=False):
    return sorted(a, key=abs, reverse=descending)


LISTS = [([3, -1, 4, 1, -5, 1],), ([7],), ([],)]
SAMPLES = {
    bubble_sort: LISTS,
    insertion_sort: LISTS,
    selection_sort: LISTS,
    merge: [([1, 3], [2, -4]), ([], [1]), ([], [])],
    merge_sort: LISTS,
    quick_sort: LISTS,
    quick_sort_in_place: LISTS,
    heap_sort: LISTS,
    counting_sort: LISTS,
    radix_sort: [([17, 3, 0, 9],), ([5, 2], 2), ([],)],
    pancake_sort: LISTS,
    count_inversions: LISTS,
    schedule: [([(1, 4), (0, 2), (3, 5), (2, 4)],), ([(0, 0)],)],
    by_magnitude: [([3, -1, 1, -3],), ([3, -1, 1, -3], True)],
}

if __name__ == "__main__":
    print(merge_sort([int(word) for word in input("Numbers: ").split()]))
