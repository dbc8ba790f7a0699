"""Noise-free scenes for each problem of PoseLib's library, with rotations drawn uniformly.

Both sides get the same arrays in the same order. Rays, line normals and directions have unit
length, which PoseLib needs and our kernels do not.
"""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from .cases import by_columns
from .kernel import Floats
from .scenes import skew, unit

Random = np.random.Generator


@dataclass(frozen=True)
class Planted:
    """Lists of vectors (scenes by points by coordinates), and the solution as flat numbers."""

    lists: list[Floats]
    truth: Floats


def from_quaternions(q: Floats) -> Floats:
    axis = skew(q[..., 1:])
    return np.asarray(np.eye(3) + 2 * q[..., :1, None] * axis + 2 * axis @ axis)


class Stage:
    """Draws one pose for each scene, and what a camera with that pose sees."""

    def __init__(self, random: Random, count: int, upright: bool) -> None:
        self.random, self.count = random, count
        axes = np.array([1, 0, 1, 0] if upright else [1, 1, 1, 1])
        self.rotation = from_quaternions(unit(random.normal(size=(count, 4)) * axes))
        self.shift = random.uniform(-1, 1, (count, 3))

    def rays(self, points: int) -> Floats:
        """Within a view of 70°."""
        image = np.tan(np.radians(35)) * self.random.uniform(-1, 1, (self.count, points, 2))
        return unit(np.insert(image, 2, 1, axis=-1))

    def normal(self, points: int) -> Floats:
        return self.random.normal(size=(self.count, points, 3))

    def along(self, rays: Floats) -> Floats:
        return rays * self.random.uniform(2, 10, (*rays.shape[:2], 1))

    def to_world(self, points: Floats) -> Floats:
        return (points - self.shift[:, None]) @ self.rotation

    def moved(self, points: Floats) -> Floats:
        return points @ self.rotation.mT + self.shift[:, None]

    def points(self, points: int) -> list[Floats]:
        """Rays, and a world point on each."""
        rays = self.rays(points)
        return [rays, self.to_world(self.along(rays))]

    def rays_to_lines(self, lines: int) -> list[Floats]:
        """Rays, and a point and the direction of a world line that meets each."""
        (rays, met), directions = self.points(lines), unit(self.normal(lines))
        return [rays, met + directions * self.normal(lines)[..., :1], directions]

    def lines(self, lines: int) -> list[Floats]:
        """The same lines, with their images in place of the rays."""
        rays, points, directions = self.rays_to_lines(lines)
        return [unit(np.cross(rays, directions @ self.rotation.mT)), points, directions]

    def planted(self, lists: list[Floats], unit_shift: bool = False) -> Planted:
        shift = unit(self.shift) if unit_shift else self.shift
        return Planted(lists, np.hstack([by_columns(self.rotation), shift]))


def rig(stage: Stage, points: int) -> Planted:
    origins, rays = stage.normal(points), stage.rays(points)
    return stage.planted([origins, rays, stage.to_world(origins + stage.along(rays))])


def lines_through_points(stage: Stage) -> Planted:
    rays, points = stage.points(6)
    return stage.planted([unit(np.cross(rays, stage.normal(6))), points])


def unknown_focal(stage: Stage) -> Planted:
    rays, points = stage.points(4)
    focal = stage.random.uniform(0.5, 2.5, (stage.count, 1, 1))
    return stage.planted([focal * rays[..., :2] / rays[..., 2:], points])


def two_views(stage: Stage, points: int) -> Planted:
    stage.shift = unit(stage.shift)
    rays = stage.rays(points)
    return stage.planted([rays, unit(stage.moved(stage.along(rays)))])


def fundamental(stage: Stage) -> Planted:
    lists = two_views(stage, 7).lists
    return Planted(lists, unit(by_columns(skew(stage.shift) @ stage.rotation)))


def two_rigs(stage: Stage) -> Planted:
    first, rays, second = stage.normal(4), stage.rays(4), stage.normal(4)
    seen = unit(stage.moved(first + stage.along(rays)) - second)
    return stage.planted([first, rays, second, seen])


def shared_focal(stage: Stage) -> Planted:
    """The second camera faces the points too, so that it has an image of them."""
    centre = np.array([0.0, 0.0, 6.0])
    first = centre + stage.random.uniform(-2, 2, (stage.count, 6, 3))
    stage.shift = 2 * stage.shift + 1.25 * centre - stage.rotation @ centre
    focal = stage.random.uniform(0.5, 2.5, (stage.count, 1, 1))
    images = [focal * x[..., :2] / x[..., 2:] for x in (first, stage.moved(first))]
    return stage.planted(images, unit_shift=True)


@dataclass(frozen=True)
class Entry:
    """How a problem's scenes are drawn. `file` is its name in the catalogue, if that differs."""

    draw: Callable[[Stage], Planted]
    upright: bool = False
    unit_shift: bool = False
    file: str | None = None


LIBRARY = {
    "up2p": Entry(lambda s: s.planted(s.points(2)), upright=True),
    "ugp2p": Entry(lambda s: rig(s, 2), upright=True),
    "up1p2pl": Entry(lambda s: s.planted(s.points(1) + s.rays_to_lines(2)), upright=True),
    "p3p": Entry(lambda s: s.planted(s.points(3)), file="p3p_pose"),
    "gp3p": Entry(lambda s: rig(s, 3)),
    "p2p1ll": Entry(lambda s: s.planted(s.points(2) + s.lines(1))),
    "p3ll": Entry(lambda s: s.planted(s.lines(3))),
    "p6lp": Entry(lines_through_points),
    "p4pf": Entry(unknown_focal),
    "p2p2pl": Entry(lambda s: s.planted(s.points(2) + s.rays_to_lines(2))),
    "relpose_upright_3pt": Entry(lambda s: two_views(s, 3), upright=True, unit_shift=True),
    "gen_relpose_upright_4pt": Entry(two_rigs, upright=True),
    "relpose_7pt": Entry(fundamental),
    "relpose_5pt": Entry(lambda s: two_views(s, 5), unit_shift=True, file="relpose_5pt_pose"),
    "relpose_shared_focal_6pt": Entry(shared_focal, unit_shift=True),
}
