"""Turns the text of a function into object code for this CPU, and loads object code."""

import ctypes
from functools import cache

import llvmlite
from llvmlite import binding

from tapesim.engines.native.ir import FUNCTION_NAME
from tapesim.machine.errors import TapesimError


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


def _target_machine() -> binding.TargetMachine:
    triple, cpu, features = host()
    return binding.Target.from_triple(triple).create_target_machine(
        cpu=cpu, features=features, opt=2, reloc="pic", codemodel="small", jit=True
    )


def compile_function(text: str, *, thorough: bool = False) -> bytes:
    """Unless `thorough`, only put variables in registers and tidy up before generating code."""
    target = _target_machine()
    with binding.create_context() as scope, binding.parse_assembly(text, scope) as module:
        module.triple, module.data_layout = target.triple, str(target.target_data)
        module.verify()
        builder = binding.create_pass_builder(target, binding.create_pipeline_tuning_options(2))
        if thorough:
            passes = builder.getModulePassManager()
        else:
            passes = binding.create_new_module_pass_manager()
            passes.add_sroa_pass()
        passes.run(module, builder)
        # Strength reduction finds nothing in these loops, and takes a fifth of the time. The
        # switch is for the whole process, so it is put back for others who use llvmlite.
        binding.set_option("tapesim", "-disable-lsr=true")
        try:
            return bytes(target.emit_object(module))
        finally:
            binding.set_option("tapesim", "-disable-lsr=false")


class Loaded:
    """A function in executable memory, which is freed with this object."""

    def __init__(self, code: bytes) -> None:
        try:
            binding.check_jit_execution()
        except OSError as error:
            raise TapesimError(
                "this system does not let programs run code that they make; use --engine reference"
            ) from error
        # llvmlite's memory manager keeps constants near the code, as the small code model needs.
        self._engine = binding.create_mcjit_compiler(
            binding.parse_assembly(""), _target_machine(), use_lmm=True
        )
        self._code = code
        self._engine.add_object_file(binding.ObjectFileRef.from_data(code))
        self._engine.finalize_object()
        self.address: int = self._engine.get_function_address(FUNCTION_NAME)
        self.call = ctypes.CFUNCTYPE(ctypes.c_int64, ctypes.c_void_p)(self.address)
