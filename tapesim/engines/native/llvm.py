"""Turns the text of a function into object code for this CPU, and loads object code."""

import hashlib
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from functools import cache
from threading import Lock
from typing import NamedTuple

import llvmlite
from llvmlite import binding

from tapesim.engines.native.ir import LlvmFunction
from tapesim.machine.errors import TapesimError

_compiling = Lock()


class ObjectCode(NamedTuple):
    """A function, and the object file that has it. Those compiled together share one."""

    name: str
    content: bytes


@cache
def host() -> tuple[str, str, str]:
    """The target triple, the CPU and its features."""
    binding.initialize_native_target()
    binding.initialize_native_asmprinter()
    try:
        features = binding.get_host_cpu_features().flatten()
    except RuntimeError:  # LLVM cannot tell on some systems.
        features = ""
    return binding.get_process_triple(), binding.get_host_cpu_name(), features


def has_masked_stores() -> bool:
    """Whether one instruction stores chosen bytes of a vector. If not, LLVM branches on each."""
    return {"+avx512bw", "+avx512vl"} <= set(host()[2].split(","))


def identity() -> str:
    """All that object code depends on here, besides its text."""
    return repr((llvmlite.__version__, binding.llvm_version_info, host()))


def _new_target(triple: str, cpu: str, features: str, optimise: bool) -> binding.TargetMachine:
    # Windows' own object format cannot always reach a function's constants once it is loaded.
    if "windows" in triple or "mingw" in triple:
        triple += "-elf"
    return binding.Target.from_triple(triple).create_target_machine(
        cpu=cpu, features=features, opt=2 * optimise, reloc="pic", codemodel="small", jit=True
    )


_target = cache(_new_target)


def compile_functions(functions: Sequence[LlvmFunction], *, optimise: bool) -> list[ObjectCode]:
    """Unless it is to `optimise`, LLVM is several times quicker, and variables stay in memory.

    Starting LLVM costs as much as a small function does, so it pays to give it several.
    """
    texts = list(map(str, functions))
    digest = hashlib.sha256(repr((optimise, host(), texts)).encode()).hexdigest()[:32]
    names = [f"f{digest}_{number}" for number in range(len(texts))]
    texts = [text.replace("@f(", f"@{name}(", 1) for text, name in zip(texts, names, strict=True)]
    shared = {line: None for function in functions for line in function.globals}
    content = _object_file("\n".join([*texts, *shared]), optimise)
    return [ObjectCode(name, content) for name in names]


def _object_file(text: str, optimise: bool) -> bytes:
    with _compiling, binding.create_context() as scope, binding.parse_assembly(text, scope) as code:
        target = _target(*host(), optimise)
        code.triple, code.data_layout = target.triple, str(target.target_data)
        code.verify()
        if optimise:
            passes = binding.create_new_module_pass_manager()
            passes.add_sroa_pass()
            passes.run(code, binding.create_pass_builder(target, binding.PipelineTuningOptions(2)))
        with _passes_left_out(target.triple):
            return bytes(target.emit_object(code))


@contextmanager
def _passes_left_out(triple: str) -> Iterator[None]:
    """The switches are for the whole process, so they are put back for others who use llvmlite."""
    # These passes find next to nothing in this code, and take two fifths of the time.
    switches = [
        ("-disable-lsr=true", "-disable-lsr=false"),
        ("-disable-post-ra=true", "-disable-post-ra=false"),
        ("-enable-misched=false", "-enable-misched=true"),
        ("-disable-cgp=true", "-disable-cgp=false"),
        ("-disable-machine-cse=true", "-disable-machine-cse=false"),
        ("-large-interval-size-threshold=30", "-large-interval-size-threshold=100"),
        ("-large-interval-freq-threshold=30", "-large-interval-freq-threshold=256"),
    ]
    if triple.startswith(("aarch64", "arm64")):  # There LLVM aborts on some vector loops.
        switches.append(("-enable-shrink-wrap=false", "-enable-shrink-wrap=true"))
    for during, _ in switches:
        binding.set_option("tapesim", during)
    try:
        yield
    finally:
        for _, after in switches:
            binding.set_option("tapesim", after)


class LoadedCode:
    """Functions in executable memory, which is freed with this object."""

    def __init__(self) -> None:
        try:
            binding.check_jit_execution()
        except OSError as error:
            raise TapesimError(
                "this system does not let programs run code that they make; use --engine reference"
            ) from error
        target, empty = _new_target(*host(), False), binding.parse_assembly("")
        empty.triple = target.triple
        # llvmlite's memory manager keeps constants near the code, as the small code model needs.
        self._engine = binding.create_mcjit_compiler(empty, target, use_lmm=True)
        self._files: set[bytes] = set()  # LLVM goes on reading these.
        self._addresses: dict[str, int] = {}

    def load(self, functions: Sequence[ObjectCode]) -> dict[str, int]:
        """The address of every function that has been loaded, by its name."""
        new = [function for function in functions if function.name not in self._addresses]
        for _, content in new:
            if content not in self._files:
                self._files.add(content)
                self._engine.add_object_file(binding.ObjectFileRef.from_data(content))
        self._engine.finalize_object()
        for name in {name for name, _ in new}:
            self._addresses[name] = self._engine.get_function_address(name)
        return self._addresses
