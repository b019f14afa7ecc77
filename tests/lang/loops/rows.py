"""Tables, and lists of lists."""


def two_rows_by_parity_squared(xs, ys):
    dp = [[0] * (len(ys) + 1) for _ in range(2)]
    for i in range(len(xs)):
        for j in range(len(ys)):
            new, old = (i + 1) & 1, i & 1
            dp[new][j + 1] = dp[old][j] + 1 if xs[i] == ys[j] else max(dp[old][j + 1], dp[new][j])
    return dp[len(xs) & 1][-1]


def edit_distance_squared(xs, ys):
    row = list(range(len(ys) + 1))
    for i, x in enumerate(xs):
        corner, row[0] = row[0], i + 1
        for j, y in enumerate(ys, 1):
            corner, row[j] = row[j], min(row[j] + 1, row[j - 1] + 1, corner + (x != y))
    return row[-1]


def knapsack_squared(up, n):
    best = [0] * (4 * n)
    for weight in up:
        for w in range(4 * n - 1, weight - 1, -1):
            best[w] = max(best[w], best[w - weight] + 1)
    return best[-1]


def convolution_squared(xs, ys):
    out = [0] * (len(xs) + len(ys))
    for i in range(len(xs)):
        for j in range(len(ys)):
            out[i + j] ^= xs[i] & ys[j]
    return out


def self_convolution_squared(n):
    c = [1]
    for k in range(n):
        c.append(sum(c[i] & c[k - i] for i in range(k + 1)) & 7)
    return c


def pascal_squared(n):
    rows = [[1]]
    for i in range(1, n):
        rows.append([1])
        for j in range(1, i):
            rows[i].append((rows[i - 1][j - 1] + rows[i - 1][j]) & 7)
        rows[i].append(1)
    return rows[-1]


def last_row_squared(n):
    rows = [[1]]
    for i in range(n):
        rows.append([1] + [rows[-1][j] ^ rows[-1][j + 1] for j in range(i)] + [1])
    return rows[-1]


def rising_subsequence_squared(xs):
    best = [1] * len(xs)
    for i in range(len(xs)):
        for j in range(i):
            if xs[j] < xs[i] and best[j] >= best[i]:
                best[i] = best[j] + 1
    return best


def flat_table_squared(n):
    t = [1] * (n * n)
    for i in range(1, n):
        for j in range(1, n):
            t[i * n + j] = (t[(i - 1) * n + j] + t[i * n + j - 1]) & 7
    return t[-1]


def cheapest_path(grid):
    for i in range(1, len(grid)):
        for j in range(1, len(grid[i])):
            grid[i][j] += min(grid[i - 1][j], grid[i][j - 1])
    return grid[-1][-1]


def stencil(grid):
    count = 0
    for i in range(1, len(grid) - 1):
        for j in range(1, len(grid[0]) - 1):
            count += grid[i - 1][j] + grid[i + 1][j] > grid[i][j - 1] + grid[i][j + 1]
    return count


def column_sums(grid):
    sums = [0] * len(grid)
    for row in grid:
        for j, x in enumerate(row):
            sums[j] += x
    return sums


def mirrored_rows(grid):
    for row in grid:
        for j in range(len(row) // 2):
            row[j], row[-1 - j] = row[-1 - j], row[j]
    return grid


def cleared_by_first_row(grid):
    for i in range(1, len(grid)):
        for j in range(len(grid)):
            grid[i][j] ^= grid[0][j]
    return grid


def swapped_rows(grid):
    n = len(grid)
    for i in range(n // 2):
        grid[i], grid[n - 1 - i] = grid[n - 1 - i], grid[i]
    return grid


def times_a_vector(grid, xs):
    return [sum(grid[i][j] * xs[j] for j in range(len(xs))) for i in range(len(grid))]


def groups(xs):
    out = [[]]
    for x in xs:
        if len(out[-1]) > len(xs) // 3:
            out.append([])
        out[-1].append(x)
    return out


def two_buckets(xs):
    buckets = [[], []]
    for x in xs:
        buckets[x & 1].append(x)
    return buckets[0] + buckets[1]
