import signal
import subprocess
import sys
import threading

import psutil
import pytest
import toys
from bench import TAPESIM, TOYS, command, lines_in, record, started, timeless, wait_until

import tapesim
from tapesim import InputError, WrongAnswerError
from tapesim.sweeps.plan import SweepRow
from tapesim.sweeps.schedule import Schedule

SLOW = ["compare", f"{TOYS}:countdown", "--sizes", "1000..2100:+100", "--engine", "reference"]


@pytest.fixture(scope="module")
def uninterrupted():
    sizes = "1000..2100:+100"
    return timeless(tapesim.compare(f"{TOYS}:countdown", sizes=sizes, engine="reference"))


def workers_of(process):
    return [child for child in process.children() if "w.serve()" in " ".join(child.cmdline())]


def ended(process):
    try:
        return process.status() == psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return True


def test_a_sweep_gives_what_single_runs_give_and_a_rerun_skips_them(tmp_path):
    path = tmp_path / "results.jsonl"
    results = tapesim.compare(toys.walk, toys.dawdle, sizes="4..16", seed=3, results=path)
    singles = [
        tapesim.run(toy, size=size, seed=3).to_dict() | {"seconds": 0}
        for toy in (toys.walk, toys.dawdle)
        for size in (4, 8, 16)
    ]
    assert [run.to_dict() | {"parts": {}} for run in timeless(results)] == singles
    saved = path.read_bytes()
    again = tapesim.compare(toys.walk, toys.dawdle, sizes="4..16", seed=3, results=path)
    assert (list(again), path.read_bytes()) == (list(results), saved)
    tapesim.compare(toys.walk, sizes=4, seed=4, results=path)
    assert "averages over 1 to 2 inputs" in tapesim.load(path).render()


def test_versions_of_a_machine_never_mix(tmp_path):
    file, path = tmp_path / "mine.py", tmp_path / "results.jsonl"
    for count in (2, 3):
        file.write_text(
            "from tapesim.lang import routine, step\n@routine\ndef idle(tape, other):\n"
            f"    for _ in range({count}):\n        step(other.right())\n"
        )
        assert tapesim.compare(f"{file}:idle", sizes=4, results=path)[0].steps == count
    both = tapesim.load(path)
    assert all(f"idle ({run.machine[:8]})" in both.render() for run in both)
    assert [run.steps for run in both.only(both[1].machine[:8])] == [3]


def test_limits_mark_rows_and_only_a_higher_limit_runs_them_again(tmp_path):
    path = tmp_path / "results.jsonl"

    def sweep(max_steps):
        toys_run = toys.walk, toys.spinner, toys.runaway
        results = tapesim.compare(
            *toys_run, sizes=8, max_steps=max_steps, max_memory=200, results=path, jobs=1
        )
        return [(run.outcome, run.limit) for run in results]

    assert sweep(50) == [("step-limit", 50)] * 3
    assert sweep(50) and lines_in(path) == 3
    assert sweep(500) == [("halted", None), ("step-limit", 500), ("memory-limit", 200)]
    assert sweep(500) and lines_in(path) == 6


def test_a_budget_stops_runs_in_flight_and_does_not_store_them(tmp_path):
    path = tmp_path / "results.jsonl"
    results = tapesim.compare(toys.spinner, sizes="4,8", budget=0.3, results=path, jobs=1)
    assert [run.outcome for run in results] == ["time-budget"] * 2
    assert (lines_in(path), workers_of(psutil.Process())) == (0, [])


def test_a_worker_that_dies_marks_its_row_and_the_sweep_goes_on():
    def kill_the_worker():
        wait_until(lambda: workers_of(psutil.Process()))[0].kill()

    killer = threading.Thread(target=kill_the_worker)
    killer.start()
    # Under a budget, machines that seem as cheap go in the order given.
    results = tapesim.compare(toys.spinner, toys.walk, sizes=4, jobs=1, budget="1h")
    killer.join()
    assert [run.outcome for run in results] == ["crashed", "halted"]


def test_a_wrong_answer_is_an_error_and_never_a_row(tmp_path):
    with pytest.raises(WrongAnswerError, match="vandal gave a wrong answer"):
        tapesim.compare(toys.vandal, sizes=4, results=tmp_path / "results.jsonl")
    assert lines_in(tmp_path / "results.jsonl") == 0


def test_a_size_that_cannot_fit_is_refused_before_anything_runs(tmp_path):
    with pytest.raises(InputError, match="cannot fit"):
        tapesim.compare(toys.walk, sizes="4..1e15", results=tmp_path / "results.jsonl")
    assert not any(tmp_path.iterdir())


def test_the_schedule_takes_the_cheapest_run_and_estimates_the_rest():
    rows = [SweepRow(algorithm, size, 0) for algorithm in (0, 1) for size in (4, 256)]
    schedule = Schedule(rows, None)
    assert schedule.take(built=[]) is None
    first = schedule.take([0, 1])
    second = schedule.take([0, 1], slot=1)
    assert (first, second) == (rows[0], rows[2])
    assert schedule.seconds_left([], 1, bool) is None
    for row, bound in ((first, "n * lg(n)"), (second, "1")):
        schedule.learn(row, record(size=4, steps=10, seconds=1.0, bound=bound))
    assert schedule.seconds_left([], 1, bool) == 256 * 8 / (4 * 2) + 1
    assert schedule.take([0, 1], at_most=0.5) is None
    assert schedule.take([0, 1]) == rows[3]


def test_a_slot_keeps_to_the_machines_that_it_has_loaded():
    schedule = Schedule(
        [SweepRow(machine, size, 0) for machine in range(3) for size in (4, 8)], None
    )
    taken = []
    for slot in (0, 1, 1, 0, 1, 0):
        row = schedule.take(range(3), slot)
        schedule.learn(row, record(size=row.size, seconds=0.01))
        taken.append(row.algorithm)
    assert taken == [0, 1, 1, 0, 2, 2]


@pytest.mark.parametrize(("how", "status"), [(signal.SIGKILL, -9), (signal.SIGINT, 130)])
def test_a_killed_sweep_resumes_to_the_same_results(tmp_path, uninterrupted, how, status):
    path = tmp_path / "results.jsonl"
    # The spinner holds one worker for ever, so the sweep cannot end before it is killed.
    words = [*TAPESIM, *SLOW, f"{TOYS}:spinner", "--results", path, "--jobs", "2"]
    with started(words, stderr=subprocess.PIPE, text=True) as sweep:
        wait_until(lambda: lines_in(path) >= 2)
        workers = sweep.children()
        sweep.send_signal(how)
        assert sweep.wait() == status
        wait_until(lambda: all(map(ended, workers)))
        assert "Traceback" not in sweep.stderr.read()
    saved = path.read_bytes().rpartition(b"\n")[0]
    subprocess.run([*TAPESIM, *SLOW, "--results", path], check=True, capture_output=True)
    assert path.read_bytes().startswith(saved)
    assert (timeless(tapesim.load(path)), lines_in(path)) == (uninterrupted, len(uninterrupted))


@pytest.mark.filterwarnings("error")
def test_two_sweeps_share_one_file(tmp_path, uninterrupted):
    path = tmp_path / "results.jsonl"
    words = [*TAPESIM, *SLOW, "--results", path, "--jobs", "1"]
    sweeps = [subprocess.Popen(words, stdout=subprocess.DEVNULL) for _ in range(2)]
    assert [sweep.wait() for sweep in sweeps] == [0, 0]
    assert timeless(tapesim.load(path)) == uninterrupted


@pytest.mark.filterwarnings("error")
def test_a_full_disk_is_a_clear_error_and_keeps_what_was_saved(tmp_path, uninterrupted):
    path = tmp_path / "results.jsonl"
    # A limit on the size of files fails a write halfway, as a full disk does.
    limit = "import resource as r; r.setrlimit(r.RLIMIT_FSIZE, (1700, 1700))"
    program = f"{limit}; import tapesim.__main__"
    words = [sys.executable, "-B", "-c", program, *SLOW, "--results", path, "--jobs", "1"]
    done = subprocess.run(words, capture_output=True, text=True)
    assert (done.returncode, done.stderr.count("\n")) == (1, 1)
    assert "The runs saved so far are kept" in done.stderr
    assert timeless(tapesim.load(path)) == uninterrupted[:2]


def test_a_family_leaves_out_an_algorithm_that_cannot_reach_the_sizes():
    reply = command("compare", "sieves", "--sizes", "300", "--max-steps", "50", "--format", "csv")
    assert (reply.status, reply.err) == (0, "fermat-aks is left out: it cannot go past n = 2^8.\n")
    assert "gap-sieve" in reply.out and "fermat-aks" not in reply.out
    for names, size in ((["sieves"], 256), (["sieves", "fermat-aks"], 300)):
        assert tapesim.compare(*names, sizes=[size], max_steps=50).only("fermat-aks")
