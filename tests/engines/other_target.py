"""Generates the engine's code for another computer: python other_target.py TRIPLE CPU FEATURES.

LLVM ends the process when it fails, so test_targets.py runs this as a script.
"""

import random
import sys

from compiling import any_windows, compile_now, scans, transducer
from llvmlite import binding

from tapesim.engines.native import compiler, linking, llvm, loops
from tapesim.engines.native.interpreter.steps import InterpreterFunction

SEEDS = {0: range(6), 1: range(6), 2: range(3), 3: range(1)}
"""For loops whose states have so many bits."""


def main(triple, cpu, features):
    own_triple, _, _ = llvm.host()
    binding.initialize_all_targets()
    binding.initialize_all_asmprinters()
    llvm.host = lambda: (triple, cpu, features)
    loops.MIN_TRIP = loops.MIN_GAIN = 0
    linking.Linker.link = lambda self, regions, loops: None

    functions = llvm.compile_functions([InterpreterFunction()], optimise=True)
    for bits, seeds in SEEDS.items():
        for seed in seeds:
            rng = random.Random(seed)
            machine, _, states = transducer(rng, bits)
            program = compile_now(machine, rng, [1000], counting=seed % 3 == 0, groups=[states])
            functions += program.regions[0].code.function, *program.regions[0].code.kernels
    for seed in range(6):
        rng = random.Random(seed)
        compiler.plan_windows, (machine, _) = any_windows(rng), scans(rng)
        states = range(len(machine.states))
        program = compile_now(machine, rng, [1000], counting=False, groups=[states], optimised=1)
        functions.append(program.regions[0].code.function)
    if triple.startswith("x86_64") and own_triple.startswith("x86_64"):
        addresses = llvm.LoadedCode().load(functions)  # This applies every relocation.
        assert all(addresses.values())
    print(len(functions), *sorted({function.content[:4].hex() for function in functions}))


if __name__ == "__main__":
    main(*sys.argv[1:])
