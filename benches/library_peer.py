"""Any solver of PoseLib's library, called and read in C++'s own layout, with no Python between."""

import ctypes
from collections.abc import Callable

import numpy as np

from .cases import by_columns
from .kernel import Floats, address
from .library_scenes import from_quaternions
from .peer import POSES, SYMBOLS, TWO_LISTS
from .report import BenchError
from .scenes import unit

MOST_SOLUTIONS = 64
# The registers in which native/poselib.c passes arguments.
ARGUMENTS = 6
MATRICES = "PS0_INS2_IdLi3ELi3ELi0ELi3ELi3EEESaIS8_EE"
# With the images' aspect ratio left open, as in our problem.
P4PF = (
    "4p4pfERKSt6vectorIN5Eigen6MatrixIdLi2ELi1ELi0ELi2ELi1EEESaIS3_EERKS0_INS2_IdLi3ELi1ELi0ELi3E"
    "Li1EEESaIS8_EEPS0_INS_10CameraPoseESaISD_EEPS0_IdSaIdEESJ_b"
)
SHARED_FOCAL = "relpose_shared_focal_6pt"


def symbol(name: str, lists: int) -> str:
    usual = f"{len(name)}{name}{TWO_LISTS}{'S7_' * (lists - 2)}"
    special = {
        "p4pf": P4PF,
        "relpose_7pt": usual + MATRICES,
        SHARED_FOCAL: SYMBOLS["shared_focal_relpose_6pt"],
    }
    return "_ZN7poselib" + special.get(name, usual + POSES)


class LibraryPeer:
    """One of PoseLib's solvers on fixed scenes, from the inputs to poses or matrices."""

    def __init__(self, library: ctypes.CDLL, name: str, lists: list[Floats]) -> None:
        if name == SHARED_FOCAL:
            # Unit vectors are what PoseLib's own RANSAC hands this solver.
            lists = [unit(np.insert(image, 2, 1, axis=-1)) for image in lists]
        self._library, self._name, count = library, name, len(lists[0])
        self._solver = library[symbol(name, len(lists))]
        # A scene's lists lie side by side, as our inputs do. Eigen aligns pairs of numbers.
        self._numbers = np.hstack([each.reshape(count, -1) for each in lists])
        rows = self._numbers.ctypes.data + self._numbers.strides[0] * np.arange(count)
        edges = rows[:, None] + np.cumsum([0, *(each[0].nbytes for each in lists)])
        self._vectors = np.stack([edges[:, :-1], edges[:, 1:], edges[:, 1:]], -1).astype(np.uintp)
        self._results = np.zeros((3, 3), np.uintp)
        results = self._results.ctypes.data + self._results.strides[0] * np.arange(3)
        self._arguments = np.zeros((count, ARGUMENTS), np.uintp)
        places = np.arange(count * len(lists)).reshape(count, -1)
        self._arguments[:, : len(lists)] = self._vectors.ctypes.data + 3 * 8 * places
        written = results if name == "p4pf" else results[:1]
        self._arguments[:, len(lists) : len(lists) + len(written)] = written
        # A pair of cameras owns memory, so only its solver can clear a list of them, and it does.
        self._cleared = 0 if name == SHARED_FOCAL else len(written)
        self._found = np.zeros(count, np.intc)

    def job(self, part: slice) -> Callable[[], object]:
        arguments = [
            self._solver,
            ctypes.c_size_t(len(self._found[part])),
            ctypes.c_size_t(self._cleared),
            address(self._arguments[part]),
            address(self._results),
            address(self._found[part]),
        ]
        return lambda: self._library.run_any(*arguments)

    def roots(self) -> Floats:
        """Scenes by solutions by numbers, with NaN past the last: R by columns and t, or F."""
        length = 9 if self._name == "relpose_7pt" else 7
        roots = np.full((len(self._found), MOST_SOLUTIONS, length), np.nan)
        for scene, solutions in enumerate(roots):
            self.job(slice(scene, scene + 1))()
            begin, end, _ = map(int, self._results[0])
            if found := int(self._found[scene]):
                if (end - begin) % (8 * found) or found > MOST_SOLUTIONS:
                    raise BenchError(f"PoseLib's {self._name} did not list {found} solutions")
                listed = np.frombuffer(ctypes.string_at(begin, end - begin)).reshape(found, -1)
                solutions[:found] = listed[:, :length]
        roots = roots[:, : max(1, self._found.max())]
        if length == 9:
            return roots
        return np.concatenate([by_columns(from_quaternions(roots[..., :4])), roots[..., 4:]], -1)
