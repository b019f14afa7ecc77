import contextlib
import json
import shutil
import signal
import socket
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor

import pytest
from bench import TAPESIM, TOYS, lines_in, timeless, wait_until
from distributed import Client

import tapesim
from tapesim import InputError
from tapesim.sweeps import cluster

LOOPBACK = ["--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"]


@pytest.fixture(scope="module")
def dask(tmp_path_factory):
    """A client of a real scheduler, and by name its process and those of two workers."""
    folder = tmp_path_factory.mktemp("cluster")
    with contextlib.ExitStack() as stack:

        def start(*words):
            words = [sys.executable, "-m", "dask", *words, "--scheduler-file", "at.json", *LOOPBACK]
            process = stack.enter_context(
                subprocess.Popen(words, cwd=folder, stderr=subprocess.DEVNULL)
            )
            stack.callback(process.kill)
            return process

        def address():
            with contextlib.suppress(OSError, ValueError):
                return json.loads((folder / "at.json").read_text())["address"]

        processes = {"scheduler": start("scheduler", "--port", "0")}
        for name in "ab":
            processes[name] = start("worker", "--name", name, "--nthreads", "1", "--no-nanny")
        client = stack.enter_context(Client(wait_until(address), set_as_default=False))
        client.wait_for_workers(2, timeout=120)
        yield client, processes


def busy(client):
    """The names of the workers that are running a task."""
    states = client.run(lambda dask_worker: (dask_worker.name, len(dask_worker.active_keys)))
    return [name for name, tasks in states.values() if tasks]


def test_the_end_of_a_budget_frees_the_workers(dask):
    client, _ = dask
    address = client.scheduler.address
    results = tapesim.compare(f"{TOYS}:spinner", sizes="4,8", budget=1.5, scheduler=address)
    assert [record.outcome for record in results] == ["time-budget"] * 2
    wait_until(lambda: not busy(client))


def test_an_experiment_gives_what_it_gives_at_home(dask, monkeypatch):
    monkeypatch.setattr("tapesim.sweeps.worst.MOST_ROUNDS", 3)
    for target, inputs in ((f"{TOYS}:gcd", "all-ones,worst"), ("1RB1LB_1LA1RZ", lambda n, _: "1")):
        at_home, remote = (
            tapesim.compare(target, inputs=inputs, sizes=[6], **where)
            for where in ({"jobs": 1}, {"scheduler": dask[0].scheduler.address})
        )
        assert all(run.halted for run in remote)
        assert [(r.input, r.steps) for r in remote] == [(r.input, r.steps) for r in at_home]


def test_a_worker_with_another_tapesim_is_refused(dask, monkeypatch, tmp_path):
    client, _ = dask
    monkeypatch.setattr(cluster, "exact_version", lambda: "9.9 (source 0)")
    with pytest.raises(InputError, match=r"the worker at .* has tapesim .* and this is 9\.9"):
        tapesim.compare(
            f"{TOYS}:walk", results=tmp_path / "runs.jsonl", scheduler=client.scheduler.address
        )
    assert lines_in(tmp_path / "runs.jsonl") == 0


def test_another_python_is_refused_before_any_task_is_sent(dask, monkeypatch):
    client, _ = dask
    monkeypatch.setattr(cluster, "PYTHON", "3.0")
    sent = []
    for method in ("run", "submit"):
        monkeypatch.setattr(Client, method, lambda *call, **_: sent.append(call))
    with pytest.raises(InputError, match=r"the worker at .* runs Python 3\.\d+, and this is 3\.0"):
        tapesim.compare(f"{TOYS}:walk", scheduler=client.scheduler.address)
    assert sent == []


def test_each_task_checks_the_version_since_a_worker_may_join_later():
    assert eval(cluster._TASK)("another", b"never opened") == (cluster.exact_version(), b"")


@contextlib.contextmanager
def frozen(process):
    process.send_signal(signal.SIGSTOP)
    try:
        yield
    finally:
        process.send_signal(signal.SIGCONT)


def test_a_budget_ends_the_wait_for_a_silent_scheduler(dask):
    client, processes = dask
    words = ["compare", f"{TOYS}:walk", "--sizes", "4", "--budget", "3"]
    with frozen(processes["scheduler"]):
        done = subprocess.run(
            [*TAPESIM, *words, "--scheduler", client.scheduler.address],
            capture_output=True,
            text=True,
        )
    assert (done.returncode, done.stderr) == (0, "")
    assert "time-budget" in done.stdout


def test_a_scheduler_that_falls_silent_is_given_up(dask, monkeypatch):
    client, processes = dask
    with ThreadPoolExecutor() as threads:
        address = client.scheduler.address
        sweep = threads.submit(tapesim.compare, f"{TOYS}:spinner", sizes=4, scheduler=address)
        wait_until(lambda: busy(client))
        with frozen(processes["scheduler"]):
            monkeypatch.setattr(cluster, "SILENT_SECONDS", 0.5)
            with pytest.raises(tapesim.TapesimError, match="has not answered"):
                sweep.result()
    wait_until(lambda: not busy(client))


def test_a_users_algorithm_survives_the_death_of_a_worker(dask, tmp_path):
    client, workers = dask
    file, path = shutil.copy(TOYS, tmp_path / "mine.py"), tmp_path / "results.jsonl"
    sweep = {"sizes": "4000..4700:+100", "engine": "reference"}
    with ThreadPoolExecutor() as threads:
        remote = threads.submit(
            tapesim.compare,
            f"{file}:countdown",
            **sweep,
            results=path,
            scheduler=client.scheduler.address,
        )
        wait_until(lambda: lines_in(path) or remote.done())
        workers[wait_until(lambda: busy(client))[0]].kill()
        assert lines_in(path) < 8
        assert timeless(remote.result()) == timeless(tapesim.compare(f"{file}:countdown", **sweep))
    assert (lines_in(path), len(client.nthreads())) == (8, 1)


def test_an_absent_scheduler_is_bad_input(monkeypatch):
    monkeypatch.setattr(cluster, "CONNECT_SECONDS", 0.2)
    with socket.socket() as deaf:
        deaf.bind(("127.0.0.1", 0))
        address = f"tcp://127.0.0.1:{deaf.getsockname()[1]}"
        with pytest.raises(InputError, match="cannot reach a Dask scheduler"):
            tapesim.compare(f"{TOYS}:walk", scheduler=address)


@pytest.mark.parametrize("address", ["", "127.0.0.1", "unknown://127.0.0.1:1"])
def test_a_malformed_address_is_bad_input(address):
    with pytest.raises(InputError, match="cannot reach a Dask scheduler"):
        tapesim.compare(f"{TOYS}:walk", scheduler=address)


def test_the_extra_is_named_when_dask_is_missing(monkeypatch):
    monkeypatch.setitem(sys.modules, "distributed", None)
    with pytest.raises(InputError, match=r"tapesim\[cluster\]"):
        tapesim.compare(f"{TOYS}:walk", scheduler="unused")
