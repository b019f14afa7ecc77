# main([[1, 1, 0, 1]]) gives what Python gives
def wipe_run(grid, i, j):
    while j < len(grid[i]) and grid[i][j]:
        grid[i][j] = 0
        j += 1


def main(grid):
    count = 0
    for i in range(len(grid)):
        for j, cell in enumerate(grid[i]):
            if cell:
                wipe_run(grid, i, j)
                count += 1
    return count
