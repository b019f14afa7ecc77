"""The generator of random programs, tried on stand-ins for a compiler."""

import re

from tools.soak.author import VARIABLES
from tools.soak.cases import Case, case_of
from tools.soak.grammar import sections
from tools.soak.judge import Fault, judge
from tools.soak.oracle import Oracle
from tools.soak.reach import soak_with_coverage
from tools.soak.shrink import shrink


def case(source, *arguments):
    return Case(source, [Oracle(source).expect(arguments)])


def test_every_hole_of_the_grammar_can_be_filled():
    forms = [form for parts in sections().values() for _, forms in parts for form in forms]
    holes = {hole for form in forms for hole in re.findall(r"\$([a-z_]+)", form)}
    assert holes == {*sections(), *VARIABLES, "block", "body", "visits", "result"}


def test_a_seed_always_gives_the_same_program():
    assert [repr(case_of(seed)) for seed in range(20)] == [repr(case_of(s)) for s in range(20)]


def test_an_endless_run_is_left_out():
    assert Oracle("def main(a):\n while any(a for _ in [1, 2]): pass").expect((1,)) is None


def test_only_a_word_below_zero_excuses_a_fault():
    def always_faults(main):
        return lambda arguments: Fault("below zero")

    plain = "def main(a):\n    return a - 2\n"
    sized = f"from tapesim.lang import Big, Word, procedure\n{plain}"
    assert judge(case(sized, 1), always_faults).outcome == "agreed"
    assert judge(case(sized, 2), always_faults).outcome == "wrong"
    assert judge(case(plain, 1), always_faults).outcome == "wrong"


def test_a_failure_shrinks_to_the_construct_at_fault():
    def gets_pop_wrong(main):
        return lambda arguments: "pop" not in main.__code__.co_names and main(*arguments)

    source = "def main(a, xs):\n    a += 3\n    if a:\n        a = xs.pop() + a * 2\n    return a\n"
    failing = case(source, 1, [5])
    small, verdict = shrink(failing, judge(failing, gets_pop_wrong), gets_pop_wrong)
    assert verdict.kind == "another answer"
    assert small.source == "def main(xs):\n    a = xs.pop()\n    return a\n"


def test_coverage_is_reported_for_each_folder(capfd, request, monkeypatch):
    monkeypatch.chdir(request.config.rootpath)
    assert soak_with_coverage(["--programs", "2", "--on", "ir", "--jobs", "2"]) == 0
    shares = re.findall(r"([\d.]+)% of the lines of (\w+)", capfd.readouterr().out)
    assert [folder for _, folder in shares] == ["front", "inference", "passes", "back"]
    assert all(0 < float(share) < 100 for share, _ in shares)
