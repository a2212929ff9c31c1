"""Passes and denoising, through Blender and against Cycles."""

import re

import numpy as np
import pytest
from support import kit, pictures
from support.kit import N

LIGHT = [f"{kind}_{part}" for kind in ("diffuse", "glossy", "transmission") for part in ("direct", "indirect", "color")]
DATA = ["z", "mist", "position", "normal", "uv", "object_index", "material_index", "emit", "environment"]
COLOR_OF = re.compile(r"(.*?)(Dir|Ind)(ect|irect)?")


def still_life(scene):
    kit.stage(lit=False)
    kit.world((0.5, 0.6, 0.8))
    kit.light("AREA", 100, size=6)  # wide, or the noise of caustics would hide any fault
    plastic = kit.ball(N("BsdfPrincipled", Base_Color=(0.8, 0.2, 0.1), Roughness=0.4), (-0.7, 0.3, 0.61), 0.6)
    plastic.pass_index, plastic.data.materials[0].pass_index = 4, 9
    kit.ball(N("BsdfGlass", Color=0.9, Roughness=0.15), (0.7, 0, 0.61), 0.6)
    kit.add("cube", N("Emission", Color=(0.2, 1, 0.3), Strength=2), (0, 1.5, 1.6), size=0.7)
    scene.world.mist_settings.start, scene.world.mist_settings.depth = 2, 10


def test_every_pass_matches_cycles(blender):
    still_life(blender)
    for name in LIGHT + DATA:
        setattr(blender.view_layers[0], f"use_pass_{name}", True)
    pictures.configure("CYCLES", 128, size=48)
    theirs = pictures.render_passes()
    pictures.configure("GONIO", 128, size=48)
    ours = pictures.render_passes()
    assert len(ours) == len(LIGHT + DATA) + 1
    errors = {}
    for images in (ours, theirs):  # light passes are divided by the colour, which each engine only estimates
        for name in images:
            if color := COLOR_OF.fullmatch(name):
                images[name] = images[name] * images.get(f"{color[1]}Color", images.get(f"{color[1]}Col"))
    for name, image in ours.items():
        a, b = (pictures.blocks(np.minimum(pixels, 50), 8) for pixels in (image, theirs[name]))
        errors[name] = abs(a - b).mean() / (abs(b).mean() + 1e-3)
    assert not {name: error for name, error in errors.items() if error > 0.06}


def test_volume_and_denoising_passes_match_cycles(blender):
    kit.stage()
    kit.add("cube", kit.material(volume=N("VolumeScatter", Density=1.5)), (0, 0, 1.01))
    switches = blender.view_layers[0].cycles
    switches.use_pass_volume_direct = switches.use_pass_volume_indirect = switches.denoising_store_passes = True
    pictures.configure("CYCLES", 128, size=32)
    theirs = pictures.render_passes()
    pictures.configure("GONIO", 128, size=32)
    ours = pictures.render_passes()
    assert len(ours) == 5 and ours.keys() <= theirs.keys()
    for name in [name for name in ours if "Volume" in name]:
        a, b = (pictures.blocks(pixels, 8) for pixels in (ours[name], theirs[name]))
        assert abs(a - b).mean() < 0.06 * b.mean(), name
    assert ours["ViewLayer.Denoising Albedo"][0, 0] == pytest.approx(
        theirs["ViewLayer.Denoising Albedo"][0, 0], rel=0.02
    )


def test_denoising_brings_a_noisy_picture_closer_to_the_truth(blender):
    kit.room()
    kit.add("cube", kit.diffuse(), (-0.35, 0.3, 0.601), (0.3, 0.3, 0.6))
    pictures.configure(samples=256, size=64)
    truth = pictures.render().clip(0, 1)
    pictures.configure(samples=4, seed=1)
    noisy = pictures.render().clip(0, 1)
    blender.gonio.use_denoising = True
    denoised = pictures.render().clip(0, 1)
    assert np.median(abs(denoised - truth)[..., :3]) < 0.4 * np.median(abs(noisy - truth)[..., :3])
    assert denoised.mean() == pytest.approx(truth.mean(), rel=0.02)
