import dataclasses
import threading
import time

import bpy
import pytest
from support import kit, pictures

from gonio.addon.export.scene import Exporter
from gonio.addon.render.refiner import Refiner, coarsened
from gonio.engine.scene import Settings
from gonio.engine.session import render


@pytest.fixture
def scene(blender):
    kit.stage()
    pictures.configure(samples=8, size=(96, 64))
    return Exporter().final(bpy.context.evaluated_depsgraph_get())


@pytest.fixture
def refiner():
    refiner = Refiner()
    yield refiner
    refiner.close()
    refiner.join()
    assert not [thread for thread in threading.enumerate() if thread.name in ("gonio-viewport", "gonio-render")]


def changed(scene, **settings):
    return dataclasses.replace(scene, settings=dataclasses.replace(scene.settings, **settings))


def settle(refiner):
    for _ in range(30_000):
        if refiner.idle:
            return refiner.picture
        time.sleep(0.01)
    pytest.fail(f"the viewport is stuck at {refiner.status!r}")


def test_a_burst_of_edits_settles_on_the_final_render_of_the_last(scene, refiner):
    for seed in range(30):
        refiner.show(changed(scene, seed=seed + 1, samples=1 << 20))
        time.sleep(0.003)
    refiner.show(scene)
    picture = settle(refiner)
    assert picture.place == (0, 0, 96, 64)
    assert picture.pixels == pytest.approx(render(scene)["Combined"])


def test_an_error_is_shown_until_the_next_good_scene(scene, refiner):
    refiner.show(changed(scene, samples=0))
    assert settle(refiner) is None and "number of samples" in refiner.status
    refiner.show(scene, pixel_size=2)
    assert settle(refiner).pixels.shape == (32, 48, 4) and not refiner.error


@pytest.mark.parametrize("step", [1, 3, 7, 16, 200])
def test_a_coarse_border_covers_the_fine_one(step):
    coarse = coarsened(Settings(width=101, height=57, region=(13, 50, 88, 1)), step)
    x, y, width, height = coarse.region
    assert x * 101 <= 13 * coarse.width and x + width == coarse.width
    assert y * 57 <= 50 * coarse.height and 51 * coarse.height <= (y + height) * 57 <= coarse.height * 57
