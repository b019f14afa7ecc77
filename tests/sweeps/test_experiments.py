"""`--vary`, `--inputs` and `--problem`, rivals that differ, and other simulators' machines."""

import json
import math
import pickle
import shlex
from pathlib import Path

import pytest
from bench import command, timeless

import tapesim
from tapesim.lang import Option
from tapesim.sweeps import worst

EXAMPLES = Path(__file__).parents[2] / "examples"
OURS = f"{EXAMPLES / 'experiments.py'}:"
PALINDROMES = EXAMPLES / "palindromes.yaml"
QUICKSORT, ONE_PASS, SEGMENTED = OURS + "quicksort", OURS + "one_pass", OURS + "segmented"
WIDTH = Option("width", default=16, choices=(16, 64))


def compare(*targets, **keywords):
    return tapesim.compare(*targets, jobs=1, **keywords)


def lines_of(results, **keywords):
    return [" ".join(line.split()) for line in results.render(**keywords).splitlines()]


def widened(n):
    return n + WIDTH.value


def binom(n, k):
    return math.comb(n, k)


def sort_above(xs, least):
    return sorted(xs) if len(xs) >= least else sorted(xs[:])


def diagonal(rows):
    return sum(rows[i][i] for i in range(len(rows)))


def test_a_keyword_is_an_axis_and_each_value_costs_what_a_single_run_does(tmp_path):
    path = tmp_path / "runs.jsonl"
    results = compare(SEGMENTED, vary="segment=4..64:x4", sizes=[200], results=path)
    singles = {k: tapesim.run(SEGMENTED, 200, k).steps for k in (4, 16, 64)}
    assert {int(run.varied["segment"]): run.steps for run in results} == singles
    assert f"best segment {min(singles, key=singles.get)}" in lines_of(results)
    assert tapesim.load(path).render() == results.render()
    assert results.plot().axes[0].get_xlabel() == "segment"
    saved = path.read_bytes()
    again = compare(SEGMENTED, vary={"segment": [4, 16, 64]}, sizes=[200], results=path)
    assert (list(again), path.read_bytes()) == (list(results), saved)


def test_an_option_applies_to_the_machines_that_have_it_and_reuses_their_runs(tmp_path):
    path = tmp_path / "runs.jsonl"
    (plain,) = compare(widened, options={"width": 64}, sizes=[5], results=path)
    with pytest.warns(tapesim.TapesimWarning, match="give different answers"):
        results = compare(widened, OURS + "is_prime", vary="width=16,64", sizes=[5], results=path)
    assert [run.varied for run in results] == [{"width": "16"}, {"width": "64"}, {}]
    assert [run.returned.split()[0] for run in results] == ["21", "69", "True"]
    assert results[1].seconds == plain.seconds
    assert len(tapesim.load(path)) == 3


def test_the_multiplier_can_be_varied():
    results = compare("factorial-split", vary="multiplier=schoolbook,karatsuba", sizes=[40])
    for run, name in zip(results, ("schoolbook", "karatsuba"), strict=True):
        assert run.steps == tapesim.run("factorial-split", 40, multiplier=name).steps


def test_the_limit_on_tapes_can_be_varied():
    for run, tapes in zip(compare(QUICKSORT, vary="tapes=5,7", sizes=[6]), (5, 7), strict=True):
        single = tapesim.run(QUICKSORT, size=6, tapes=tapes)
        assert (run.varied, run.machine) == ({"tapes": str(tapes)}, single.machine)


def test_a_parameter_is_kept_from_the_oracle_only_if_it_is_no_part_of_the_problem():
    tuned = [
        *compare(SEGMENTED, problem="primes", vary="segment=4,8", sizes=[50]),
        *compare(sort_above, problem="sort", vary="least=2,9", sizes=[5]),
    ]
    assert [(run.problem, run.verified) for run in tuned] == [("primes", True)] * 2 + [
        ("sort", True)
    ] * 2
    posed = compare(binom, problem="binomial", vary="k=2,3", sizes=[9])
    assert [(run.input, run.verified) for run in posed] == [("9,2", True), ("9,3", True)]


def test_a_table_says_what_n_means_and_that_the_answer_depends_on_a_value():
    assert "n is the number of bits in each number." in lines_of(compare(binom, sizes=[3]))
    text = compare(binom, vary="k=2,3", sizes=[9]).render()
    assert "n is the number itself." in text
    assert "The answer depends on k" in text
    assert "gives 36 and binom (k=3) 84" in text


def test_a_problem_brings_its_inputs_oracle_and_table():
    ours, bundled = results = compare(QUICKSORT, "merge-sort", problem="sort", sizes=[9])
    assert (ours.problem, ours.input) == ("sort", bundled.input)
    assert "Every answer was checked against the oracle of sort." in lines_of(results)
    for verb in (["compare", "--sizes", 9], ["run", "--size", 9], ["check"]):
        assert command(*verb, ONE_PASS, "--problem", "sort").status == 1


@pytest.mark.parametrize("is_old", [False, True])
def test_rivals_that_differ_have_no_winner(tmp_path, is_old):
    path = tmp_path / "runs.jsonl"
    words = "compare", QUICKSORT, ONE_PASS, "--sizes", "1, 4, 8", "--results", path, "-j", 1
    if is_old:
        command(*words)
        new = "parts", "varied", "input_family", "size_unit", "returned"
        runs = map(json.loads, path.read_text().splitlines())
        old = [{name: run[name] for name in run if name not in new} for run in runs]
        path.write_text("".join(json.dumps(run) + "\n" for run in old))
        assert "not compared with each other" in command("report", path).out
    reply = command(*words)
    assert [line.split()[-1] for line in reply.out.splitlines()[3:6]] == ["none"] * 3
    assert "for the input 13,14,2,9 (n = 4, seed 0), quicksort gives [2, 9, 13, 14]" in reply.err
    assert "undeclared" not in reply.out
    assert len(path.read_text().splitlines()) == 6
    if not is_old:
        command("report", path, "-o", tmp_path / "page.html")
        page = (tmp_path / "page.html").read_text("utf-8")
        assert "there is no winner" in page
        assert "takes the fewest steps" not in page
        assert "0 had the answer confirmed" in page


def test_families_stand_side_by_side_and_compete_only_with_their_own_kind(tmp_path):
    keywords = {"inputs": "random,sorted,reversed,all equal", "results": tmp_path / "runs.jsonl"}
    results = compare(QUICKSORT, "merge-sort", problem="sort", sizes=[1, 6], **keywords)
    drawn = {run.input_family: [*map(int, run.input.split(","))] for run in results}
    assert drawn["sorted"] == sorted(drawn["random"]) == drawn["reversed"][::-1]
    assert drawn["all-equal"] == drawn["random"][:1] * 6
    assert len(results) == len(tapesim.load(keywords["results"])) == 16
    assert "wins on sorted" in results.render()
    assert "random input" not in compare(QUICKSORT, inputs="sorted", sizes=[6]).render()


def test_powers_of_two_are_warned_of_and_families_of_numbers_avoid_them():
    with pytest.warns(tapesim.TapesimWarning, match="only on powers of two"):
        compare(OURS + "is_prime", sizes="16..64")
    kinds = "primes", "all-ones", "powers-of-two"
    inputs = [run.input for run in compare(OURS + "is_prime", inputs=kinds, sizes=[100])]
    assert inputs == ["97", "63", "64"]
    assert compare("schoolbook", inputs="all-ones", sizes=[4])[0].input == "15,15"


def test_a_generator_sets_the_shape_and_two_of_one_name_stay_apart():
    makers = [lambda n, rng, k=k: [[k] * n] * n for k in (1, 9)]
    results = compare(diagonal, inputs=makers, sizes=[1, 4])
    assert [run.returned.split()[0] for run in results] == ["1", "4", "9", "36"]
    assert "±" not in results.render()


def test_a_bound_may_use_a_keyword_of_the_generator():
    results = compare(
        OURS + "edit_distance", inputs=OURS + "two_words", vary="m=4..32", sizes="4..32"
    )
    fits = results.fit("n*m")
    for fit, sizes in ((fits["edit_distance (m=8)"], "n"), (fits["edit_distance at n = 2^5"], "m")):
        (law,) = (law for law in fit.laws if law.role == "given")
        runs = [
            run for run in results if (run.size == 32 if sizes == "m" else run.varied["m"] == "8")
        ]
        ratios = [run.steps / run.size / int(run.varied["m"]) for run in runs]
        assert (fit.variable, law.bound) == (sizes, "n*m")
        assert law.constant == pytest.approx(math.prod(ratios) ** (1 / len(ratios)))


def test_the_search_finds_a_quadratic_case_and_is_not_repeated(tmp_path, monkeypatch):
    monkeypatch.setattr(worst, "MOST_ROUNDS", 40)
    keywords = {"inputs": "random,sorted,worst", "sizes": [32], "results": tmp_path / "runs.jsonl"}
    average, ascending, found = results = compare(QUICKSORT, **keywords)
    assert found.steps > ascending.steps > 2 * average.steps
    assert tapesim.run(QUICKSORT, *found.input.split()).steps == found.steps
    assert found.input in results.render()
    assert "a lower bound on the worst case" in results.render()
    monkeypatch.setattr(worst, "candidates", None)
    assert list(compare(QUICKSORT, **keywords)) == list(results)


def test_the_search_keeps_to_the_problem_and_several_give_their_dearest(monkeypatch):
    def only_odd(n):
        if n % 2 == 0 and n != 64:
            raise ValueError("it is even")

    monkeypatch.setattr(worst, "MOST_ROUNDS", 3)
    problem = tapesim.Problem("odd", lambda n: n + 16, check=only_odd)
    results = compare(widened, problem=problem, inputs="worst", sizes=[64], seeds=4)
    assert all(32 < int(run.input) <= 64 and only_odd(int(run.input)) is None for run in results)
    assert lines_of(results)[3].startswith(f"2^6 {max(run.steps for run in results):,} ")


def test_another_simulators_machine_is_swept_fitted_and_resumed(tmp_path):
    keywords = {"inputs": OURS + "palindrome", "sizes": "4..1024", "results": tmp_path / "r.jsonl"}
    results = compare(PALINDROMES, **keywords)
    assert [run.steps for run in results] == [(r.size + 1) * (r.size + 2) // 2 for r in results]
    assert results.fit()["palindromes.yaml"].best.bound == "n^2"
    assert list(compare(PALINDROMES, **keywords)) == list(results)
    endless = compare("0RA0RA", inputs=lambda n, rng: "1" * n, sizes=[2], max_steps=99)
    assert [(run.outcome, run.steps) for run in timeless(endless)] == [("step-limit", 99)]


def test_a_budget_marks_the_rows_of_a_generator_that_never_ends():
    def endless(n, rng):
        while n > 4:
            pass
        return [1] * n

    assert compare(QUICKSORT, inputs=endless, sizes=[4, 8], budget=1)[-1].outcome == "time-budget"


def test_what_a_notebook_shows():
    frames = tapesim.trace("1RB1LB_1LA1RZ", steps=3)
    assert frames._repr_html_().count("<tr>") == 5
    assert [frame.step for frame in frames] == [0, 1, 2, 3]
    figure = compare("merge-sort", sizes=[4, 8]).plot()
    assert figure._repr_png_().startswith(b"\x89PNG")
    assert pickle.loads(pickle.dumps(figure)).axes
    assert tapesim.CompileError("a\nb")._render_traceback_() == ["CompileError: a", "b"]


@pytest.mark.parametrize(
    ("words", "message"),
    [
        ("@quicksort --vary q", "'q' is not NAME=VALUES"),
        ("@quicksort --vary q=1,2", "has no option or keyword 'q'"),
        ("@quicksort --vary xs=1,2", "xs is all the input of quicksort"),
        ("@segmented --vary segment=1,,2", "a value is missing"),
        ("@segmented --vary segment=big", "'big' is not a number"),
        ("@segmented --vary segment=1 --vary segment=2", "varied twice"),
        ("@segmented --vary segment=1..5000:+1", "up to 1,000 settings"),
        ("@segmented --bound n*m --vary segment=1,2", "use n, segment, numbers"),
        ("schonhage --vary wheel=1,6 --option wheel=6", "both set and varied"),
        ("@quicksort --inputs srted", "did you mean sorted?"),
        ("merge-sort --inputs @palindrome", "cannot take the palindrome input"),
        ("@quicksort --inputs @is_prime", "is_prime cannot make an input of size 4: TypeError"),
        ("@quicksort --inputs @two_words,sorted", "cannot take the two_words input"),
        ("@segmented --inputs sorted", "sorted inputs are lists, and segmented takes none"),
        ("@quicksort --problem srt", "did you mean sort?"),
        ("@quicksort --problem primes", "quicksort takes a list, but primes gives numbers"),
        ("schonhage --problem sort", "schonhage solves primes, not sort"),
        ("MACHINE", "give --inputs FILE.py:NAME"),
        ("MACHINE --inputs @two_words", "must return text"),
        ("missing.yaml --inputs @two_words", "missing.yaml"),
    ],
)
def test_bad_input_gets_one_clear_line(words, message):
    given = [w.replace("@", OURS).replace("MACHINE", str(PALINDROMES)) for w in shlex.split(words)]
    reply = command("fit", *given, "--sizes", 4, "-j", 1)
    assert (reply.status, reply.out, reply.err.count("\n")) == (2, "", 1)
    assert message in reply.err


@tapesim.algorithm("repeated", problem=tapesim.Problem("repeated", None), bound="n * times")
def repeated(n, times=2):
    return sum(1 for _ in range(n) for _ in range(times))


def test_a_declared_bound_may_use_a_parameter():
    results = compare(repeated, vary="times=1,3", sizes=[4], engine="reference")
    assert [run.bound for run in results] == ["n * 1", "n * 3"]
    assert tapesim.run(repeated, 4, engine="reference").bound == "n * 2"
    given = tapesim.run(repeated, 4, 5, engine="reference")
    assert given.ratio == given.steps / 20
