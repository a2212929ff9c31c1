"""Points, curves, motion and displacement, against brute force and closed forms."""

from dataclasses import replace

import numpy as np
import pytest
from support.rays import ball, brute_force, cast, matrix, moved, pack, placed, quad, unit

from gonio.engine.core.lanes import Vec3
from gonio.engine.core.language import kernel
from gonio.engine.geometry.description import Attribute, Curves, Domain, Points
from gonio.engine.geometry.store import GeometryStore
from gonio.engine.shading.graph import apply
from gonio.engine.shading.material import Material, MaterialTable
from gonio.engine.shading.records import ShadingPoint

DOWN = (0, 0, -1)


def into_spheres(centres, radii, origins, directions):
    """The distance from each origin to each sphere's front, or infinity."""
    offsets = centres - origins[:, None]
    middle = (offsets * directions[:, None]).sum(-1)
    with np.errstate(invalid="ignore"):
        distances = middle - np.sqrt(radii**2 - (offsets**2).sum(-1) + middle**2)
    return np.where(distances > 0, distances, np.inf)


def rays_inward(random, count):
    origins = unit(random.normal(size=(count, 3))) * 5
    return origins, unit(random.uniform(-1, 1, (count, 3)) - origins)


@pytest.mark.parametrize("moving", [False, True])
def test_points_are_spheres(moving):
    random = np.random.default_rng(1)
    steps, radii = random.uniform(-1, 1, (3, 300, 3)), random.uniform(0.02, 0.08, 300)
    shape = Points(positions=steps[1], radii=radii, motion=steps if moving else None, slots=np.arange(300) % 2)
    shape.attributes["radius"] = Attribute(Domain.POINT, radii)
    transform = matrix((0.1, 0, 0), 1.2, (1, 2, 3))
    centres = moved((steps[1] + steps[2]) / 2 if moving else steps[1], transform)
    origins, directions = rays_inward(random, 500)
    distances = into_spheres(centres, radii * 1.2, origins, directions)
    found = cast(pack(placed(shape, transform, materials=(2, 3))), origins, directions, "radius", time=0.75)
    hits = np.isfinite(distances.min(axis=1))
    assert hits.sum() > 100
    assert (found["found"] == hits).all()
    assert (found["shadow"] == hits).all()
    point, nearest = found["point"][hits], distances.argmin(axis=1)[hits]
    assert (point["primitive"] == nearest).all()
    assert (point["material"] == 2 + nearest % 2).all()
    assert point["distance"] == pytest.approx(distances.min(axis=1)[hits], abs=1e-4)
    assert point["normal"][:, :3] == pytest.approx(unit(point["position"][:, :3] - centres[nearest]), abs=1e-4)
    assert found["value"][hits, 0] == pytest.approx(radii[nearest])


def catmull_rom(keys, count):
    padded, t = np.r_[keys[:1], keys, keys[-1:]], np.linspace(0, 1, count)[:, None, None]
    a, b, c, d = (padded[start : start + len(keys) - 1] for start in range(4))
    spline = (2 * b + (c - a) * t + (2 * a - 5 * b + 4 * c - d) * t**2 + (3 * b - a - 3 * c + d) * t**3) / 2
    return spline.reshape(-1, 4)


@pytest.mark.parametrize("moving", [False, True])
def test_tubes_are_swept_spheres(moving):
    random = np.random.default_rng(2)
    keys = np.concatenate([random.uniform(-1, 1, (5, 4, 3)), random.uniform(0.05, 0.15, (5, 4, 1))], axis=-1)
    positions, offsets = keys[..., :3].reshape(-1, 3), np.arange(6) * 4
    shape = Curves(positions=positions, radii=keys[..., 3].ravel(), offsets=offsets, ribbons=False, subdivisions=6)
    if moving:
        shape.motion = np.array([positions - (1, 0, 0), positions + (3, 0, 0)])
    spheres = np.concatenate([catmull_rom(curve, 250) for curve in keys])
    origins, directions = rays_inward(random, 400)
    distances = into_spheres(spheres[:, :3], spheres[:, 3], origins, directions)
    found = cast(pack(placed(shape)), origins, directions, time=0.25)
    hits = np.isfinite(distances.min(axis=1))
    assert hits.sum() > 100
    assert (found["found"] == hits).all()
    assert (found["hit"]["primitive"] == distances.argmin(axis=1) // 750)[hits].all()
    assert found["hit"]["distance"][hits] == pytest.approx(distances.min(axis=1)[hits], abs=3e-3)


@pytest.mark.parametrize("ribbons", [True, False])
def test_a_straight_hair_is_shaded_round(ribbons):
    heights = Attribute(Domain.POINT, np.arange(4, dtype=np.float32))
    positions = np.outer(np.arange(4), (1, 0, 0))
    shape = Curves(positions=positions, radii=np.full(4, 0.1), offsets=np.array([0, 4]), ribbons=ribbons)
    packed = pack(placed(replace(shape, attributes={"x": heights})))
    found = cast(packed, [(1.3, 0.06, 1), (1.3, -0.11, 1), (-0.05, 0, 1)], DOWN, "x")
    assert found["found"].tolist() == [True, False, not ribbons]
    point = found["point"][0]
    assert point["is_curve"]
    assert point["position"][:3] == pytest.approx((1.3, 0.06, 0 if ribbons else 0.08), abs=1e-5)
    assert point["normal"][:3] == pytest.approx((0, 0.6, 0.8), abs=1e-4)
    assert point["face_normal"][:3] == pytest.approx((0, 0, 1) if ribbons else (0, 0.6, 0.8), abs=1e-4)
    assert found["tangent"][0, :3] == pytest.approx((1, 0, 0))
    assert found["value"][0, 0] == pytest.approx(1.3, abs=1e-5)
    assert not cast(packed, (2.5, 0, 1), DOWN, from_instance=0, from_primitive=0)["found"]


def assert_like(found, instances, origins, directions):
    distance, _, primitive = brute_force(instances, origins, directions)
    hits = np.isfinite(distance)
    assert hits.sum() > 15
    assert (found["found"] == hits).all()
    assert (found["shadow"] == hits).all()
    assert (found["hit"]["primitive"] == primitive)[hits].all()
    expected = origins[hits] + directions[hits] * distance[hits, None]
    assert found["point"]["position"][hits, :3] == pytest.approx(expected, abs=1e-3)


@pytest.mark.parametrize("mirror", [1, -1])
def test_a_turning_object_keeps_its_shape(mirror):
    def at(time):
        return matrix((time, 0, 0), (mirror * (2 - time), 0.5, 0.3 + time), np.multiply((1, 2, 2), 0.2 + 1.8 * time))

    shape, (origins, directions) = ball(2), rays_inward(np.random.default_rng(3), 300)
    packed = pack(placed(shape, at(0.5), motion=np.array([[at(0), at(0.5), at(1)]])))
    for time in (0, 0.2, 0.77, 1):
        assert_like(cast(packed, origins, directions, time=time), [placed(shape, at(time))], origins, directions)


def test_an_object_may_grow_from_nothing():
    turn = (1, 1, 0)
    steps = np.array([[matrix(scale=0), matrix(scale=2, turn=turn)]])
    packed, (origins, directions) = pack(placed(ball(1), motion=steps)), rays_inward(np.random.default_rng(4), 200)
    assert not cast(packed, origins, directions, time=0)["found"].any()
    assert_like(cast(packed, origins, directions), [placed(ball(1), matrix(turn=turn))], origins, directions)


def test_a_deforming_mesh_and_its_normals():
    shape, (origins, directions) = ball(3), rays_inward(np.random.default_rng(5), 300)
    steps = np.array(
        [shape.positions * (2, 1, 0.5) + 1, shape.positions, moved(shape.positions, matrix(turn=(0, 1, 0)))]
    )
    packed = pack(placed(replace(shape, motion=steps)))
    then = placed(replace(shape, positions=0.4 * steps[0] + 0.6 * steps[1]))
    assert_like(cast(packed, origins, directions, time=0.3), [then], origins, directions)
    found = cast(packed, origins, directions, time=1)
    point = found["point"][found["found"]]
    assert point["normal"][:, :3] == pytest.approx(unit(point["position"][:, :3]), abs=0.03)


@kernel
def swelling(point: ShadingPoint) -> Vec3:
    return point.normal * 0.5


@kernel
def slope(point: ShadingPoint) -> Vec3:
    return Vec3(0, 0, point.position.x)


@pytest.mark.parametrize("smooth", [False, True])
def test_displacement_is_in_world_space_and_is_cached(smooth):
    store, group = GeometryStore(), placed(ball(4, smooth), matrix((0, 0, 1), -2), materials=(1,))

    def build(displacement):
        return store.build([group], MaterialTable([Material(), Material(displacement=displacement)]), None, 1)

    first, outward = build(apply(swelling)), unit(np.random.default_rng(6).normal(size=(50, 3)))
    found = cast(first, (0, 0, 1), outward, "undisplaced_position")
    assert found["hit"]["distance"] == pytest.approx(2.5, abs=0.015)
    assert found["value"][:, :3] == pytest.approx(-outward, abs=0.01)
    assert build(apply(swelling))._groups.shapes == first._groups.shapes
    assert cast(build(None), (0, 0, 1), outward)["hit"]["distance"] == pytest.approx(2, abs=0.015)


@pytest.mark.parametrize("domain", [Domain.POINT, Domain.CORNER])
def test_displacement_turns_the_normals(domain):
    shape = quad(normals=Attribute(domain, np.tile(np.float32((0, 0, 1)), (4, 1))))
    packed = pack(placed(shape), materials=[Material(displacement=apply(slope))])
    found = cast(packed, (0.5, 0.1, 5), DOWN, "undisplaced_normal")[0]
    assert found["point"]["position"][:3] == pytest.approx((0.5, 0.1, 0.5), abs=1e-5)
    assert found["point"]["normal"][:3] == pytest.approx(unit((-1, 0, 1)), abs=1e-5)
    assert found["value"][:3] == pytest.approx((0, 0, 1))
