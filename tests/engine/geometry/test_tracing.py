"""Rays find what brute force finds, and never slip through a closed mesh or hit the surface that they leave."""

import numpy as np
import pytest
from support.rays import ball, brute_force, cast, matrix, mesh, moved, pack, placed, quad, unit

from gonio.engine.geometry.records import RayKind, Shadow
from gonio.engine.geometry.store import GeometryStore
from gonio.engine.shading.material import Material, MaterialTable

DOWN = (0, 0, -1)


def scattered(random, count):
    return [
        matrix(random.uniform(-3, 3, 3), random.uniform(0.3, 1, 3) * random.choice((-1, 1), 3), random.normal(size=3))
        for _ in range(count)
    ]


def test_hits_match_brute_force():
    random = np.random.default_rng(1)
    corners = random.uniform(-2, 2, (1500, 1, 3)) + random.normal(size=(1500, 3, 3)) * 0.1
    instances = [
        placed(mesh(corners.reshape(-1, 3), np.arange(4500).reshape(-1, 3)), *scattered(random, 1)),
        placed(ball(1), *scattered(random, 70)),
        placed(ball(2), *scattered(random, 2)),
        placed(quad(), *scattered(random, 9), matrix((0, 0, -3), 50)),
    ]
    origins, directions = random.uniform(-4, 4, (1200, 3)), random.normal(size=(1200, 3))
    directions[:120] = np.tile(np.r_[np.eye(3), -np.eye(3)], (20, 1))
    distance, instance, primitive = brute_force(instances, origins, directions)
    packed = pack(*instances)
    found = cast(packed, origins, directions)
    hits = np.isfinite(distance)
    assert 400 < hits.sum() < 1100
    assert (found["found"] == hits).all()
    assert (found["shadow"] == hits).all()
    assert (found["hit"]["instance"] == instance)[hits].all()
    assert (found["hit"]["primitive"] == primitive)[hits].all()
    assert found["hit"]["distance"][hits] == pytest.approx(distance[hits], rel=1e-4, abs=1e-5)
    expected = origins[hits] + unit(directions[hits]) * distance[hits, None]
    assert found["point"]["position"][hits, :3] == pytest.approx(expected, abs=1e-3)
    short = cast(packed, origins, directions, far=1.0)
    assert (short["found"] == (distance < 1)).all()
    assert (short["shadow"] == (distance < 1)).all()
    assert packed.first_instance.tolist() == [0, 1, 71, 73]


PLACES = {
    "plain": matrix(),
    "skewed": matrix((1, 2, 3), (1, -0.2, 3), (1, 2, 3)),
    "millimetre": matrix((0.002, 0, 0.001), 1e-3, (1, 0, 1)),
    "far": matrix((3000, -3000, 3000), 1, (3, 1, 2)),
}


@pytest.mark.parametrize("levels", [3, 5])  # merged into the world, and entered as an instance
@pytest.mark.parametrize("place", PLACES)
def test_no_ray_slips_through_an_edge_or_a_vertex(levels, place):
    random, shape = np.random.default_rng(2), ball(levels)
    a, b, _ = shape.positions[shape.triangles.T]
    targets = np.r_[shape.positions, (a + b) / 2, a + (b - a) * random.random((len(a), 1))]
    packed = pack(placed(shape, PLACES[place]))
    for inside in (np.zeros(3), *random.uniform(-0.5, 0.5, (3, 3))):
        origin = moved(inside, PLACES[place]).astype(np.float32)
        found = cast(packed, origin, moved(targets, PLACES[place]) - origin)
        assert found["found"].all()
        assert (found["shadow"] == Shadow.BLOCKED).all()


@pytest.mark.parametrize("levels", [3, 5])
@pytest.mark.parametrize("applied", [False, True])
@pytest.mark.parametrize("place", PLACES)
def test_rays_leave_a_convex_surface_without_hitting_it(levels, applied, place):
    random, shape, transform = np.random.default_rng(3), ball(levels), PLACES[place]
    instance = placed(mesh(moved(shape.positions, transform), shape.triangles)) if applied else placed(shape, transform)
    packed, outside = pack(instance), moved(unit(random.normal(size=(20000, 3))) * 3, transform)
    point = cast(packed, outside, transform[:3, 3] - outside)["point"]
    normal, directions = point["face_normal"][:, :3], unit(random.normal(size=(20000, 3)))
    cosines = (directions * normal).sum(axis=1)
    origins = point["position"][:, :3] + normal * np.copysign(point["error"], cosines)[:, None].astype(np.float32)
    again = cast(packed, origins, directions)  # the triangle itself is not skipped: the offset alone must do
    assert not again["found"][cosines > 0.05].any()
    assert (again["point"]["backfacing"] != point["backfacing"])[cosines < -0.3].all()
    assert point["error"].max() < 1e-6 * np.abs(moved(shape.positions, transform)).max()


@pytest.mark.parametrize("shape", [quad(), ball(4)], ids=["merged", "entered"])
def test_visibility_and_the_ends_of_a_ray(shape):
    flat = (1, 1, 1e-3)
    packed = pack(placed(shape, matrix((0, 0, 1), flat), visibility=RayKind.SHADOW), placed(shape, matrix(scale=flat)))
    origin = (0.3, 0.1, 5)
    assert cast(packed, origin, DOWN)["hit"]["instance"] == 1
    first = cast(packed, origin, DOWN, kind=RayKind.SHADOW)["hit"]
    assert first["instance"] == 0
    for end in ("from", "to"):
        skip = {f"{end}_instance": 0, f"{end}_primitive": first["primitive"]}
        assert cast(packed, origin, DOWN, kind=RayKind.SHADOW, **skip)["hit"]["distance"] > first["distance"]
        skip[f"{end}_instance"] = 1
        assert cast(packed, origin, DOWN, kind=RayKind.SHADOW, **skip)["hit"]["distance"] == first["distance"]
    assert cast(packed, origin, DOWN, kind=RayKind.SHADOW, near=4.5)["hit"]["instance"] == 1


@pytest.mark.parametrize("copies", [1, 600])
def test_shadows_are_veiled_only_where_every_surface_veils(copies):
    table = MaterialTable([Material(), Material()])
    table.veils[1] = 1
    halves = quad(triangle_faces=None, slots=np.array([0, 1], np.int32))
    above = placed(quad(), *[matrix((0, 0, 1 + index / copies), 2) for index in range(copies)], materials=(1,))
    packed = GeometryStore().build([above, placed(halves, materials=(0, 1))], table)
    found = cast(packed, [(0.5, -0.5, 5), (-0.5, 0.5, 5), (1.5, 0, 5), (3, 0, 5)], DOWN)
    assert found["shadow"].tolist() == [Shadow.BLOCKED, Shadow.VEILED, Shadow.VEILED, Shadow.CLEAR]
