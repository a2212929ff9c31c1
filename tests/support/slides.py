"""Engine scenes of unit cards in a row, seen from above: many cases in one small render, with no Blender."""

import numpy as np

from gonio.engine.geometry.description import Instances, Mesh
from gonio.engine.lights.description import LampKind, Lamps, World
from gonio.engine.scene import Camera, Projection, Scene, Settings
from gonio.engine.session import Session
from gonio.engine.shading.material import Material

CARD = Mesh(
    positions=np.float32([(-0.5, -0.5, 0), (0.5, -0.5, 0), (0.5, 0.5, 0), (-0.5, 0.5, 0)]),
    triangles=np.int32([(0, 1, 2), (0, 2, 3)]),
)


def at(x=0.0, y=0.0, z=0.0):
    matrix = np.eye(4, dtype=np.float32)
    matrix[:3, 3] = x, y, z
    return matrix[None]


def row(shaders, sun=None, sky=None, **settings):
    """`sun` and `sky` are emission shaders. A white sun makes a white card 1."""
    count = len(shaders)
    return Scene(
        materials=[Material(name=str(index), surface=shader) for index, shader in enumerate([*shaders, sun, sky])],
        instances=[Instances(shape=CARD, transforms=at(x + 0.5, z=-2), materials=(x,)) for x in range(count)],
        lamps=[Lamps(kind=LampKind.SUN, transforms=at(), power=(np.pi,) * 3, material=count)] if sun else [],
        world=World(material=count + 1),
        camera=Camera(projection=Projection.ORTHOGRAPHIC, window=(0, count, -0.25, 0.25)),
        settings=Settings(**{"width": 4 * count, "height": 4, "samples": 256, "filter_width": 0.01, **settings}),
    )


def colors(scene, name="Combined", raw=False):
    """Each card's mean. `raw` keeps the negative channels of colours outside the gamut."""
    with Session() as session:
        session.update(scene)
        session.start()
        session.wait()
        image = session.film.sums[:, :, 0] / scene.settings.samples if raw else session.image(name)
        return image[..., :3].reshape(4, -1, 4, 3).mean((0, 2), dtype=float)
