"""LLVM can generate the engine's code for other computers. None of that code is run here."""

import os
import subprocess
import sys
from pathlib import Path

import pytest

ELF, MACH_O = "7f454c46", "cffaedfe"
AVX512 = "+avx512bw,+avx512vl"


@pytest.mark.parametrize(
    ("triple", "cpu", "features", "object_format"),
    [
        ("aarch64-unknown-linux-gnu", "neoverse-n1", "", ELF),
        ("arm64-apple-darwin23.0.0", "apple-m1", "", MACH_O),
        ("x86_64-pc-windows-msvc", "skylake-avx512", AVX512, ELF),
    ],
)
def test_code_for_another_computer(triple, cpu, features, object_format, tmp_path):
    script = Path(__file__).with_name("other_target.py")
    changes = {"PYTHONPATH": str(script.parent.parent), "TAPESIM_CACHE": str(tmp_path)}
    done = subprocess.run(
        [sys.executable, script, triple, cpu, features],
        env=os.environ | changes,
        capture_output=True,
        text=True,
    )
    assert (done.returncode, done.stderr) == (0, "")
    functions, *formats = done.stdout.split()
    assert int(functions) > 25
    assert formats == [object_format]
