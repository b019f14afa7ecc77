"""Try: tapesim watch examples/insertion_sort.py:insertion_sort 5 2 7 4 1"""


def insertion_sort(xs: list[int]) -> list[int]:
    for i in range(1, len(xs)):
        key = xs[i]
        j = i
        while j > 0 and xs[j - 1] > key:
            xs[j] = xs[j - 1]
            j -= 1
        xs[j] = key
    return xs
