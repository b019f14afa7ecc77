"""Dynamic programming, matrices, polynomials and backtracking."""

Matrix = list[list[int]]


def knapsack(capacity: int, weights: list[int], values: list[int]) -> int:
    best = [[0] * (capacity + 1) for _ in range(len(weights) + 1)]
    for i in range(1, len(weights) + 1):
        for room in range(capacity + 1):
            best[i][room] = best[i - 1][room]
            if weights[i - 1] <= room:
                taken = best[i - 1][room - weights[i - 1]] + values[i - 1]
                best[i][room] = max(best[i][room], taken)
    return best[-1][-1]


def edit_distance(a, b):
    previous = list(range(len(b) + 1))
    for i, x in enumerate(a, 1):
        current = [i]
        for j, y in enumerate(b, 1):
            current.append(min(previous[j] + 1, current[-1] + 1, previous[j - 1] + (x != y)))
        previous = current
    return previous[-1]


def common_subsequence(a: list[int], b: list[int]) -> list[int]:
    m, n = len(a), len(b)
    table = [[0 for _ in range(n + 1)] for _ in range(m + 1)]
    for i in range(m):
        for j in range(n):
            longer = max(table[i][j + 1], table[i + 1][j])
            table[i + 1][j + 1] = table[i][j] + 1 if a[i] == b[j] else longer
    found: list[int] = []
    while m and n:
        if a[m - 1] == b[n - 1]:
            found.insert(0, a[m - 1])
            m, n = m - 1, n - 1
        elif table[m - 1][n] >= table[m][n - 1]:
            m -= 1
        else:
            n -= 1
    return found


def increasing_subsequence(a):
    ending = []
    for i in range(len(a)):
        ending.append(1 + max((ending[j] for j in range(i) if a[j] < a[i]), default=0))
    return max(ending) if ending else 0


def ways_to_pay(coins: list[int], amount: int) -> int:
    ways = [1] + amount * [0]
    for coin in coins:
        for total in range(coin, amount + 1):
            ways[total] += ways[total - coin]
    return ways[amount]


def subset_sum(items: list[int], target: int) -> bool:
    reachable = [total == 0 for total in range(target + 1)]
    for item in items:
        for total in range(target, item - 1, -1):
            reachable[total] = reachable[total] or reachable[total - item]
    return reachable[target]


def fibonacci(n, memo=None):
    if memo is None:
        memo = [-1] * (n + 1)
    if memo[n] == -1:
        memo[n] = n if n < 2 else fibonacci(n - 1, memo) + fibonacci(n - 2, memo)
    return memo[n]


def pascal(rows: int) -> Matrix:
    triangle, row = [], [1]
    for _ in range(rows):
        triangle.append(row)
        row = [a + b for a, b in zip([0, *row], [*row, 0], strict=True)]
    return triangle


def matrix_product(a: Matrix, b: Matrix) -> Matrix:
    if len(a[0]) != len(b):
        raise ValueError("the shapes do not fit: " + str(len(a[0])) + " and " + str(len(b)))
    columns = range(len(b[0]))
    return [[sum(row[k] * b[k][j] for k in range(len(b))) for j in columns] for row in a]


def matrix_power(a: Matrix, exponent: int) -> Matrix:
    result = [[int(i == j) for j in range(len(a))] for i in range(len(a))]
    while exponent:
        if exponent % 2:
            result = matrix_product(result, a)
        a = matrix_product(a, a)
        exponent //= 2
    return result


def determinant(m):
    if len(m) == 1:
        return m[0][0]
    total = 0
    for j, entry in enumerate(m[0]):
        minor = [row[:j] + row[j + 1 :] for row in m[1:]]
        total += (-1) ** j * entry * determinant(minor)
    return total


def rank_modulo_two(m):
    rank = 0
    for column in range(len(m[0])):
        for r in range(rank, len(m)):
            if m[r][column]:
                m[r], m[rank] = m[rank], m[r]
                break
        else:
            continue
        for r in range(rank + 1, len(m)):
            if m[r][column]:
                for c in range(len(m[r])):
                    m[r][c] ^= m[rank][c]
        rank += 1
    return rank


def shortest_paths(lengths: Matrix) -> Matrix:
    d = [row[:] for row in lengths]
    for k in range(len(d)):
        for i in range(len(d)):
            for j in range(len(d)):
                d[i][j] = min(d[i][j], d[i][k] + d[k][j])
    return d


def clip_rows(m: Matrix, most: int) -> Matrix:
    for row in m:
        for j in range(len(row)):
            row[j] = min(row[j], most)
    return m


def polynomial_product(f, g):
    h = [0] * (len(f) + len(g) - 1)
    for i, a in enumerate(f):
        for j, b in enumerate(g):
            h[i + j] += a * b
    while h and h[-1] == 0:
        h.pop()
    return h


def subsets(items):
    found = [[]]
    for item in items:
        found += [[*subset, item] for subset in found]
    return found


def permutations(items: list[int]) -> list[list[int]]:
    found = []

    def extend(start):
        if start == len(items):
            found.append(items[:])
        for i in range(start, len(items)):
            items[start], items[i] = items[i], items[start]
            extend(start + 1)
            items[start], items[i] = items[i], items[start]

    extend(0)
    return found


def is_safe(placed, column):
    return not any(c == column or abs(c - column) == len(placed) - r for r, c in enumerate(placed))


def queens(n, placed=None):
    placed = placed or []
    if len(placed) == n:
        return 1
    return sum(queens(n, [*placed, column]) for column in range(n) if is_safe(placed, column))


SAMPLES = {
    knapsack: [(4, [1, 3, 2], [2, 5, 4]), (0, [], [])],
    edit_distance: [([1, 2, 3], [2, 3, 4, 5]), ([1], [1])],
    common_subsequence: [([1, 2, 3], [2, 1, 3]), ([], [1])],
    increasing_subsequence: [([3, -1, 2, 0, 5],), ([],)],
    ways_to_pay: [([1, 2, 5], 7), ([], 0)],
    subset_sum: [([3, 4], 7), ([3, 4], 5)],
    fibonacci: [(0,), (10,)],
    pascal: [(4,), (0,)],
    matrix_product: [([[1, -2], [0, 3]], [[4], [5]]), ([[1]], [[1], [2]])],
    matrix_power: [([[1, 1], [1, 0]], 5), ([[-2]], 0)],
    determinant: [([[2, 0, -1], [1, 3, 2], [0, 1, 1]],), ([[-4]],)],
    rank_modulo_two: [([[0, 1, 1], [1, 1, 0], [1, 0, 1]],), ([[0]],)],
    shortest_paths: [([[0, 5, 1], [9, 0, 9], [9, 2, 0]],), ([],)],
    clip_rows: [([[1, 7], [], [9]], 5)],
    polynomial_product: [([1, -1], [1, 1, 0]), ([0], [3])],
    subsets: [([1, -2, 3],), ([],)],
    permutations: [([1, 2, 3],), ([],)],
    queens: [(1,), (4,)],
}
