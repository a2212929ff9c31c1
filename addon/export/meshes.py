"""Meshes, which text, curves, surfaces and metaballs also become."""

from collections.abc import Set
from typing import Any

import numpy as np

from ...engine.core.aliases import Array
from ...engine.geometry.description import Attribute, Domain, Mesh
from . import layers, topology
from .arrays import read
from .tangents import tangents


def read_mesh(mesh: Any, names: Set[str], may_be_deformed: bool) -> Mesh | None:
    """All that is quick to read. It determines what `add_derived` adds."""
    faces = len(mesh.polygons)
    if not faces:
        return None
    positions = layers.positions_of(mesh)
    triangles = read(mesh.loop_triangles, "loops", 3, np.uint32).view(np.int32)
    shape = Mesh(
        name=mesh.name,
        positions=positions,
        triangles=triangles,
        corner_points=read(mesh.attributes[".corner_vert"].data, "value", dtype=np.int32),
        triangle_faces=None if len(triangles) == faces else read(mesh.loop_triangle_polygons, "value", dtype=np.int32),
        normals=_normals(mesh),
        slots=layers.slots_of(mesh, faces),
    )
    for name in {name.replace("tangent:", "uv:", 1) if name.startswith("tangent:") else name for name in names}:
        if name == "generated":
            rest = read(mesh.vertices, "undeformed_co", 3) if may_be_deformed else positions
            shape.attributes[name] = Attribute(Domain.POINT, in_texture_space(mesh, rest))
        elif attribute := layers.named(mesh, name, default_uv(mesh)):
            shape.attributes[name] = attribute
    return shape


def add_derived(shape: Mesh, mesh: Any, names: Set[str]) -> None:
    for name in names:
        if name.startswith("tangent:"):
            uv = shape.attributes.get(name.replace("tangent:", "uv:", 1))
            if uv or name == "tangent:":
                normals = read(mesh.corner_normals, "vector", 3)
                shape.attributes[name] = Attribute(Domain.CORNER, tangents(shape, normals, uv))
        elif name == "pointiness":
            normals = read(mesh.vertex_normals, "vector", 3)
            values = topology.pointiness(shape.positions, normals, layers.edges_of(mesh))
            shape.attributes[name] = layers.scalars(Domain.POINT, values)
        elif name == "random_per_island":
            values = topology.random_per_island(len(shape.positions), layers.edges_of(mesh))
            shape.attributes[name] = layers.scalars(Domain.POINT, values)


def default_uv(mesh: Any) -> str:
    return next((layer.name for layer in mesh.uv_layers if layer.active_render), "")


def in_texture_space(mesh: Any, points: Array) -> Array:
    """The texture space's box runs from 0 to 1."""
    size = np.array(mesh.texspace_size, np.float32)
    scale = np.divide(0.5, size, out=np.zeros_like(size), where=size != 0)
    return points * scale - (np.array(mesh.texspace_location, np.float32) * scale - np.float32(0.5))


def _normals(mesh: Any) -> Attribute | None:
    domain = mesh.normals_domain
    if domain == "FACE" and not mesh.has_custom_normals:
        return None
    if domain == "POINT":
        return Attribute(Domain.POINT, read(mesh.vertex_normals, "vector", 3))
    return Attribute(Domain.CORNER, read(mesh.corner_normals, "vector", 3))
