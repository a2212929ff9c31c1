"""Normals, attributes, tangents and the ways to move a point, against closed forms."""

import numpy as np
import pytest
from support.rays import ball, cast, matrix, mesh, moved, pack, placed, quad, unit

from gonio.engine.geometry.description import Attribute, Domain

DOWN = (0, 0, -1)
SKEW = matrix((1, 2, 3), (1, -0.5, 2), (0.3, 0.2, 1))


def values(domain, *rows):
    return Attribute(domain, np.array(rows, np.float32))


@pytest.mark.parametrize("levels", [3, 5])
def test_a_mirrored_ellipsoid_keeps_its_outside(levels):
    packed, outward = pack(placed(ball(levels), SKEW)), unit(np.random.default_rng(1).normal(size=(200, 3)))
    expected = unit(outward @ np.linalg.inv(SKEW[:3, :3]))
    for start, side in ((3, 1), (0, -1)):
        origins = moved(outward * start, SKEW)
        point = cast(packed, origins, moved(outward, SKEW) - origins)["point"]
        assert (point["backfacing"] == (side < 0)).all()
        assert point["normal"][:, :3] == pytest.approx(side * expected, abs=1e-4)
        assert ((point["face_normal"][:, :3] * expected).sum(axis=1) * side > 0.85).all()


@pytest.mark.parametrize("levels", [2, 5])
def test_an_object_scaled_flat_is_a_disc_and_one_scaled_away_is_nothing(levels):
    flat = matrix((0, 0, 1), (2, 2, 0))
    packed = pack(placed(ball(levels), flat, matrix(scale=0), matrix(scale=(1, 0, 0))))
    found = cast(packed, [(1.5, 0.3, 5), (0, 0, 5), (2.1, 0, 5)], DOWN)
    assert found["found"].tolist() == [True, True, False]
    assert found["point"]["position"][:2, 2] == pytest.approx(1, abs=1e-4)
    assert found["point"]["normal"][:2, 2] == pytest.approx(1, abs=1e-4)


def test_attributes_on_every_domain():
    shape = quad(
        corner_points=np.array([3, 2, 1, 0], np.int32),
        attributes={
            "point": values(Domain.POINT, (-1, -1), (1, -1), (1, 1), (-1, 1)),
            "corner": values(Domain.CORNER, (-1, 1, 5, 6), (1, 1, 5, 6), (1, -1, 5, 6), (-1, -1, 5, 6)),
            "face": values(Domain.FACE, (7,)),
            "both": values(Domain.CONSTANT, (1, 2, 3)),
            "short": values(Domain.POINT, (1,)),
        },
    )
    own = {"both": values(Domain.CONSTANT, (9,)), "each": values(Domain.INSTANCE, (10,), (20,))}
    packed = pack(placed(ball(0), matrix((9, 9, 9))), placed(shape, matrix((0, 0, -1)), matrix(), attributes=own))
    for name, expected in {
        "point": (0.3, -0.6, 0, 1),
        "corner": (0.3, -0.6, 5, 6),
        "face": (7, 7, 7, 1),
        "both": (1, 2, 3, 1),
        "each": (20, 20, 20, 1),
    }.items():
        found = cast(packed, (0.3, -0.6, 1), DOWN, name)[0]
        assert found["has_value"]
        assert found["value"] == pytest.approx(expected, abs=1e-6)
    assert not cast(packed, (0, 0, 1), DOWN, "short")["has_value"]
    assert ["'short'" in warning for warning in packed.warnings] == [True]


def test_tangents_follow_u_or_circle_the_z_axis():
    mapped = quad(attributes={"uv:": values(Domain.POINT, (1, 0), (1, 1), (0, 1), (0, 0))})
    origin = moved((0.5, 0.2, 1), SKEW)
    found = cast(pack(placed(mapped, SKEW)), origin, moved((0.5, 0.2, 0), SKEW) - origin)[0]
    assert found["tangent"][:3] == pytest.approx(unit(-SKEW[:3, 1]), abs=1e-5)
    assert cast(pack(placed(quad())), (0.6, 0.8, 1), DOWN)["tangent"][0, :3] == pytest.approx((-0.8, 0.6, 0), abs=1e-5)


def test_a_slid_point_is_the_one_that_a_ray_finds_there():
    shape = mesh([(0, 0, 0), (2, 0, 0), (0, 2, 0)], [(0, 1, 2)])
    shape.normals = Attribute(Domain.POINT, unit([(0, 0, 1), (1, 0, 1), (0, 1, 1)]))
    shape.attributes = {"tangent:": values(Domain.CONSTANT, (1, 0, 0, 1))}
    packed, away = pack(placed(shape, SKEW)), -SKEW[:3, 2]
    slid = cast(packed, moved((0.5, 0.5, 1), SKEW), away, step=0.2)["slid"][0]
    normal = slid["face_normal"][:3]
    there = cast(packed, slid["position"][:3] + normal, -normal)["point"][0]
    assert abs(slid["u"] - 0.25) > 0.05
    for field in ("u", "v", "normal"):
        assert slid[field] == pytest.approx(there[field], abs=1e-5)


def test_corners_face_centres_and_descriptions():
    fields = {"color": (1, 2, 3, 4), "pass_index": 7, "random": np.array([0.25, 0.75]), "holdout": True}
    shape = quad(slots=np.array([1], np.int32))
    packed = pack(placed(shape, matrix((50, 0, 0)), SKEW, materials=(0, 3), **fields))
    found = cast(packed, moved((-0.5, 0.5, 1), SKEW), -SKEW[:3, 2])[0]
    assert found["corners"][:, :3] == pytest.approx(moved(shape.positions[[0, 2, 3]], SKEW), abs=1e-5)
    assert found["centre"]["position"][:3] == pytest.approx((1, 2, 3), abs=1e-5)
    assert found["centre"]["normal"][:3] == pytest.approx(unit(SKEW[:3, 2]), abs=1e-5)
    info = found["info"]
    assert (info["color"].tolist(), info["pass_index"], info["random"]) == ([1, 2, 3, 4], 7, 0.75)
    assert (found["point"]["material"], found["point"]["holdout"]) == (3, True)
    for name, expected in (("to_world", SKEW), ("to_object", np.linalg.inv(SKEW))):
        assert pytest.approx(expected[:3], abs=1e-5) == np.array(info[name].tolist())[:, :3].T
    primitives, materials, corners = packed.triangles(0, {3})
    assert (primitives.tolist(), materials.tolist()) == ([0, 1], [3, 3])
    assert (corners == shape.positions[shape.triangles]).all()
    assert len(packed.triangles(0, {0})[0]) == 0
