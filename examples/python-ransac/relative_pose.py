"""The relative pose of each pair of photographs, by RANSAC on the plain 5-point equations."""

import argparse
import itertools
import sys
import time
from dataclasses import dataclass, field
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

import sres

Floats = NDArray[np.float64]

# A point lies a[i] along its ray in the first camera, and b[i] along its ray in the second.
FIVE_POINTS = """
inputs = ["x1[3,5]", "x2[3,5]"]
unknowns = ["R[3,3]", "t[3]", "a[5]", "b[5]"]
equations = [
    "[b[i]*x2[:,i] - (a[i]*R*x1[:,i] + t) for i in 1:5]",
    "R'*R = eye(3)", "det(R) = 1", "dot(t, t) = 1",
]
outputs = ["R", "t"]
keep = ["a > 0", "b > 0"]
"""

SAMPLES = 1000
THRESHOLD_PIXELS = 1.0
FEWEST_MATCHES = 15


@dataclass
class Photograph:
    """A camera that sees the point X along R·X + t, and its ray (x, y, 1) to each point."""

    rotation: Floats
    translation: Floats
    focal: float
    rays: dict[int, Floats] = field(default_factory=dict)


def sampson_errors(rotations: Floats, translations: Floats, x1: Floats, x2: Floats) -> Floats:
    """For each pose, the squared distance of each match from its epipolar constraint."""
    essentials = np.cross(translations[:, :, None], rotations, axis=1)
    lines2, lines1 = essentials @ x1.T, essentials.transpose(0, 2, 1) @ x2.T
    gradients = (lines1[:, :2] ** 2 + lines2[:, :2] ** 2).sum(axis=1)
    errors: Floats = (lines2 * x2.T).sum(axis=1) ** 2 / gradients
    return errors


def ransac(
    solver: sres.Solver, x1: Floats, x2: Floats, threshold: float
) -> tuple[Floats, Floats, int]:
    """The pose with the least truncated error, and its number of inliers. A match is a row."""
    samples = np.random.default_rng(0).random((SAMPLES, len(x1))).argpartition(5)[:, :5]
    batch = solver.solve_batch(x1[samples].transpose(0, 2, 1), x2[samples].transpose(0, 2, 1))
    is_root = np.arange(solver.max_roots) < batch.found[:, None]
    rotations, translations = batch.R[is_root], batch.t[is_root]
    errors = sampson_errors(rotations, translations, x1, x2)
    best = np.fmin(errors, threshold**2).sum(axis=1).argmin()
    return rotations[best], translations[best], int((errors[best] < threshold**2).sum())


def read_bundler(path: Path) -> list[Photograph]:
    """Bundler's cameras look down −z with y up, so both axes are turned around here."""
    lines = path.read_text(encoding="utf-8-sig").splitlines()
    rows = [np.array(x.split(), float) for x in lines if x.strip() and not x.startswith("#")]
    cameras, points = map(int, rows[0])
    if len(rows) != 1 + 5 * cameras + 3 * points:
        raise ValueError(f"its length is not that of {cameras} cameras and {points} points")
    blocks = np.array(rows[1 : 1 + 5 * cameras]).reshape(cameras, 5, 3)
    flip = np.diag([1.0, -1.0, -1.0])
    photographs = [Photograph(flip @ it[1:4], flip @ it[4], it[0, 0]) for it in blocks]
    for point, views in enumerate(rows[3 + 5 * cameras :: 3]):
        for camera, _, x, y in views[1:].reshape(-1, 4):
            focal, k1, k2 = blocks[int(camera), 0]
            seen = ideal = np.array([x, -y]) / focal
            for _ in range(10):
                ideal = seen / (1 + k1 * (ideal @ ideal) + k2 * (ideal @ ideal) ** 2)
            photographs[int(camera)].rays[point] = np.append(ideal, 1)
    return photographs


def made_up_scene() -> list[Photograph]:
    """Three cameras on an arc, with noise of 0.3 pixels. 40% of each pair's matches are wrong."""
    rng, focal, photographs = np.random.default_rng(0), 500, []
    points = rng.uniform(-1.5, 1.5, (300, 3))
    for angle in (-0.3, 0.0, 0.4):
        c, s = np.cos(angle), np.sin(angle)
        photograph = Photograph(
            np.array([[c, 0, s], [0, 1, 0], [-s, 0, c]]), np.array([0, 0, 4]), focal
        )
        rays = points @ photograph.rotation.T + photograph.translation
        rays /= rays[:, 2:]
        rays[:, :2] += rng.normal(0, 0.3 / focal, (300, 2))
        rays[:120, :2] = rng.uniform(-0.5, 0.5, (120, 2))
        photograph.rays = dict(enumerate(rays))
        photographs.append(photograph)
    return photographs


def degrees(cosine: float | Floats) -> float:
    return float(np.degrees(np.arccos(np.clip(cosine, -1, 1))))


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("file", type=Path, nargs="?", help="a Bundler v0.3 file")
    path = parser.parse_args().file
    try:
        photographs = read_bundler(path) if path else made_up_scene()
    except (OSError, ValueError, IndexError) as error:
        parser.error(f"cannot read {path} as a Bundler v0.3 file: {error}")
    solver = sres.generate(sres.Problem.parse(FIVE_POINTS, "five_points"))
    solver.compile()

    errors = []
    for (i, first), (j, second) in itertools.combinations(enumerate(photographs), 2):
        shared = sorted(first.rays.keys() & second.rays.keys())
        if len(shared) < FEWEST_MATCHES:
            continue
        x1, x2 = (np.array([it.rays[point] for point in shared]) for it in (first, second))
        started = time.perf_counter()
        rotation, direction, inliers = ransac(solver, x1, x2, THRESHOLD_PIXELS / second.focal)
        milliseconds = 1000 * (time.perf_counter() - started)
        true_rotation = second.rotation @ first.rotation.T
        travel = second.translation - true_rotation @ first.translation
        errors.append(degrees((np.trace(rotation.T @ true_rotation) - 1) / 2))
        astray = degrees(direction @ travel / np.linalg.norm(travel))
        print(
            f"{i} to {j}: {inliers} of {len(shared)} inliers, rotation off by {errors[-1]:.2f}°, "
            f"direction by {astray:.2f}°, {milliseconds:.0f} ms"
        )
    if not errors:
        parser.error(f"no two photographs share {FEWEST_MATCHES} points")
    print(f"median rotation error {np.median(errors):.2f}°")
    return int(np.median(errors) > 1)


if __name__ == "__main__":
    sys.exit(main())
