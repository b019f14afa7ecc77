"""Keeps a table's rows apart while a loop works on them, so that each has cursors of its own.

    for j in range(1, m):                        above, row = dp[i - 1], dp[i]
        dp[i][j] = dp[i - 1][j] + 1      =>      for j in range(1, m):
                                                     row[j] = above[j] + 1
                                                 dp[i] = row

Without this, each access would cross and copy a whole row. `planning.py` finds the rows, and
`keeping.py` rewrites the loop.
"""
