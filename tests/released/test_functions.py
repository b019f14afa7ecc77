"""Calls what the manual of release 0.1.0 documents in `tapesim`. These calls never change."""

import importlib
import json
import math

import pytest

import tapesim
from tapesim import problems
from tapesim.lang import Word, procedure

FORMATS = "text", "markdown", "latex", "csv", "json"
BEAVER = "1RB1LB_1LA1RZ"
RECORD = (
    "algorithm problem options machine size seed input outcome verified steps moves cells phases "
    "tallies bound limit engine seconds"
)

GCD = tapesim.Problem(
    "gcd",
    oracle=math.gcd,
    family="mine",
    arity=(2, 2),
    check=lambda a, b: None,
    sample=lambda size, rng: [rng.getrandbits(size), 2**size - 1],
    size=lambda a, b: b.bit_length(),
    sizes="4..64",
    memory=lambda size: size,
)


@tapesim.algorithm("euclid", problem=GCD, source="Euclid", bound="n^2", sizes="4..32")
@procedure
def gcd(a: Word, b: Word) -> Word:
    while b != 0:
        a, b = b, a % b
    return a


def read(value, members):
    return [getattr(value, member) for member in members.split()]


def renders(value):
    return all(value.render(format) for format in FORMATS)


def test_one_run(tmp_path):
    result = tapesim.run(gcd, 1071, "462", engine="reference", max_steps="1e6", max_memory="1M")
    assert isinstance(result, tapesim.Result) and isinstance(result, tapesim.Record)
    assert read(result, "inputs output operands halted verified") == [
        *((1071, 462), (21,), None, True, True)
    ]
    assert result.ratio == result.steps / 81
    assert read(result, RECORD) == [result.to_dict()[name] for name in RECORD.split()]
    assert renders(result) and json.loads(result.render("json"))["answer"] == "21"
    result.write_output(tmp_path / "answer.txt")
    assert (tmp_path / "answer.txt").read_text() == "21\n"
    assert tapesim.Record(**result.to_dict()).steps == result.steps
    machine = tapesim.build(gcd, multiplier=None, sieve=None, options={})
    assert isinstance(machine, tapesim.Machine) and machine.fingerprint == result.machine


def test_options_and_operands():
    result = tapesim.run(
        "factorial-naive", size=4, seed=1, multiplier="schoolbook", list_operands=True
    )
    assert (result.output, result.options["multiplier"]) == ((24,), "schoolbook")
    assert [(tally, len(bits)) for tally, bits in result.operands] == [("multiplications", 2)] * 3


def test_the_catalogue():
    entry = next(each for each in tapesim.catalogue() if each.name == "merge-sort")
    assert isinstance(entry, tapesim.Algorithm) and entry.problem is problems.SORT
    assert all(read(entry, "source bound sizes program")) and isinstance(entry.summary, str)
    module = importlib.import_module("tapesim_algorithms.sorting.merge_sort")
    assert tapesim.run(module.merge_sort, 3, 1, 2).output == (1, 2, 3)


def test_many_runs(tmp_path):
    path = tmp_path / "runs.jsonl"
    results = tapesim.compare(gcd, seed=1, results=path, budget="10m", jobs=1, scheduler=None)
    assert isinstance(results, tapesim.Results) and renders(results)
    assert list(tapesim.load(path).only("euclid")) == list(tapesim.Results(list(results)))
    assert list(results.to_pandas()["size"]) == [4, 8, 16, 32]
    assert results.plot(tmp_path / "plot.svg", panels="steps").axes
    results.write_report(tmp_path / "page.html", title="Mine")
    assert "Mine" in (tmp_path / "page.html").read_text("utf-8")


def test_fits():
    common = {"problem": "p", "verified": True, "bound": "n"}
    fits = tapesim.Results(
        tapesim.Record(algorithm=name, machine=name, size=n, input=str(n), steps=steps(n), **common)
        for name, steps in (("linear", lambda n: 100 * n), ("square", lambda n: n * n))
        for n in (2**k for k in range(4, 20))
    ).fit("n^1.2", smallest=16)
    assert isinstance(fits, tapesim.Fits) and renders(fits)
    fit = fits["linear"]
    assert [each.label for each in fits] == ["linear", "square"]
    assert all(read(fit, "sizes laws best declared consistent"))
    bound, constant, *_, verdict = read(fit.declared, "bound constant error drift excess verdict")
    assert (bound, constant, verdict) == ("n", pytest.approx(100), "consistent")
    winner, loser, measured, low, size, high = read(
        fits.crossovers[0], "winner loser measured low size high"
    )
    assert (winner, loser, measured) == ("linear", "square", True) and low <= size <= high


def test_inside_a_run(tmp_path):
    steps = tapesim.run(gcd, 12, 18).steps
    profile = tapesim.profile(gcd, 12, 18)
    assert isinstance(profile, tapesim.Profile) and renders(profile)
    for view in read(profile, "phases procedures procedure_lines routines lines stacks"):
        assert sum(view.values()) == steps
    assert all(read(next(iter(profile.lines)), "routine file line text"))
    assert profile.render("text", by=["line"], top=1)
    *_, last = tapesim.trace(BEAVER, start=2, steps=5, from_end=True, width=9)
    assert isinstance(last, tapesim.Frame) and str(last)
    assert read(last, "step outcome rule stack") == [6, "halted", None, ()]
    assert all(read(last, "state phase")) and len(read(last.tapes[0], "head start symbols")[2]) == 9
    paths = tapesim.head_paths(gcd, 12, 18)
    assert isinstance(paths, tapesim.HeadPaths) and paths.slices[-1].stop == steps
    paths.plot(tmp_path / "heads.svg")
    assert paths.figure().axes


def test_machine_files(tmp_path):
    path = tmp_path / "gcd.json"
    written = tapesim.export(gcd, path, to="tapesim")
    assert tapesim.load_machine(path, symbols="").fingerprint == written.fingerprint
    simulation = tapesim.simulate(path, "1100,10010")
    assert isinstance(simulation, tapesim.Simulation) and renders(simulation)
    assert read(simulation, "outcome steps") == ["halted", tapesim.run(gcd, 12, 18).steps]
    with pytest.warns(tapesim.TapesimWarning):
        mntm = tapesim.to_mntm(gcd, used_on=[(12, 18)])
        assert tapesim.simulate(mntm, "1100,10010").steps == simulation.steps


def test_models_and_claims():
    rankings = tapesim.models("sieves", sizes=[100], results=None, budget=1e-9, jobs=1)
    assert isinstance(rankings, tapesim.Rankings) and rankings.unit == "word operations"
    assert rankings.render("text")
    findings = tapesim.claims(full=False, results=None, budget=1e-9, jobs=1)
    assert isinstance(findings, tapesim.Findings) and renders(findings)
    assert all(all(read(each, "paper source claim measurement verdict")) for each in findings)


def test_errors():
    @procedure
    def predecessor(n: Word) -> Word:
        return n - 1

    @procedure
    def reads_a_file(n: Word) -> Word:
        return len(open(n).read())

    with pytest.raises(tapesim.InputError) as raised:
        tapesim.run("no-such-algorithm")
    assert isinstance(raised.value, ValueError) and isinstance(raised.value, tapesim.TapesimError)
    with pytest.raises(tapesim.CompileError):
        tapesim.build(reads_a_file)
    with pytest.raises(tapesim.WrongAnswerError):
        tapesim.run(predecessor, 0)
    with pytest.raises(tapesim.RunStoppedError) as stopped:
        tapesim.run(gcd, 12, 18, max_steps=5)
    assert isinstance(stopped.value, tapesim.LimitError) and stopped.value.result.steps == 5
