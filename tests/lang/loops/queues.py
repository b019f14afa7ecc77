"""Lists that grow and shrink beside their cursors."""

from collections import deque


def queue_with_head(n):
    queue, head = [1], 0
    while head < len(queue):
        x = queue[head]
        head += 1
        if len(queue) < n:
            queue.append(x & 3)
            queue.append(x + 1)
    return queue


def queue_by_pop(xs):
    count = 0
    while xs:
        if x := xs.pop(0):
            xs.append(x // 2)
        count += 1
    return count


def walk_while_growing(xs):
    for x in xs:
        if x > 1:
            xs.append(x // 2)
    return xs


def both_ends(xs):
    d, score = deque(xs), 0
    while len(d) > 1:
        score += d.popleft() if d[0] > d[-1] else d.pop()
    return score


def pushed_at_both_ends(xs):
    d = deque()
    for x in xs:
        if x & 1:
            d.appendleft(x)
        else:
            d.append(x)
    return list(d)


def window_minima(up):
    d, out = deque(), []
    for i in range(len(up)):
        while d and up[d[-1]] > up[i]:
            d.pop()
        d.append(i)
        if d[0] < i - len(up) // 3:
            d.popleft()
        out.append(up[d[0]])
    return out


def two_stacks(xs):
    inbox, outbox, out = [], [], []
    for x in xs:
        inbox.append(x)
        if x < 3:
            if not outbox:
                while inbox:
                    outbox.append(inbox.pop())
            out.append(outbox.pop())
    return out


def hull(up):
    stack = []
    for x in up:
        while len(stack) >= 2 and stack[-1] - stack[-2] > x - stack[-1] + 2:
            stack.pop()
        stack.append(x)
    return stack


def stack_in_an_array(xs):
    stack, top = [0] * len(xs), -1
    for x in xs:
        if top >= 0 and stack[top] == x:
            top -= 1
        else:
            top += 1
            stack[top] = x
    return stack[: top + 1]


def ring_buffer(xs):
    size = len(xs) // 4 + 1
    ring, head, tail, out = [0] * size, 0, size // 2, []
    for x in xs:
        ring[tail] = x
        tail = (tail + 1) % size
        out.append(ring[head])
        head = (head + 1) % size
    return out


def delete_in_place(xs):
    i = 0
    while i < len(xs):
        if xs[i] & 1:
            del xs[i]
        else:
            i += 1
    return xs


def delete_backwards(xs):
    for i in range(len(xs) - 1, -1, -1):
        if xs[i] == xs[i - 1]:
            xs.pop(i)
    return xs


def insert_in_place(xs):
    i = 0
    while i < len(xs):
        if xs[i] > 3:
            xs.insert(i, xs[i - 1])
            i += 1
        i += 1
    return xs


def insert_at_front(xs):
    out = []
    for x in xs:
        out.insert(0, x)
    return out


def insert_in_the_middle(xs):
    out = []
    for x in xs:
        out.insert(len(out) // 2, x)
    return out


def move_to_the_end(xs):
    i = 0
    for _ in range(len(xs)):
        if xs[i] < 3:
            xs.append(xs.pop(i))
        else:
            i += 1
    return xs


def swap_with_last(xs):
    i = 0
    while i < len(xs):
        if xs[i] < 3:
            xs[i] = xs[-1]
            xs.pop()
        else:
            i += 1
    return xs


def josephus(n):
    people, at = list(range(n)), 0
    while len(people) > 1:
        at = (at + 2) % len(people)
        people.pop(at)
    return people


def huffman(up):
    sums, i, j = [], 0, 0
    for _ in range(len(up) - 1):
        total = 0
        for _ in range(2):
            if j == len(sums) or (i < len(up) and up[i] <= sums[j]):
                total += up[i]
                i += 1
            else:
                total += sums[j]
                j += 1
        sums.append(total)
    return sums


def grown_by_plus(xs):
    out = []
    for x in xs:
        out = out + [x, x]  # noqa: RUF005
    return out


def counted_runs(xs):
    out = []
    for x in xs:
        if out and out[-1][0] == x:
            out[-1] = (x, out[-1][1] + 1)
        else:
            out.append((x, 1))
    return out


def three_ways(xs):
    low, same, high = [], [], []
    for x in xs:
        if x < 3:
            low.append(x)
        elif x == 3:
            same.append(x)
        else:
            high.append(x)
    return low + same + high


def histogram(xs):
    counts = [0] * 8
    for x in xs:
        counts[x] += 1
    return [k for k in range(8) for _ in range(counts[k])]
