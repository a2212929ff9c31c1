"""The store rebuilds only what has changed, stays small, and survives bad input."""

import gc
import tracemalloc
import weakref
from dataclasses import replace

import numpy as np
import pytest
from support.rays import ball, cast, matrix, mesh, pack, placed, quad

from gonio.engine.geometry import trees
from gonio.engine.geometry.description import Attribute, Curves, Domain, Instances, Points
from gonio.engine.geometry.store import GeometryStore
from gonio.engine.shading.material import Material, MaterialTable

DOWN = (0, 0, -1)


@pytest.fixture
def sorted_counts(monkeypatch):
    """How many items each tree that is built has."""
    counts, original = [], trees.Outline.__init__

    def counting(self, items, *rest):
        counts.append(len(items))
        original(self, items, *rest)

    monkeypatch.setattr(trees.Outline, "__init__", counting)
    return counts


def test_edits_rebuild_only_what_they_touch(sorted_counts):
    store, first, second = GeometryStore(), placed(ball(4)), placed(ball(5), matrix((3, 0, 0)))

    def build(*instances):
        sorted_counts.clear()
        return store.build([*instances], MaterialTable([Material(), Material()]), None, 1)

    before = build(first, second)
    assert sorted(sorted_counts) == [2, 2048, 8192]
    recoloured = build(replace(first, materials=(1,), transforms=first.transforms.copy()), second)
    assert sorted_counts == []
    assert [cast(packed, (0, 0, 5), DOWN)["point"]["material"] for packed in (before, recoloured)] == [0, 1]
    assert cast(build(first, placed(second.shape, matrix((0, 0, 3)))), (0, 0, 5), DOWN)["hit"]["instance"] == 1
    assert sorted_counts == [2]
    dropped = weakref.ref(second.shape.positions)
    build(first, placed(ball(4)))
    assert sorted_counts == [2048, 2]
    assert cast(before, (3, 0, 5), DOWN)["found"]
    del before, recoloured, second
    gc.collect()
    assert dropped() is None


def test_threads_do_not_change_the_tree():
    random = np.random.default_rng(1)
    points = Points(positions=random.random((300_000, 3), np.float32), radii=np.full(300_000, 1e-3, np.float32))
    one, three = (pack(placed(points), threads=threads)._groups.shapes[0].tree for threads in (1, 3))
    assert one.memory.tobytes() == three.memory.tobytes()


def kept_bytes(make):
    pack(placed(ball(4)))  # loads the kernels
    tracemalloc.start()
    packed = pack(make())
    size = tracemalloc.get_traced_memory()[0]
    tracemalloc.stop()
    assert cast(packed, (0, 0, 5), DOWN)["found"]
    return size


def test_memory_for_each_triangle_and_instance():
    assert kept_bytes(lambda: placed(ball(7))) < 150 * 8 * 4**7

    def crowd():
        transforms = np.tile(np.eye(4, dtype=np.float32), (90_000, 1, 1))
        transforms[:, :2, 3] = np.indices((300, 300)).reshape(2, -1).T * 3
        return Instances(shape=ball(2), transforms=transforms, random=np.zeros(90_000, np.float32))

    assert kept_bytes(crowd) < 250 * 90_000


def test_nothing_to_hit():
    none = np.zeros((0, 3), np.float32)
    shapes = [
        mesh(none, none),
        mesh(np.ones((3, 3)), none),
        mesh(np.ones((3, 3)), [(0, 1, 2)] * 2000),
        Points(positions=none, radii=none[:, 0]),
        Curves(positions=none, radii=none[:, 0], offsets=np.zeros(1, np.int32)),
        Curves(positions=np.zeros((1, 3)), radii=np.ones(1), offsets=np.array([0, 0, 1])),
    ]
    for packed in (pack(), pack(*map(placed, shapes), Instances(shape=quad(), transforms=np.zeros((0, 4, 4))))):
        assert not cast(packed, [(0, 0, 5), (1, 1, 5)], DOWN)["found"].any()
        assert not packed.bounds.any()
        assert packed.warnings == []


def test_a_pile_of_coincident_triangles_becomes_one():
    packed = pack(placed(mesh(np.tile(quad().positions[:3], (1_000_000, 1)), np.arange(3_000_000).reshape(-1, 3))))
    assert cast(packed, (0.5, -0.5, 1), DOWN)["found"]
    assert len(packed.triangles(0, {0})[0]) == 1
    assert "999,999 triangles" in packed.warnings[0]


def test_piles_of_points_and_hairs_are_thinned():
    positions, radii = np.tile([(0, 0, 0), (1, 0, 0)], (1000, 1)), np.full(2000, 0.1)
    hair = Curves(positions=positions, radii=radii, offsets=np.arange(1001) * 2)
    packed = pack(placed(Points(positions=positions, radii=radii)), placed(hair))
    assert cast(packed, [(0, 0, 1), (1, 0, 1), (0.3, 0, 1), (0.7, 0, 1)], DOWN)["found"].all()
    assert "1,998 points" in packed.warnings[0]
    assert "3,996 pieces" in packed.warnings[1]


def test_sizes_that_grow_geometrically_do_not_overflow_the_stack():
    sizes = 1.02 ** np.arange(-1500, 1500)
    corners = np.array([(1, -1, 1), (1, 1, 1), (-2, 0, 1)]) * sizes[:, None, None]
    packed = pack(placed(mesh(corners.reshape(-1, 3), np.arange(9000).reshape(-1, 3))))
    assert cast(packed, (0, 0, 0.999), (0, 0, 1))["hit"]["primitive"] == 1500


@pytest.mark.parametrize("levels", [1, 4])
def test_broken_parts_are_left_out_with_a_warning(levels):
    shape = ball(levels)
    shape.positions[[0, 1]] = (np.nan, 0, 0), (np.inf, 1e30, 0)
    shape.triangles[:2, 0] = -5, 2**30
    shape.slots = np.where(np.arange(len(shape.triangles)) % 2, -3, 99).astype(np.int32)
    shape.normals = Attribute(Domain.CORNER, np.zeros((2, 3), np.float32))
    broken = matrix()
    broken[0, 0] = np.nan
    packed = pack(placed(shape, broken, matrix(), matrix((np.inf, 0, 0)), name="Ball", materials=(1, 77)))
    directions = np.random.default_rng(1).normal(size=(500, 3))
    found = cast(packed, (0, 0, 0), directions)
    point = found["point"][found["found"]]
    assert 300 < len(point) < 500 + (levels > 1)
    assert np.isfinite([point["position"], point["normal"]]).all()
    assert set(point["material"]) == {0, 1}
    assert np.abs(packed.bounds).max() < 1.001
    assert len(packed.warnings) == 5
    assert all("Ball" in warning for warning in packed.warnings)
    assert not cast(packed, [(np.nan, 0, 0), (np.inf, 0, 0)], DOWN)["found"].any()


def test_broken_curves_points_and_motion():
    positions, radii = np.array([(0, 0, 0), (1, 0, 0), (np.nan, 0, 0), (5, 0, 0)]), np.full(4, 0.1)
    packed = pack(
        placed(Points(positions=positions, radii=radii)),
        placed(Points(positions=positions, radii=radii[:2]), name="few radii"),
        placed(Curves(positions=positions, radii=radii, offsets=np.array([0, 2, 4])), name="hair"),
        placed(Curves(positions=positions, radii=radii, offsets=np.array([0, 9, 4])), name="bad offsets"),
        placed(quad(motion=np.zeros((3, 9, 3))), matrix((9, 0, 0)), motion=np.full((1, 3, 4, 4), np.nan), name="quad"),
    )
    assert cast(packed, [(5, 0, 1), (0.5, 0, 1), (9, 0, 1)], DOWN)["hit"]["instance"].tolist() == [0, 2, 4]
    assert len(packed.warnings) == 7
