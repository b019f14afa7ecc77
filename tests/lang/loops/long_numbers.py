"""Long numbers, of which a round touches only the end."""


def bits_by_divmod(a):
    out = []
    while a:
        a, bit = divmod(a, 2)
        out.append(bit)
    return out


def hex_digits(a):
    out = []
    while a > 0:
        out.append(a % 16)
        a //= 16
    return out


def from_bits(xs):
    a = 0
    for x in xs:
        a = 2 * a + (x & 1)
    return a


def from_octal(xs):
    a = 1
    for x in xs:
        a = a << 3 | x
    return a


def reversed_bits(a):
    out = 0
    while a:
        out, a = out << 1 | a & 1, a >> 1
    return out


def differing_bits(a, b):
    count = 0
    while a or b:
        count += (a ^ b) & 1
        a >>= 1
        b >>= 1
    return count


def ripple_carry(a, b):
    out, carry = [], 0
    while a or b or carry:
        carry += (a & 1) + (b & 1)
        out.append(carry & 1)
        a, b, carry = a >> 1, b >> 1, carry >> 1
    return out


def halvings(a):
    count = 0
    while a > 1:
        a //= 2
        count += 1
    return count


def trailing_zeros(n):
    a, count = 1 << n, 0
    while a % 2 == 0:
        a, count = a // 2, count + 1
    return count


def small_additions(a, xs):
    for x in xs:
        a += x
    return a


def small_subtractions(a, n):
    for i in range(n):
        a = a - i
    return a


def doublings(n):
    a = 1
    for _ in range(n):
        a *= 2
    return a


def signed_digits(a):
    out = []
    while a != 0:
        digit = 2 - a % 4 if a & 1 else 0
        out.append(digit)
        a = (a - digit) // 2
    return out


def beside_an_idle_number(a, xs):
    total = 0
    for x in xs:
        total += x if a else 1
    return total + a


def compared_with_short_ones(a, xs):
    return sum(x < a for x in xs)


def fibonacci_squared(n):
    a, b = 0, 1
    for _ in range(n):
        a, b = b, a + b
    return a


def decimal_squared(a):
    total = 0
    while a:
        total += a % 10
        a //= 10
    return total
