"""Compiles an emitted kernel as its users would, loads it, and calls it on NumPy arrays."""

import ctypes
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from pathlib import Path

import numpy as np
from numpy.typing import ArrayLike, NDArray

from .programs import CC, HERE, execute, shared_library
from .report import BenchError, Record, progress
from .tools import Tools, cached, fingerprint

Floats = NDArray[np.float64]
# The calls that `sres bench` puts around a kernel.
HARNESS = HERE.parent / "sres-cli" / "src" / "harness"
CALLS = ("single", "batch")


@dataclass(frozen=True)
class Build:
    """One way to compile a kernel."""

    label: str
    extension: str
    flags: tuple[str, ...]


BUILDS = {
    "c": Build("C", "h", ("-O3", "-march=native")),
    "rust": Build("Rust", "rs", ("-O",)),
    "c-avx2": Build("C, AVX2", "h", ("-O3", "-march=x86-64-v3")),
    "rust-avx2": Build("Rust, AVX2", "rs", ("-O", "--cfg", "sres_no_avx512")),
    "c-plain": Build("C, no -march", "h", ("-O3",)),
}


def compilers(builds: Sequence[str]) -> str:
    """Each build's compiler and flags."""

    def describe(build: Build) -> str:
        version = execute([CC if build.extension == "h" else "rustc", "--version"]).stdout
        return f"{build.label}: {version.splitlines()[0]}, `{' '.join(build.flags)}`."

    return " ".join(describe(BUILDS[name]) for name in builds)


def address(array: NDArray[np.generic]) -> ctypes.c_void_p:
    return array.ctypes.data_as(ctypes.c_void_p)


def padded(roots: Sequence[Sequence[ArrayLike]], length: int) -> Floats:
    """Lists of roots as `Run.roots` has them."""
    array = np.full((len(roots), max([1, *map(len, roots)]), length), np.nan)
    for instance, each in zip(array, roots, strict=True):
        instance[: len(each)] = np.reshape(np.asarray(each), (len(each), length))
    return array


def compile_kernel(name: str, folder: Path, build: Build, tools: Tools) -> tuple[Path, float]:
    """The library of a folder's kernel, and the CPU time that compiling it took."""
    source = (folder / f"{name}.{build.extension}").resolve()
    wrapper = HARNESS / ("kernel.c" if build.extension == "h" else "kernel.rs")
    key = fingerprint(source.read_bytes(), wrapper.read_bytes(), CC, *build.flags)
    library = tools.cache / "libraries" / f"{name}-{key}.so"
    if build.extension == "h":
        names = [f'-DHEADER="{source.name}"', f"-DNAME={name}_", f"-DCAPITALS={name.upper()}_"]
        command = shared_library(wrapper, library, *build.flags, *names, "-I", source.parent, "-lm")
    else:
        command = ["rustc", "--edition=2024", "--crate-type=cdylib", *build.flags]
        command = [*command, wrapper, "-o", library]

    def step() -> Record:
        progress(f"{name}: compiling {build.label}")
        return tools.watch(command, {"SRES_KERNEL": str(source)})

    return library, cached(library.with_suffix(".json"), step)["cpu_seconds"]


class Kernel:
    """The kernel `name` of `folder`, loaded."""

    def __init__(self, name: str, folder: Path, build: Build, tools: Tools) -> None:
        library, self.compile_seconds = compile_kernel(name, folder, build, tools)
        self.library = ctypes.CDLL(str(library))
        self.count_type = np.dtype(np.intc if build.extension == "h" else np.uintp)
        shape = np.zeros(3, np.uintp)
        self.library.bench_open(address(shape))
        self.input_len, self.output_len, self.max_roots = map(int, shape)


class Run:
    """One call of a kernel on fixed instances, with the room for its results."""

    def __init__(self, kernel: Kernel, call: str, inputs: Floats) -> None:
        if inputs.shape[1] != kernel.input_len:
            raise BenchError(f"the kernel takes {kernel.input_len} inputs, not {inputs.shape[1]}")
        self.function = kernel.library[f"bench_{call}"]
        self.inputs = np.ascontiguousarray(inputs)
        self.outputs = np.zeros((len(inputs), kernel.max_roots, kernel.output_len))
        self.found = np.zeros(len(inputs), kernel.count_type)

    def arguments(self, part: slice) -> list[object]:
        arrays = [self.inputs[part], self.outputs[part], self.found[part]]
        return [ctypes.c_size_t(len(arrays[0])), *map(address, arrays)]

    def job(self, part: slice) -> Callable[[], object]:
        """What solves this part of the instances."""
        arguments = self.arguments(part)
        return lambda: self.function(*arguments)

    def roots(self) -> Floats:
        """Solves every instance: instances by roots by outputs, with NaN past the last root."""
        self.job(slice(None))()
        written = np.arange(self.outputs.shape[1]) < self.found[:, None].astype(int)
        return np.where(written[:, :, None], self.outputs, np.nan)
