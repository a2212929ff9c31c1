"""Radiosity against closed forms and the path tracer."""

from dataclasses import replace

import numpy as np
import pytest
from support.rooms import X, Y, Z, cornell_box, matte, squares

from gonio.engine.bsdfs import diffuse_transmission, lambert, mirror, phong
from gonio.engine.geometry.description import Points
from gonio.engine.lights.description import LampKind, Lamps, World
from gonio.engine.radiosity import patches, solver
from gonio.engine.scene import Camera, Integrator, Projection, Scene, Settings
from gonio.engine.session import Session, render
from gonio.engine.shading import effects
from gonio.engine.shading.closures import closure
from gonio.engine.shading.graph import Add
from gonio.engine.shading.material import Material

RADIOSITY = {"integrator": Integrator.RADIOSITY}
ABOVE = np.eye(4, dtype=np.float32)
ABOVE[2, 3] = 1


def picture(scene):
    return render(scene)["Combined"][..., :3]


def floor(*materials, more=(), **settings):
    """A square of the first material that fills the picture, 1 m under a lamp and the camera."""
    return Scene(
        materials=[*materials],
        instances=[squares(0, (0 * Z, X, Y)), *more],
        lamps=[Lamps(kind=LampKind.POINT, transforms=ABOVE[None], power=(40, 40, 40))],
        camera=Camera(transform=ABOVE, projection=Projection.ORTHOGRAPHIC, window=(-0.8, 0.8, -0.8, 0.8)),
        settings=Settings(**{"width": 32, "height": 32, **RADIOSITY, **settings}),
    )


def lamplight(height=1.0):
    x, y = np.meshgrid(*[(np.arange(32) - 15.5) / 20] * 2)
    return 40 * height / (4 * np.pi**2 * (x * x + y * y + height**2) ** 1.5)


def test_a_cornell_box_is_within_3_percent_of_the_path_tracer():
    passes = ("Diffuse Direct", "Diffuse Indirect")
    solved, traced = render(cornell_box(**RADIOSITY, passes=passes)), render(cornell_box(samples=512, passes=passes))
    for name in passes:  # the top rows are left out: the ceiling's light changes there within a patch of the lamp
        assert solved[name][:18].mean((0, 1)) == pytest.approx(traced[name][:18].mean((0, 1)), rel=0.03), name
    ours, theirs = (images["Combined"][:18, :, :3] for images in (solved, traced))
    assert ours.mean((0, 1)) == pytest.approx(theirs.mean((0, 1)), rel=0.015)
    ours, theirs = (image.reshape(6, 3, 8, 3, 3).mean((1, 3)) for image in (ours, theirs))
    assert abs(ours - theirs).mean() < 0.03 * theirs.mean()


def test_smaller_patches_resolve_the_ceiling_too():
    def reflected(**settings):
        images = render(cornell_box(passes=("Emission",), **settings))
        return (images["Combined"][..., :3] - images["Emission"]).mean((0, 1))

    assert reflected(**RADIOSITY, patch_size=0.07) == pytest.approx(reflected(samples=512), rel=0.03)


@pytest.mark.parametrize("bounces", [0, 2, 30])
def test_each_bounce_adds_one_term_of_the_series(bounces):
    glowing = Material(surface=Add(effects.emission(0.5), closure(lambert.MODEL, color=0.5)))
    walls = squares(0, *[(s * np.cross(a, b), a, b) for a, b in ((X, Y), (Y, Z), (Z, X)) for s in (-1, 1)])
    settings = Settings(width=8, height=8, patch_size=1, max_bounces=bounces, **RADIOSITY)
    image = picture(Scene(materials=[glowing], instances=[walls], settings=settings))
    assert image == pytest.approx(1 - 0.5 ** (bounces + 2), rel=0.015)


def test_a_lamp_and_the_sky_give_their_closed_forms_without_seams():
    scene = replace(
        floor(matte(0.5), Material(surface=effects.emission(0.25)), patch_size=0.1), world=World(material=1)
    )
    assert picture(scene)[..., 0] == pytest.approx(0.5 * (lamplight() + 0.25), rel=0.01)


def test_patches_with_few_rays_are_averaged(monkeypatch):
    monkeypatch.setattr(solver, "SPARE_RAYS", 0)
    steps = np.arange(-31, 32, 2) / 32
    tiles = squares(0, *[(x * X + y * Y, X / 32, Y / 32) for x in steps for y in steps])
    wall = squares(2, (1.5 * X + 500 * Z, 500 * Y, 500 * Z))  # black, and hides half the sky
    scene = floor(matte(0.5), Material(surface=effects.emission(1.0)), Material(), patch_size=500)
    scene = replace(scene, instances=[tiles, wall], lamps=[], world=World(material=1))
    image = picture(scene)
    assert image.mean() == pytest.approx(0.25, rel=0.01)
    assert image.std() < 0.005


def test_light_passes_translucent_and_transparent_surfaces():
    sheet = Material(surface=closure(diffuse_transmission.MODEL, diffuse=0.3, transmission=0.5))
    scene = floor(
        sheet, Material(surface=effects.transparent(0.5)), more=[squares(1, (-0.5 * Z, 3 * X, 3 * Y))], patch_size=0.3
    )
    below = ABOVE.copy()
    below[2, 3] = -2
    scene.lamps = [replace(scene.lamps[0], transforms=below[None])]
    assert picture(scene)[..., 0] == pytest.approx(0.25 * lamplight(2), rel=0.02)


def test_mirrors_carry_light_and_show_the_solution():
    def box(**settings):
        scene = cornell_box(width=12, height=12, **settings)
        scene.materials[1] = Material(surface=closure(mirror.MODEL, color=0.9))
        return picture(scene)[:9]

    solved, traced = box(**RADIOSITY), box(samples=1024)
    assert solved.mean() == pytest.approx(traced.mean(), rel=0.03)
    assert solved[3:, 1].mean() == pytest.approx(traced[3:, 1].mean(), rel=0.1)


def test_the_solution_outlives_the_camera_and_depends_on_neither_threads_nor_pauses():
    def give_up(fraction):
        if fraction > 0.3:
            raise InterruptedError

    scene, told = cornell_box(patch_size=0.8, threads=3, **RADIOSITY), []
    moved = replace(scene, camera=Camera(transform=ABOVE), settings=replace(scene.settings, width=9, threads=1))
    with Session() as session:
        with pytest.raises(InterruptedError):
            session.update(scene, give_up)
        session.update(scene, told.append)
        assert told == sorted(told) and told[0] > 0.3 and told[-1] == 1
        session.update(moved, give_up)
        session.start()
        session.wait()
        assert np.array_equal(session.image()[..., :3], picture(moved))
        for change in ({"settings": replace(scene.settings, patch_size=0.9)}, {"instances": scene.instances[1:]}):
            session.update(scene)
            with pytest.raises(InterruptedError):
                session.update(replace(scene, **change), give_up)


def test_what_is_left_out_is_named(monkeypatch):
    monkeypatch.setattr(patches, "MOST_CUTS", 200)
    dust = Points(positions=np.float32([(0, 0, 0.5)]), radii=np.float32([0.2]))
    shiny = Material(name="Shiny", surface=closure(phong.MODEL, diffuse=0.1, specular=0.8, exponent=1.0))
    scene = floor(shiny, more=[replace(squares(0, (0 * Z, X, Y)), name="Dust", shape=dust)], patch_size=1e-5)
    with pytest.warns(UserWarning) as caught:
        assert picture(scene)[16, 16].min() > 0
    for words, warning in zip(("patch size is raised", "'Shiny'", "'Dust'"), caught, strict=True):
        assert words in str(warning.message)


def test_bad_scenes_are_dark_or_refused(monkeypatch):
    assert not picture(replace(floor(matte(0.5)), instances=[])).any()
    with pytest.warns(UserWarning, match="Object"):
        assert not picture(replace(floor(matte(0.5)), instances=[squares(0, (np.nan * Z, X, Y), (Z, X, X))])).any()
    with pytest.raises(ValueError, match="patch size"):
        render(floor(matte(0.5), patch_size=np.nan))
    monkeypatch.setattr(patches, "MOST_TRIANGLES", 1)
    with pytest.raises(ValueError, match="the scene has 2"):
        render(floor(matte(0.5)))
