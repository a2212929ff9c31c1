"""Evaluates many node graphs in one tiny render, in Gonio and in Cycles.

Each graph gets a row of one-pixel faces. Its inputs are attributes that are constant on each face, so the
result does not depend on where in a pixel an engine samples:

    assert not disagreements({"add": N("Math", X, Y, operation="ADD"), "noise": N("TexNoise", Vector=A)})
"""

import bpy
import numpy as np

from . import pictures
from .kit import N, camera, material

COUNT = 48  # inputs for each graph
EXACT = 16  # the first so many are round numbers such as 0, 1 and -0.5, which find the special cases


def _attribute(name, output):
    return N("Attribute", attribute_name=name)[output]


A, B, C = (_attribute(name, "Vector") for name in "abc")  # vectors in -2..2
P, Q = (_attribute(name, "Color") for name in "pq")  # colours in 0..1
X, Y, Z = (_attribute(name, "Fac") for name in "xyz")  # numbers in -2..2
S, T = (_attribute(name, "Fac") for name in "st")  # numbers in 0..1


def inputs(exact=True):
    """The values of A, B, C, P, Q, X, Y, Z, S and T, by their lower-case names."""
    rng, values = np.random.default_rng(1), {}
    for name in "abcpqxyzst":
        shape, unit = (COUNT, 3) if name in "abcpq" else (COUNT,), name in "pqst"
        values[name] = rng.uniform(*((0, 1) if unit else (-2, 2)), shape).astype(np.float32)
        if exact:
            values[name][:EXACT] = rng.choice((0, 0.5, 1) if unit else (-2, -1, -0.5, 0, 0, 1, 2), (EXACT, *shape[1:]))
            values[name][0] = 0
    return values


def glowing(graph):
    """A material that shows a value's positive part, or its negative part on faces whose `sign` is -1."""
    signed = N("VectorMath", graph, _attribute("sign", "Vector"), operation="MULTIPLY")
    block = material(N("Emission", Color=N("VectorMath", signed, 0.0, operation="MAXIMUM")))
    block.cycles.emission_sampling = "NONE"
    return block


def _build(graphs, exact):
    rows = 2 * len(graphs)
    corners = [(x, y, 0) for y in range(rows + 1) for x in range(COUNT + 1)]
    firsts = [y * (COUNT + 1) + x for y in range(rows) for x in range(COUNT)]
    mesh = bpy.data.meshes.new("cases")
    mesh.from_pydata(corners, [], [(i, i + 1, i + COUNT + 2, i + COUNT + 1) for i in firsts])
    columns = {name: np.concatenate([values] * rows) for name, values in inputs(exact).items()}
    columns["sign"] = np.tile(np.repeat(np.float32([1, -1]), COUNT), len(graphs))
    for name, values in columns.items():
        kind, field = ("FLOAT_VECTOR", "vector") if values.ndim == 2 else ("FLOAT", "value")
        mesh.attributes.new(name, kind, "FACE").data.foreach_set(field, values.ravel())
    for graph in graphs:
        mesh.materials.append(glowing(graph))
    mesh.polygons.foreach_set("material_index", np.repeat(np.arange(len(graphs)), 2 * COUNT))
    thing = bpy.data.objects.new("cases", mesh)
    bpy.context.scene.collection.objects.link(thing)
    camera((COUNT / 2, rows / 2, 5), (COUNT / 2, rows / 2, 0), type="ORTHO", ortho_scale=max(COUNT, rows))
    bpy.context.scene.camera.rotation_euler = (0, 0, 0)
    return thing, (COUNT, rows)


def pixel_centres(engine, size, samples=1):
    """The open scene's RGB at the centre of each pixel."""
    pictures.configure(engine, samples, size=size)
    getattr(bpy.context.scene, engine.lower()).filter_width = 0.01
    return pictures.render()[..., :3]


def evaluate(cases, engines=("GONIO", "CYCLES"), exact=True):
    """For each engine, each case's values: {name: (COUNT, 3)}."""
    thing, size = _build([*cases.values()] * (2 if len(cases) == 1 else 1), exact)  # a frame has four rows at least
    images = [pixel_centres(engine, size) for engine in engines]
    bpy.data.objects.remove(thing)
    return [dict(zip(cases, image[0::2] - image[1::2], strict=False)) for image in images]


def disagreements(cases, tolerance=1e-4, exact=True, outliers=0):
    """Describes each case that is off by more than `tolerance` × (1 + its value) at more than `outliers` inputs."""
    ours, theirs = evaluate(cases, exact=exact)
    found = []
    for name in cases:
        errors = (abs(ours[name] - theirs[name]) / (1 + abs(theirs[name]))).max(-1)
        if (count := np.count_nonzero(~(errors <= tolerance))) > outliers:
            worst = errors.argmax()
            found.append(f"{name}: {count} differ; input {worst} gives {ours[name][worst]}, not {theirs[name][worst]}")
    return found
