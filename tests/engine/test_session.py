"""Rendering from plain Python, with no Blender."""

import threading
from dataclasses import replace

import numpy as np
import pytest

from gonio.engine.bsdfs import lambert
from gonio.engine.film import Slot
from gonio.engine.geometry.description import Instances, Mesh
from gonio.engine.lights.description import LampKind, Lamps, World
from gonio.engine.scene import Camera, Projection, Scene, Settings
from gonio.engine.session import Session, render
from gonio.engine.shading import effects
from gonio.engine.shading.closures import closure
from gonio.engine.shading.graph import Add
from gonio.engine.shading.material import Material

CORNERS = np.array([(x, y, z) for z in (-1, 1) for y in (-1, 1) for x in (-1, 1)], np.float32)
QUADS = np.array([(0, 2, 3, 1), (4, 5, 7, 6), (0, 1, 5, 4), (2, 6, 7, 3), (0, 4, 6, 2), (1, 3, 7, 5)], np.int32)
CUBE = Mesh(positions=CORNERS, triangles=np.concatenate([QUADS[:, :3], QUADS[:, [0, 2, 3]]]))


def at(x=0.0, y=0.0, z=0.0, scale=1.0):
    matrix = np.diag(np.float32([scale, scale, scale, 1]))
    matrix[:3, 3] = x, y, z
    return matrix


def closed_room(**settings):
    """With emission 0.5 and albedo 0.5, the radiance after n bounces is 1 - 0.5 ** (n + 2)."""
    material = Material(surface=Add(effects.emission(0.5), closure(lambert.MODEL, color=0.5)))
    cube = Instances(shape=CUBE, transforms=at()[None])
    return Scene(materials=[material], instances=[cube], settings=Settings(**{"width": 24, "height": 16, **settings}))


def lit_block(**settings):
    """The top of a grey cube, 2 m below a camera that also sees the sky; a lamp hangs 1 m above it."""
    return Scene(
        materials=[
            Material(surface=closure(lambert.MODEL, color=0.5), pass_index=3),
            Material(surface=effects.emission(0.25)),
        ],
        instances=[Instances(shape=CUBE, transforms=at(z=-3)[None], pass_index=7)],
        lamps=[Lamps(kind=LampKind.POINT, transforms=at(z=-1)[None], power=(50, 50, 50))],
        world=World(material=1),
        camera=Camera(projection=Projection.ORTHOGRAPHIC, window=(-2, 2, -2, 2)),
        settings=Settings(**{"width": 65, "height": 65, **settings}),
    )


@pytest.mark.parametrize("bounces", [0, 1, 3, 30])
def test_each_bounce_adds_one_term_of_the_series(bounces):
    image = render(closed_room(max_bounces=bounces, samples=128))["Combined"]
    assert image[..., :3].mean() == pytest.approx(1 - 0.5 ** (bounces + 2), rel=0.005)
    assert (image[..., 3] == 1).all()


def test_the_picture_depends_on_the_seed_but_not_on_threads_or_region():
    whole = render(closed_room(threads=1))["Combined"]
    assert np.array_equal(whole, render(closed_room(threads=5))["Combined"])
    assert np.array_equal(whole[3:12, 5:20], render(closed_room(region=(5, 3, 15, 9)))["Combined"])
    assert not np.array_equal(whole, render(closed_room(seed=1))["Combined"])


def test_ranges_of_samples_add_up_to_the_whole():
    halves = [render(closed_room(samples=32, sample_offset=offset))["Combined"] for offset in (0, 32)]
    assert np.mean(halves, 0) == pytest.approx(render(closed_room(samples=64))["Combined"], rel=1e-5)


def test_passes_hold_their_closed_forms():
    names = ("Depth", "Position", "Normal", "Mist", "Object Index", "Material Index", "Environment", "Irradiance")
    images = render(
        lit_block(passes=(*names, "Luminance", "Diffuse Color", "Diffuse Direct"), mist=(1, 4, 2), samples=256)
    )
    irradiance = 50 / (4 * np.pi) + 0.25 * np.pi
    centre = {
        "Depth": 2,
        "Position": (0, 0, -2),
        "Normal": (0, 0, 1),
        "Mist": 1 / 16,
        "Object Index": 7,
        "Material Index": 3,
    }
    centre |= {"Environment": 0, "Irradiance": irradiance, "Luminance": 683 * 0.5 * irradiance / np.pi}
    centre |= {"Diffuse Color": 0.5, "Diffuse Direct": irradiance / np.pi}
    corner = {**dict.fromkeys(centre, 0), "Depth": 1e10, "Mist": 1, "Environment": 0.25, "Luminance": 683 * 0.25}
    for name in centre:
        assert images[name][32, 32] == pytest.approx(centre[name], rel=0.01, abs=1e-5), name
        assert images[name][0, 0] == pytest.approx(corner[name], rel=1e-4), name


def test_clamping_limits_each_contribution():
    scene = replace(lit_block(sample_clamp_direct=0.1), world=World())
    assert render(scene)["Combined"][32, 32, :3] == pytest.approx(0.1, rel=1e-4)


def test_adaptive_sampling_stops_early_where_there_is_no_noise():
    with Session() as session:
        session.update(
            lit_block(samples=512, use_adaptive_sampling=True, adaptive_threshold=0.001, adaptive_min_samples=16)
        )
        session.start()
        session.wait()
        counts = session.film.sums[:, :, Slot.HALF, 3]
        assert counts[0, 0] == 16
        assert counts[32, 16] > 64  # on the cube's edge
        assert session.image() == pytest.approx(render(lit_block(samples=512))["Combined"], abs=0.03)


def test_a_time_limit_and_stop_both_end_an_endless_render():
    threads = {*threading.enumerate()}
    assert render(closed_room(samples=1 << 24, time_limit=0.2))["Combined"][..., 0].mean() == pytest.approx(1, rel=0.1)
    with Session() as session:
        session.update(closed_room(samples=1 << 24))
        session.start()
        assert not session.wait(0.1)
        session.stop()
        assert np.isfinite(session.image()).all()
    assert not [thread for thread in {*threading.enumerate()} - threads if thread.name != "gonio-compiler"]


@pytest.mark.parametrize(
    ("settings", "message"),
    [
        ({"samples": 0}, "samples"),
        ({"width": 0}, "no pixels"),
        ({"passes": ("Nope",)}, "Nope"),
        ({"width": 1 << 30}, "limit"),
    ],
)
def test_bad_settings_are_refused(settings, message):
    with pytest.raises((ValueError, MemoryError), match=message):
        render(closed_room(**settings))
