"""The shadow line on coarse, smooth meshes, against Cycles."""

import pytest
from support.kit import add, diffuse, light
from support.likeness import assert_like_cycles, from_above


@pytest.mark.parametrize("kind, energy", [("SUN", 12), ("POINT", 15000)])
def test_coarse_spheres_have_cycles_shadow_line(blender, kind, energy):
    from_above(4)
    light(kind, energy, at=(10, 3, 1), target=(0, 0, 0), shadow_soft_size=0)
    for at, scale, offset in (((-1, 1.2, 0), 0.7, 0.1), ((1, 0, 3), -0.7, 1.0), ((-1, -1, -3), 0.9, 0.0)):
        thing = add("uv_sphere", diffuse(), at, (scale,) * 3, (0.4, 0.3, 0), smooth=True, segments=8, ring_count=5)
        for owner in (thing, thing.cycles):
            if hasattr(owner, "shadow_terminator_geometry_offset"):
                owner.shadow_terminator_geometry_offset = offset
    assert_like_cycles(samples=32, size=96, worst=0.04)
