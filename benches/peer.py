"""PoseLib, timed without its Python bindings and without its pose step.

Its wheel exports the C++ solvers, so native/poselib.c loops over them directly. Its roots come
from the Python calls, which must report as many solutions as the loop does for every scene.
"""

import ctypes
import importlib
import importlib.metadata
import sys
from collections.abc import Callable
from pathlib import Path

import numpy as np

from .cases import Case, Instances, Values
from .kernel import address, padded
from .programs import NATIVE, execute, shared_library
from .report import BenchError

VERSION = "2.0.5"
ABOUT = f"PoseLib {VERSION}, from its wheel, which is built without AVX2."
TWO_LISTS = "ERKSt6vectorIN5Eigen6MatrixIdLi3ELi1ELi0ELi3ELi1EEESaIS3_EES7_"
POSES = "PS0_INS_10CameraPoseESaIS8_EE"
SYMBOLS = {
    "essential_matrix_5pt": f"11relpose_5pt{TWO_LISTS}PS0_INS2_IdLi3ELi3ELi0ELi3ELi3EEESaIS8_EE",
    "shared_focal_relpose_6pt": f"24relpose_6pt_shared_focal{TWO_LISTS}PS0_INS_9ImagePairESaIS8_EE",
    "gen_relpose_6pt": f"15gen_relpose_6pt{TWO_LISTS}S7_S7_{POSES}",
    "p3p": f"3p3p{TWO_LISTS}{POSES}",
}
# The five-point call has no pose step, and that of p3p is one with its closed form.
WITH_POSE_STEP = ("shared_focal_relpose_6pt", "gen_relpose_6pt")


def load(cache: Path) -> ctypes.CDLL:
    """Loads the loop, and PoseLib behind it. Nothing may import PoseLib earlier."""
    advice = f"this needs Linux and PoseLib {VERSION}: pip install -r benches/requirements.txt"
    try:
        package = importlib.metadata.distribution("poselib")
    except importlib.metadata.PackageNotFoundError:
        raise BenchError(advice) from None
    if package.version != VERSION or sys.platform != "linux":
        raise BenchError(advice)
    wheel = next(file for file in package.files or [] if file.suffix == ".so")
    library = cache / "libraries" / "poselib.so"
    link = ["-Wl,--no-as-needed", str(wheel.locate()), "-ldl"]
    execute(shared_library(NATIVE / "poselib.c", library, "-O2", *link))
    return ctypes.CDLL(str(library))


class Peer:
    """One of PoseLib's solvers on fixed scenes."""

    def __init__(self, library: ctypes.CDLL, case: Case, instances: Instances) -> None:
        self._library, self._case, self._truth = library, case, instances.truth
        self._python = getattr(importlib.import_module("poselib"), case.function)
        self._points = np.ascontiguousarray(np.stack(instances.theirs, axis=1))
        self._scenes = [tuple(scene) for scene in self._points]
        count, lists = self._points.shape[:2]
        size = self._points[0, 0].nbytes
        begin = self._points.ctypes.data + size * np.arange(count * lists, dtype=np.uintp)
        self._vectors = np.stack([begin, begin + size, begin + size], -1).reshape(count, lists, 3)
        self._results = np.zeros(3, np.uintp)
        self._found = np.zeros(count, np.intc)

    def _native(self, part: slice, skip_pose_step: bool) -> Callable[[], object]:
        vectors = self._vectors[part]
        arguments = [
            self._library["_ZN7poselib" + SYMBOLS[self._case.function]],
            ctypes.c_size_t(vectors.shape[1]),
            ctypes.c_bool(skip_pose_step),
            ctypes.c_bool(self._case.function != "shared_focal_relpose_6pt"),
            ctypes.c_size_t(len(vectors)),
            *map(address, [vectors, self._results, self._found[part]]),
        ]
        return lambda: self._library.run(*arguments)

    def from_python(self, part: slice) -> Callable[[], object]:
        scenes, solve = self._scenes[part], self._python

        def job() -> None:
            for scene in scenes:
                solve(*scene)

        return job

    def with_pose_step(self, part: slice) -> Callable[[], object]:
        return self._native(part, False)

    def solver_alone(self, part: slice) -> Callable[[], object]:
        return self._native(part, True)

    def roots(self, checked: slice) -> Values:
        """Every scene's roots, once the timed calls are shown to be sound on the `checked` ones."""
        solutions = [self._python(*scene) for scene in self._scenes]
        counts = np.array([len(each) for each in solutions])
        self.with_pose_step(checked)()
        if (self._found[checked] != counts[checked]).any():
            raise BenchError(f"PoseLib's {self._case.function} differs between C++ and Python")
        self.solver_alone(checked)()
        if self._case.function in WITH_POSE_STEP and self._found[checked].any():
            raise BenchError(f"the pose step of PoseLib's {self._case.function} was not skipped")
        pairs = zip(solutions, self._scenes, strict=True)
        values = [[self._case.read(one, scene) for one in each] for each, scene in pairs]
        return {
            name: padded([[one[name] for one in each] for each in values], planted.shape[-1])
            for name, planted in self._truth.items()
        }
