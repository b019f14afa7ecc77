"""Several inputs of one size, and the one table of `--brief`."""

from bench import command, curve, record

from tapesim import Results


def drawn(algorithm, *counts, **fields):
    return [
        record(algorithm, 16, count, seed=seed, input=f"9,{seed}", **fields)
        for seed, count in enumerate(counts)
    ]


def test_seeds_give_one_table_of_means_with_their_spread():
    text = Results([*drawn("a", 90, 100, 110), *drawn("b", 99, 99, 105)]).render()
    assert ["2^4", "100", "±10.0%", "101", "±3.4%", "a"] in map(str.split, text.splitlines())
    assert "averages over 3 inputs of each size, and no worst case" in text
    assert "same inputs" not in text


def test_one_random_input_is_named_as_such_and_a_fixed_input_is_not():
    assert "of one random input (seed 0)" in Results(drawn("a", 5)).render()
    assert "of one random input" in Results(drawn("a", 5)).fit().render()
    fixed = Results(record(seed=seed) for seed in range(3)).render()
    assert "input" not in fixed
    assert "±" not in fixed


def test_different_inputs_are_pointed_out():
    text = Results([*drawn("a", 1, 3), *drawn("b", 5)]).render()
    assert "1 to 2 inputs" in text
    assert "did not all run the same inputs" in text


def test_a_limit_that_stopped_the_dearest_input_leaves_no_mean():
    def stopped(outcome):
        return Results([*drawn("a", 10, 20), record(steps=30, input="7,7", outcome=outcome)])

    assert "15" not in stopped("step-limit").render()
    assert "15 ±" in stopped("time-budget").render()


def test_the_brief_table_has_no_gaps_and_says_what_it_leaves_out():
    runs = [
        *curve("slow", lambda n: 3 * n * n, range(4, 9), bound="n^2"),
        *curve("fast", lambda n: n * n, range(4, 12), bound="M(n)"),
        *curve("tiny", lambda n: n**5, [2, 3]),
        record("stuck", 256, outcome="step-limit"),
    ]
    lines = Results(runs).render(brief=True).splitlines()
    assert [line.split() for line in lines[3:5]] == [
        ["fast", "M(n)", "256", "4,096", "65,536", "1.00"],
        ["slow", "n²", "768", "12,288", "196,608", "3.00"],
    ]
    assert "tiny is left out: it ran only up to n = 8, where it takes 32,768 steps." in lines
    assert "stuck is left out: its run at n = 2^8 did not finish (step-limit)." in lines
    assert "No run finished" in Results(runs[-1:]).render(brief=True)


def test_a_machine_on_more_tapes_is_pointed_out():
    runs = [record(name, moves=(1,) * k, cells=(1,) * k) for name, k in (("a", 4), ("b", 6))]
    assert "Not on four tapes: b has 6." in Results(runs).render()


def test_compare_prints_it_alone():
    out = command("compare", "eratosthenes", "--sizes", "16,64", "-j", 1, "--brief").out
    assert out.startswith("primes: steps on a Turing machine")
    assert "\n\n" not in out


SIZED = """
from tapesim import Problem, algorithm

def noting(n):
    with open({log!r}, "a") as log:
        print(n, file=log)
    return n

SAME = Problem("same", noting)

@algorithm("wide", problem=SAME, sizes="2^2..2^10")
def wide(n: int) -> int:
    return n

@algorithm("narrow", problem=SAME, sizes="2^4..2^8")
def narrow(n: int) -> int:
    return n + 1 - 1

@algorithm("tiny", problem=SAME, sizes="1..2")
def tiny(n: int) -> int:
    return n
"""


def test_compare_makes_only_the_runs_that_it_shows(tmp_path):
    source, log = tmp_path / "sized.py", tmp_path / "log"
    source.write_text(SIZED.format(log=str(log)))
    words = ["compare", *(f"{source}:{name}" for name in ("wide", "narrow", "tiny")), "--brief"]
    brief = command(*words, "-j", 1).out.splitlines()
    assert sorted(map(int, log.read_text().split())) == [16, 16, 64, 64, 256, 256]

    log.unlink()
    stored = command(*words, "-j", 1, "--results", tmp_path / "runs.jsonl").out.splitlines()
    assert len(log.read_text().split()) == 9 + 5 + 2
    assert [line for line, other in zip(brief, stored, strict=True) if line != other] == [
        "tiny is left out: its usual sizes are from n = 1 to 2."
    ]
