"""A Cornell box as a plain scene description."""

import numpy as np

from gonio.engine.bsdfs import lambert
from gonio.engine.geometry.description import Instances, Mesh
from gonio.engine.scene import Camera, Scene, Settings
from gonio.engine.shading import effects
from gonio.engine.shading.closures import closure
from gonio.engine.shading.material import Material

SQUARE = Mesh(
    positions=np.float32([(-1, -1, 0), (1, -1, 0), (1, 1, 0), (-1, 1, 0)]), triangles=np.int32([(0, 1, 2), (0, 2, 3)])
)
X, Y, Z = np.eye(3)


def matte(color):
    return Material(surface=closure(lambert.MODEL, color=color))


def squares(material, *placements):
    """Each placement is a centre and two half sides."""
    matrices = [
        np.c_[np.c_[across, up, np.cross(across, up), centre].T, (0, 0, 0, 1)].T for centre, across, up in placements
    ]
    return Instances(shape=SQUARE, transforms=np.float32(matrices), materials=(material,))


def cornell_box(**settings):
    """The camera looks along -Z. Some walls show their front and some their back."""
    block = np.array((0.3, -0.6, -0.2))
    sides = [(block + 0.4 * s * np.cross(a, b), 0.4 * a, 0.4 * b) for a, b in ((X, Y), (Y, Z)) for s in (-1, 1)]
    eye = np.eye(4)
    eye[2, 3] = 3.7
    return Scene(
        materials=[
            matte(0.7),
            matte((0.65, 0.06, 0.05)),
            matte((0.12, 0.5, 0.15)),
            Material(surface=effects.emission(12.0)),
        ],
        instances=[
            squares(0, (-Y, X, Z), (Y, X, Z), (-Z, X, Y), *sides, (block + 0.4 * Y, 0.4 * X, 0.4 * Z)),
            squares(1, (-X, Y, Z)),
            squares(2, (X, Y, Z)),
            squares(3, (0.98 * Y, 0.3 * X, 0.3 * Z)),
        ],
        camera=Camera(transform=eye),
        settings=Settings(**{"width": 24, "height": 24, **settings}),
    )
