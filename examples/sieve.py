"""The sieve of Eratosthenes, from a textbook. Try: tapesim run examples/sieve.py:sieve 100"""


def sieve(n: int) -> list[int]:
    is_prime = [True] * (n + 1)
    p = 2
    while p * p <= n:
        if is_prime[p]:
            for multiple in range(p * p, n + 1, p):
                is_prime[multiple] = False
        p += 1
    return [k for k in range(2, n + 1) if is_prime[k]]
