"""Dielectrics inside each other, in a render."""

import numpy as np
import pytest
from support import formulas, kit, pictures
from support.kit import N


def through(*slabs):
    """The light of a panel that comes straight up through slabs of (bottom, top, shader)."""
    for index, (bottom, top, shader) in enumerate(slabs):
        kit.add("cube", shader, (0, 0, (bottom + top) / 2), (3 - index / 2, 3 - index / 2, (top - bottom) / 2))
    kit.add("plane", N("Emission", Color=1.0), (0, 0, -1))
    kit.camera((0, 0, 9), (0, 0, 0), type="ORTHO", ortho_scale=0.1)
    pictures.configure(samples=256, size=8)
    return pictures.render()[..., :3].mean((0, 1))


def stack(*indices):
    """Stokes's pile of plates: the ratios R / T of the interfaces add up."""
    shares = [formulas.dielectric(1.0, b / a) for a, b in zip(indices, indices[1:], strict=False)]
    return 1 / (1 + sum(share / (1 - share) for share in shares))


def glass(ior, priority=0, **more):
    return N("GonioDielectric", IOR=ior, priority=priority, **more)


def test_what_lies_inside_refracts_against_its_surroundings(blender):
    assert through((0, 3, glass(2.0)), (1, 2, glass(2.6))) == pytest.approx([stack(1, 2, 2.6, 2, 1)] * 3, 0.015)


def test_the_higher_priority_fills_an_overlap(blender):
    ink = glass(1.3, 0, Interior_Color=(1, 0.5, 0.25), Interior_Depth=2.0)
    light = through((1, 3, glass(2.0, 1)), (0, 2, ink))
    assert light[0] == pytest.approx(stack(1, 2, 1.3, 1), 0.015)
    assert light / light[0] == pytest.approx(np.sqrt((1, 0.5, 0.25)), 0.015)


def test_a_soap_film_loses_no_light(blender):
    kit.world(1.0)
    kit.ball(N("GonioThinFilm"), (0, 0, 0))
    kit.camera((0, 0, 9), (0, 0, 0), type="ORTHO", ortho_scale=1.2)
    pictures.configure(samples=256, size=8)
    assert pictures.render()[..., :3].mean((0, 1)) == pytest.approx([1] * 3, 0.01)
