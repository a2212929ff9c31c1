"""The white furnace: a ball under an even sky, rendered by the path tracer."""

import numpy as np

from ..core.aliases import Array
from ..geometry.description import Attribute, Domain, Instances, Mesh
from ..lights.description import World
from ..scene import Camera, Projection, Scene, Settings
from ..session import render
from ..shading.effects import emission
from ..shading.material import Material
from .bsdf import BSDF
from .directions import direction

FRAME = 1.15  # the picture's half width, in radii
RINGS, SPOKES = 48, 96


def _ball() -> Mesh:
    polar, azimuth = np.linspace(0, np.pi, RINGS + 1)[:, None], np.arange(SPOKES) * 2 * np.pi / SPOKES
    points = direction(polar, azimuth).reshape(-1, 3).astype(np.float32)
    a = np.arange(len(points), dtype=np.int32).reshape(RINGS + 1, SPOKES)
    b = np.roll(a, -1, 1)
    halves = np.stack([a[:-2], a[1:-1], b[1:-1]], -1), np.stack([a[1:-1], b[2:], b[1:-1]], -1)
    triangles = np.concatenate(halves).reshape(-1, 3)
    return Mesh(name="Ball", positions=points, triangles=triangles, normals=Attribute(Domain.POINT, points))


def furnace_picture(bsdf: BSDF, pixels: int = 112, samples: int = 64) -> tuple[Array, Array]:
    """The radiance, top row first, and whether each pixel lies wholly on the ball."""
    pose = np.array([[1, 0, 0, 0], [0, 0, -1, -3], [0, 1, 0, 0], [0, 0, 0, 1]], float)
    scene = Scene(
        materials=[Material(surface=bsdf.shader), Material(surface=emission(1.0))],
        instances=[Instances(shape=_ball(), transforms=np.eye(4, dtype=np.float32)[None])],
        world=World(material=1),
        camera=Camera(transform=pose, projection=Projection.ORTHOGRAPHIC, window=(-FRAME, FRAME, -FRAME, FRAME)),
        settings=Settings(width=pixels, height=pixels, samples=samples, max_bounces=256, transparent_max_bounces=256),
    )
    steps = ((np.arange(pixels) + 0.5) * 2 / pixels - 1) * FRAME
    return render(scene)["Combined"][::-1, :, :3], np.hypot(steps, steps[:, None]) < 1 - 3 * FRAME / pixels
