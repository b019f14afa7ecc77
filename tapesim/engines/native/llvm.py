"""Turns the text of a function into object code for this CPU, and loads object code."""

import hashlib
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from functools import cache
from threading import Lock
from typing import NamedTuple

import llvmlite
from llvmlite import binding

from tapesim.machine.errors import TapesimError

_compiling = Lock()


class ObjectCode(NamedTuple):
    name: str
    """That of its one function, which is a digest of the function's text."""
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


def compile_function(text: str, *, optimise: bool) -> ObjectCode:
    """Unless it is to `optimise`, LLVM is several times quicker, and variables stay in memory."""
    name = "f" + hashlib.sha256(f"{optimise} {host()} {text}".encode()).hexdigest()[:32]
    text = text.replace("@f(", f"@{name}(", 1)
    with _compiling, binding.create_context() as scope, binding.parse_assembly(text, scope) as code:
        target = _target(*host(), optimise)
        code.triple, code.data_layout = target.triple, str(target.target_data)
        code.verify()
        if optimise:
            passes = binding.create_new_module_pass_manager()
            passes.add_sroa_pass()
            passes.run(code, binding.create_pass_builder(target, binding.PipelineTuningOptions(2)))
        with _passes_left_out(target.triple):
            return ObjectCode(name, bytes(target.emit_object(code)))


@contextmanager
def _passes_left_out(triple: str) -> Iterator[None]:
    """The switches are for the whole process, so they are put back for others who use llvmlite."""
    # Strength reduction finds nothing in these loops, and takes a fifth of the time.
    switches = [("-disable-lsr=true", "-disable-lsr=false")]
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
        self._loaded: dict[str, ObjectCode] = {}
        self._addresses: dict[str, int] = {}

    def load(self, functions: Iterable[ObjectCode]) -> dict[str, int]:
        """The address of every function that has been loaded, by its name."""
        for function in functions:
            if function.name not in self._loaded:
                self._loaded[function.name] = function  # LLVM goes on reading these bytes.
                self._engine.add_object_file(binding.ObjectFileRef.from_data(function.content))
        self._engine.finalize_object()
        for name in self._loaded.keys() - self._addresses.keys():
            self._addresses[name] = self._engine.get_function_address(name)
        return self._addresses
