"""The Local, Whitted and Distributed integrators and the shading modes, against closed forms."""

from math import exp, pi

import numpy as np
import pytest
from support.irradiance import lamp, polygon_irradiance
from support.rays import matrix, mesh, placed, quad

from gonio.engine.bsdfs import conductor, dielectric, lambert, mirror, phong
from gonio.engine.geometry.description import Attribute, Domain
from gonio.engine.lights.description import World
from gonio.engine.scene import Camera, Integrator, Projection, Scene, Settings
from gonio.engine.session import Session, render
from gonio.engine.shading import effects
from gonio.engine.shading.closures import closure
from gonio.engine.shading.graph import Mix
from gonio.engine.shading.material import Material
from gonio.engine.shading.records import Shading

LOCAL, WHITTED, DISTRIBUTED, PATH = Integrator.LOCAL, Integrator.WHITTED, Integrator.DISTRIBUTED, Integrator.PATH
WHITE, BLACK = closure(lambert.MODEL, color=1.0), closure(lambert.MODEL, color=0.0)
SUN = lamp("SUN", power=pi)

pytestmark = pytest.mark.filterwarnings("ignore:Only lamps and ambient")


def plastic(**values):
    return closure(phong.MODEL, form=phong.Form.CLASSIC, **{"ambient": 0.0, "diffuse": 0.0, "specular": 0.0, **values})


def stack(*layers, lamps=(), sky=0.0, at=(0, 0), half=1e-3, **settings):
    """Quads, each a shader and a matrix, under a camera that looks down from a height of 1."""
    materials = [Material(surface=layer[0]) for layer in layers] + [Material(surface=effects.emission(sky))]
    return Scene(
        materials=materials,
        instances=[placed(quad(), *layer[1:], materials=(index,)) for index, layer in enumerate(layers)],
        lamps=[*lamps],
        world=World(material=len(layers)),
        camera=Camera(transform=matrix((*at, 1)), projection=Projection.ORTHOGRAPHIC, window=(-half, half) * 2),
        settings=Settings(**{"width": 8, "height": 8, "samples": 64, "threads": 1, **settings}),
    )


def green(*layers, **options):
    return render(stack(*layers, **options))["Combined"][..., 1].mean()


@pytest.mark.parametrize(("integrator", "lit"), [(LOCAL, 1), (WHITTED, 0), (DISTRIBUTED, 0)])
def test_ambient_light_shadows_and_their_passes(integrator, lit):
    layers = (plastic(ambient=0.4, diffuse=0.5),), (BLACK, matrix((0, 0, 2)))
    passes = ("Ambient", "Diffuse Direct", "Depth")
    images = render(stack(*layers, lamps=[SUN], integrator=integrator, ambient=(0.25,) * 3, passes=passes))
    assert images["Combined"][..., :3] == pytest.approx(0.1 + 0.5 * lit, rel=1e-4)
    assert images["Ambient"] == pytest.approx(0.1, rel=1e-4)
    assert images["Diffuse Direct"] == pytest.approx(lit, rel=1e-4)
    assert images["Depth"] == pytest.approx(1)


@pytest.mark.parametrize("integrator", [LOCAL, WHITTED, DISTRIBUTED, PATH])
def test_tints_give_opengls_three_terms(integrator):
    tints = {"ambient_tint": (1, 0, 0), "diffuse_tint": (0, 1, 0), "specular_tint": (0, 0, 1)}
    layer = (plastic(ambient=0.2, diffuse=0.3, specular=0.4, exponent=10),)
    image = render(stack(layer, lamps=[lamp("SUN", power=pi, **tints)], integrator=integrator))["Combined"]
    assert image.mean((0, 1)) == pytest.approx((0.2 * (integrator != PATH), 0.3, 0.4, 1), rel=1e-3)


def test_lamps_are_points_until_distributed():
    options = {"lamps": [lamp("AREA", size=(2, 2))]}
    assert green((WHITE,), integrator=WHITTED, **options) == pytest.approx(1 / (4 * pi * pi), rel=1e-4)
    irradiance = polygon_irradiance(quad().positions + (0, 0, 2))
    assert green((WHITE,), integrator=DISTRIBUTED, **options) == pytest.approx(irradiance / (4 * pi * pi), rel=0.003)
    glowing = (effects.emission(1.0), matrix((0, 0, 2)))
    assert green((WHITE,), glowing, integrator=DISTRIBUTED) == pytest.approx(irradiance / pi, rel=0.005)
    assert green((WHITE,), sky=0.7, integrator=DISTRIBUTED) == pytest.approx(0.7, rel=0.003)


def test_distributed_gloss_is_the_path_tracers():
    layers = (closure(conductor.MODEL, roughness=0.5),), (effects.emission(2.0), matrix((1, 0, 3)))
    options = {"lamps": [lamp("AREA", matrix((-0.6, 0, 2)), power=9)], "sky": 0.3, "samples": 256}
    assert green(*layers, integrator=DISTRIBUTED, **options) == pytest.approx(green(*layers, **options), rel=0.01)


def test_whitted_sums_all_the_reflections_in_a_pane_without_noise():
    """Stokes: a pane whose faces each reflect R lets (1 - R) / (1 + R) through."""
    layers = (closure(dielectric.MODEL, ior=2.0, roughness=0.0),), (effects.emission(1.0), matrix((0, 0, -1)))
    scene, face = stack(*layers, integrator=WHITTED, samples=4096), quad()
    points = np.r_[face.positions, face.positions - (0, 0, 0.1)]
    scene.instances[0] = placed(mesh(points, np.r_[face.triangles, face.triangles[:, ::-1] + 4]))
    with Session() as session:
        session.update(scene)
        session.start()
        session.wait()
        assert session.image()[..., :3] == pytest.approx(0.8, rel=1e-3)
        assert session.progress.samples == 16


def test_facing_mirrors_stop_at_the_bounce_limit():
    """As in Cycles, light that a last reflection runs into is direct light."""
    glowing_mirror = Mix(0.5, effects.emission(2.0), closure(mirror.MODEL, color=1.0))
    layers = (glowing_mirror, matrix(), matrix((0, 0, 2)))
    assert green(layers, integrator=WHITTED, max_bounces=2) == pytest.approx(1 + 1 / 2 + 1 / 4 + 1 / 8, rel=1e-4)
    assert green(layers, integrator=LOCAL) == pytest.approx(1, rel=1e-4)


@pytest.mark.parametrize(("integrator", "shadow"), [(LOCAL, 1), (WHITTED, 0.75), (DISTRIBUTED, 0.75)])
def test_transparent_surfaces(integrator, shadow):
    veil = (Mix(0.75, WHITE, effects.transparent()), matrix((0, 0, 0.5)))
    assert green((WHITE,), veil, lamps=[SUN], integrator=integrator) == pytest.approx(0.25 + 0.75 * shadow, rel=1e-3)


def test_depth_fog():
    fog = {"fog_density": 0.4, "fog_color": (0.2,) * 3, "lamps": [SUN], "integrator": LOCAL}
    assert green((WHITE, matrix((0, 0, -2))), **fog) == pytest.approx(exp(-1.2) + 0.2 * (1 - exp(-1.2)), rel=1e-4)
    assert green(sky=5.0, **fog) == pytest.approx(0.2, rel=1e-4)


@pytest.mark.parametrize("integrator", [LOCAL, PATH])
def test_where_light_is_computed(integrator):
    options = {"lamps": [lamp("POINT", matrix((0, 0, 1)), radius=0.3)], "at": (0.5, 0.1), "integrator": integrator}
    for shading, offset in ((Shading.FLAT, 0), (Shading.GOURAUD, 2), (Shading.PHONG, 0.26)):
        assert green((WHITE,), shading=shading, **options) == pytest.approx((1 + offset) ** -1.5 / (4 * pi * pi), 0.005)
    assert green((plastic(diffuse=0.3, specular=0.5),), shading=Shading.CONSTANT, **options) == pytest.approx(0.3)
    shadowed = green((WHITE,), (BLACK, matrix((0.1, 0.05, 0.5), 0.37)), shading=Shading.GOURAUD, **options)
    assert (shadowed > 0) == (integrator == LOCAL)


def test_a_long_cylinder_loses_its_highlight_under_gouraud():
    angles = np.arange(32) * 2 * pi / 32
    normals = np.tile(np.c_[0 * angles, np.sin(angles), np.cos(angles)], (2, 1)).astype(np.float32)
    this, following = np.arange(32), (np.arange(32) + 1) % 32
    triangles = np.r_[np.c_[this, this + 32, following], np.c_[following, this + 32, following + 32]]
    positions = 0.3 * normals + np.repeat([(-5, 0, 0), (5, 0, 0)], 32, axis=0)
    cylinder = mesh(positions, triangles, normals=Attribute(Domain.POINT, normals))
    brightest = {}
    for shading in (Shading.PHONG, Shading.GOURAUD):
        options = {"lamps": [lamp("POINT", power=4 * pi * pi * 1.7**2)], "half": 0.3, "width": 65, "height": 65}
        scene = stack((plastic(specular=1.0, exponent=20),), integrator=LOCAL, shading=shading, **options)
        scene.instances = [placed(cylinder)]
        brightest[shading] = render(scene)["Combined"][..., 1].max()
    assert brightest[Shading.PHONG] == pytest.approx(1, rel=0.03)
    assert brightest[Shading.GOURAUD] < 1e-3
