"""Memory limits, progress and Ctrl-C."""

import signal
import subprocess
import sys
from pathlib import Path

import hand_tables
import pytest
from hand_tables import cells, table

from tapesim.engines import execute, run
from tapesim.engines.memory import control_group_limits

both_engines = pytest.mark.parametrize("engine", ["native", "reference"])
linux_only = pytest.mark.skipif(sys.platform != "linux", reason="uses Linux's limits and counters")

RUNAWAYS = ["go * 1 > go", "go * 1 < go", "go * * > go", "go *** 1*0 <>> go"]


def python(script):
    preamble = "from hand_tables import *\nfrom tapesim.engines import *\n"
    return subprocess.Popen(
        [sys.executable, "-c", preamble + script],
        cwd=Path(hand_tables.__file__).parent,
        stdout=subprocess.PIPE,
        text=True,
    )


@both_engines
@pytest.mark.parametrize("text", RUNAWAYS)
def test_a_runaway_meets_the_limit(engine, text):
    done = execute(table(text), [], engine=engine, max_memory=20_000)
    assert done.stop == "memory-limit"
    assert 20_000 < sum(done.cost.cells) < 70_000


@both_engines
def test_the_limit_is_a_byte_for_each_cell(engine):
    machine, inputs = table("go 1 * > go"), [cells("1" * 99)]
    stops = [execute(machine, inputs, engine=engine, max_memory=m) for m in (98, 99, 100)]
    assert [done.stop for done in stops] == ["memory-limit", "memory-limit", "halted"]
    assert stops[0].cost.steps == 0


@pytest.mark.parametrize("direction", "<>")
def test_a_tape_keeps_its_cells_as_it_grows(direction):
    machine = table(f"a * 0 {direction} b\nb * 1 {direction} c\nc * , {direction} a")
    tape = execute(machine, [], max_steps=30_000_000).tapes[0]
    written = tape.read(tape.span.start, tape.span.stop)[:: 1 if direction == ">" else -1]
    assert written == cells("01,") * 10_000_000 + cells("_")


@linux_only
def test_a_cell_takes_about_a_byte():
    child = python("""
peak = lambda: int(open("/proc/self/status").read().split("VmHWM:")[1].split()[0]) << 10
machine = table("go ** 11 <> go")
execute(machine, [], max_steps=3_000_000)
before = peak()
done = execute(machine, [], max_steps=100_000_000)
print((peak() - before) / sum(done.cost.cells))
""")
    assert 0.9 < float(child.communicate()[0]) < 1.1


@linux_only
def test_runaways_under_a_limit_on_address_space():
    child = python(f"""
import psutil, resource, tapesim.engines.native.run
allowed = psutil.Process().memory_info().vms + (200 << 20)
resource.setrlimit(resource.RLIMIT_AS, (allowed, allowed))
assert 80 << 20 < default_memory_limit() <= 100 << 20
for text in {RUNAWAYS}:
    for max_memory in (None, 1 << 40):
        done = execute(table(text), [], max_memory=max_memory)
        print(done.stop, sum(done.cost.cells) > 50 << 20)
        del done
""")
    assert child.communicate()[0] == "memory-limit True\nout-of-memory True\n" * 4


@pytest.mark.parametrize(
    ("membership", "files", "limits"),
    [
        ("0::/a/b", {"a/b/memory.max": "max\n", "a/memory.max": "4096\n"}, [4096]),
        ("0::/hidden/by/a/container", {"memory.max": "512"}, [512]),
        ("5:cpu:/x\n4:memory:/a", {"memory/a/memory.limit_in_bytes": "8192"}, [8192]),
        ("nonsense", {}, []),
    ],
)
def test_control_groups(tmp_path, membership, files, limits):
    named = {f"sys/fs/cgroup/{name}": text for name, text in files.items()}
    for name, text in {"proc/self/cgroup": membership, **named}.items():
        (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / name).write_text(text)
    assert list(control_group_limits(tmp_path)) == limits


@both_engines
def test_progress_reports_steps_and_may_end_the_run(engine, monkeypatch):
    monkeypatch.setattr(run, "PROGRESS_SECONDS", 0)
    seen = []

    def progress(steps):
        seen.append(steps)
        if len(seen) == 5:
            raise TimeoutError

    with pytest.raises(TimeoutError):
        execute(table("go * * - go"), [], engine=engine, progress=progress)
    assert seen == sorted(seen)
    assert seen[-1] > 0


@pytest.mark.skipif(sys.platform == "win32", reason="sends a signal")
def test_ctrl_c_stops_compiled_code():
    child = python("""
import signal
signal.signal(signal.SIGINT, signal.default_int_handler)
run = start(table("a * * > b\\nb * * < a"), [])
run.advance(50_000_000)
try:
    print("running", flush=True)
    run.advance()
except KeyboardInterrupt:
    print("stopped")
""")
    try:
        assert child.stdout.readline() == "running\n"
        child.send_signal(signal.SIGINT)
        assert child.communicate(timeout=60)[0] == "stopped\n"
    finally:
        child.kill()
