"""Casts rays at packed geometry from Python, and makes shapes to cast them at."""

import numpy as np

from gonio.engine.core.lanes import Float4, Vec3
from gonio.engine.core.language import Ptr, Struct, array, copy, kernel
from gonio.engine.core.memory import Block, compiled
from gonio.engine.geometry.description import Attribute, Domain, Instances, Mesh
from gonio.engine.geometry.records import NOTHING, Geometry, Hit, InstanceInfo, Ray, RayKind, SurfacePoint, attribute_id
from gonio.engine.geometry.store import GeometryStore
from gonio.engine.shading.material import Material, MaterialTable


class Finding(Struct):
    found: bool
    shadow: int
    hit: Hit
    point: SurfacePoint
    slid: SurfacePoint
    centre: SurfacePoint
    info: InstanceInfo
    tangent: Vec3
    corners: Ptr[Vec3] = array(3)
    value: Float4
    has_value: bool


@kernel
def _cast(geometry: Geometry, rays: Ptr[Ray], count: int, name: int, step: float, findings: Ptr[Finding]) -> None:
    for index in range(count):
        ray, out = rays[index], findings[index]
        out.shadow = geometry.shadow(geometry, ray)
        out.found = geometry.intersect(geometry, ray, out.hit)
        if out.found:
            geometry.locate(geometry, ray, out.hit, out.point)
            geometry.describe(geometry, out.hit.instance, ray.time, out.info)
            out.tangent = geometry.tangent(geometry, out.point)
            out.corners[0], out.corners[1], out.corners[2] = geometry.corners(geometry, out.point)
            out.value, out.has_value = geometry.attribute(geometry, out.point, name)
            copy(out.slid, out.point)
            geometry.slide(geometry, out.slid, out.tangent * step)
            copy(out.centre, out.point)
            geometry.to_face_centre(geometry, out.centre)


def unit(vectors):
    vectors = np.asarray(vectors, np.float64)
    return vectors / np.linalg.norm(vectors, axis=-1, keepdims=True)


def make_rays(origins, directions, **fields):
    origins, directions = np.broadcast_arrays(np.atleast_2d(origins), np.atleast_2d(unit(directions)))
    rays = Block(Ray, len(origins))
    rays["origin"][:, :3], rays["direction"][:, :3] = origins, directions
    unset = dict.fromkeys(("from_instance", "from_primitive", "to_instance", "to_primitive"), NOTHING)
    for name, value in {"far": np.inf, "kind": RayKind.CAMERA, "time": 0.5, **unset, **fields}.items():
        rays[name][:] = value
    return rays


def cast(packed, origins, directions, attribute="", step=0.0, **fields):
    """A structured array of `Finding`s."""
    rays = make_rays(origins, directions, **fields)
    findings = Block(Finding, len(rays))
    compiled(_cast)(packed.block, rays, len(rays), attribute_id(attribute), step, findings)
    return findings.data


def pack(*instances, materials=None, threads=1):
    return GeometryStore().build([*instances], MaterialTable(materials or [Material()] * 4), None, threads)


def matrix(location=(0, 0, 0), scale=1.0, turn=(0, 0, 0)):
    """`turn` is an axis as long as the angle about it."""
    result, angle = np.eye(4), np.linalg.norm(turn)
    k = np.cross(np.eye(3), np.divide(turn, angle or 1))
    result[:3, :3] = (np.eye(3) + np.sin(angle) * k + (1 - np.cos(angle)) * k @ k) * scale
    result[:3, 3] = location
    return result.astype(np.float32)


def placed(shape, *matrices, **fields):
    return Instances(shape=shape, transforms=np.array(matrices or [np.eye(4)], np.float32), **fields)


def mesh(positions, triangles, **fields):
    return Mesh(positions=np.array(positions, np.float32), triangles=np.array(triangles, np.int32), **fields)


def quad(**fields):
    """From -1 to 1 in x and y, facing +Z."""
    return mesh(
        [(-1, -1, 0), (1, -1, 0), (1, 1, 0), (-1, 1, 0)],
        [(0, 1, 2), (0, 2, 3)],
        **{"triangle_faces": np.zeros(2, np.int32), **fields},
    )


def ball(levels, smooth=True):
    """A closed unit sphere of 8 * 4 ** levels triangles."""
    points = np.r_[np.eye(3), -np.eye(3)]
    faces = np.array([(0, 1, 2), (1, 3, 2), (3, 4, 2), (4, 0, 2), (1, 0, 5), (3, 1, 5), (4, 3, 5), (0, 4, 5)])
    for _ in range(levels):
        ends = np.sort(np.stack([faces, np.roll(faces, -1, axis=1)], axis=-1))
        edges, middles = np.unique(ends[..., 0] * len(points) + ends[..., 1], return_inverse=True)
        (a, b, c), (ab, bc, ca) = faces.T, middles.reshape(-1, 3).T + len(points)
        points = np.r_[points, unit(points[edges // len(points)] + points[edges % len(points)])]
        faces = np.array([(a, ab, ca), (ab, b, bc), (ca, bc, c), (ab, bc, ca)]).transpose(2, 0, 1).reshape(-1, 3)
    return mesh(points, faces, normals=Attribute(Domain.POINT, points.astype(np.float32)) if smooth else None)


def moved(points, transform):
    return np.asarray(points, np.float64) @ transform[:3, :3].T.astype(np.float64) + transform[:3, 3]


def brute_force(instances, origins, directions):
    """Each ray's nearest distance, instance and triangle, by Moller and Trumbore's test in double precision."""
    best = np.full((len(origins), 3), (np.inf, NOTHING, NOTHING))
    o, d = origins[:, None], unit(directions)[:, None]
    placements = [(group.shape, transform) for group in instances for transform in group.transforms]
    for number, (shape, transform) in enumerate(placements):
        a, b, c = moved(shape.positions, transform)[shape.triangles.T]
        normal, swept = np.cross(b - a, c - a), np.cross(o - a, d)
        with np.errstate(all="ignore"):
            scale = -1 / (d * normal).sum(-1)
            u, v = ((c - a) * swept).sum(-1) * scale, ((a - b) * swept).sum(-1) * scale
            t = ((o - a) * normal).sum(-1) * scale
            t = np.where((u >= 0) & (v >= 0) & (u + v <= 1) & (t > 0), t, np.inf)
        nearer = t.min(axis=1) < best[:, 0]
        best[nearer] = np.c_[t.min(axis=1), np.full(len(t), number), t.argmin(axis=1)][nearer]
    return best.T
