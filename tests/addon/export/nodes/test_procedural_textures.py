"""Every mode of the procedural textures against Cycles."""

from itertools import product

import bpy
import numpy as np
import pytest
from support.kit import N
from support.versus import A, B, P, Q, S, T, X, Y, disagreements

from gonio.engine.shading.graph import apply
from gonio.engine.shading.operations.inputs import position
from gonio.engine.shading.probe import compute
from gonio.engine.shading.textures import gabor, noise, patterns, voronoi

pytestmark = pytest.mark.usefixtures("blender")
DIMENSIONS = ("1D", "2D", "3D", "4D")


def times(value, factor):
    return N("Math", value, factor, operation="MULTIPLY")


def place(dimensions):
    return ({"Vector": A} if dimensions != "1D" else {}) | (
        {"W": N("SeparateXYZ", B)["X"]} if dimensions in ("1D", "4D") else {}
    )


def test_noise():
    cases = {}
    for dimensions in DIMENSIONS:
        shared = {"noise_dimensions": dimensions, "Scale": 1.7, "Roughness": T, **place(dimensions)}
        cases[dimensions] = N("TexNoise", **shared, Detail=times(S, 4), Distortion=Y)["Color"]
        cases[dimensions, "raw"] = N("TexNoise", **shared, Detail=times(Y, 2), normalize=False)["Fac"]
        for kind in ("MULTIFRACTAL", "RIDGED_MULTIFRACTAL", "HYBRID_MULTIFRACTAL", "HETERO_TERRAIN"):
            more = {"Offset": 0.7} if kind != "MULTIFRACTAL" else {}
            more |= {"Gain": 1.4} if kind.endswith("_MULTIFRACTAL") else {}
            cases[dimensions, kind] = N(
                "TexNoise", **shared, **more, noise_type=kind, Detail=times(S, 4), Lacunarity=1.8
            )["Fac"]
        for output in ("Value", "Color"):
            cases[dimensions, "white", output] = N("TexWhiteNoise", noise_dimensions=dimensions, **place(dimensions))[
                output
            ]
    cases["most detail"] = N("TexNoise", Vector=A, Detail=times(S, 1000), Lacunarity=1.2, Roughness=0.9)["Fac"]
    cases["far away"] = N("TexNoise", Vector=A, Scale=2.0**18, Detail=0)["Fac"]
    assert not disagreements(cases, tolerance=5e-4)


def test_voronoi():
    cases = {}
    for dimensions in DIMENSIONS:
        plain = {"voronoi_dimensions": dimensions, "Scale": 2.3, **place(dimensions)}
        fractal = plain | {
            "Detail": times(S, 2.5),
            "Roughness": T,
            "Lacunarity": 1.7,
            "Randomness": 0.8,
            "normalize": True,
        }
        metrics = ("EUCLIDEAN", "MANHATTAN", "CHEBYCHEV", "MINKOWSKI")[: 1 if dimensions == "1D" else 4]
        for feature, metric in product(("F1", "F2", "SMOOTH_F1"), metrics):
            mode = {"feature": feature, "distance": metric} | ({"Exponent": 1.4} if metric == "MINKOWSKI" else {})
            cases[dimensions, feature, metric] = N("TexVoronoi", **mode, **fractal)["Distance"]
            if metric == "EUCLIDEAN":
                cases[dimensions, feature, "plain"] = N("TexVoronoi", **mode, **plain)["Distance"]
                for output in ("Color", *{"1D": ["W"], "4D": ["Position", "W"]}.get(dimensions, ["Position"])):
                    cases[dimensions, feature, output] = N("TexVoronoi", **mode, **fractal)[output]
        cases[dimensions, "smoothness"] = N("TexVoronoi", feature="SMOOTH_F1", Smoothness=Y, **plain)["Color"]
        cases[dimensions, "edge"] = N("TexVoronoi", feature="DISTANCE_TO_EDGE", **plain)["Distance"]
        cases[dimensions, "fractal edge"] = N("TexVoronoi", feature="DISTANCE_TO_EDGE", **fractal)["Distance"]
        cases[dimensions, "radius"] = N("TexVoronoi", feature="N_SPHERE_RADIUS", Randomness=S, **plain)["Radius"]
    assert not disagreements(cases)


def test_checker_gradient_wave_and_brick():
    cases = {("checker", output): N("TexChecker", A, P, Q, Y)[output] for output in ("Color", "Fac")}
    for kind in ("LINEAR", "QUADRATIC", "EASING", "DIAGONAL", "SPHERICAL", "QUADRATIC_SPHERE", "RADIAL"):
        cases[kind] = N("TexGradient", N("VectorMath", A, (0.6, 0.4, 0.3), operation="MULTIPLY"), gradient_type=kind)
    for profile, axis in product(("SIN", "SAW", "TRI"), ("X", "Y", "Z", None)):
        shared = {"wave_profile": profile, "Vector": A, "Scale": 0.7, "Phase_Offset": N("Math", X, 0.1)}
        cases["bands", profile, axis] = N("TexWave", bands_direction=axis or "DIAGONAL", **shared)["Fac"]
        wobble = {"Distortion": Y, "Detail": times(S, 3), "Detail_Scale": 1.3, "Detail_Roughness": T}
        cases["rings", profile, axis] = N(
            "TexWave", wave_type="RINGS", rings_direction=axis or "SPHERICAL", **shared, **wobble
        )
    for output, (offsets, squashes) in product(("Color", "Fac"), ((2, 2), (3, 1), (1, 4))):
        rows = {"offset": 0.3, "offset_frequency": offsets, "squash": 0.7, "squash_frequency": squashes}
        cases["brick", output, offsets] = N("TexBrick", A, P, Q, 0.1, 1.13, 0.08, S, times(X, 0.3), 0.53, 0.31, **rows)[
            output
        ]
    assert not disagreements(cases)


def test_magic():
    cases = {depth: N("TexMagic", A, 1.3, times(X, 0.7), turbulence_depth=depth) for depth in range(11)}
    assert not disagreements(cases | {"factor": N("TexMagic", A)["Fac"]}, tolerance=5e-4)


def test_gabor():
    if not hasattr(bpy.types, "ShaderNodeTexGabor"):
        pytest.skip("this Blender has no Gabor node")
    cases = {}
    for (kind, orientation), output, anisotropy in product(
        (("2D", X), ("3D", B)), ("Value", "Phase", "Intensity"), (1.0, S)
    ):
        cases[kind, output, anisotropy] = N("TexGabor", A, 1.9, times(T, 3), anisotropy, orientation, gabor_type=kind)[
            output
        ]
    assert not disagreements(cases, tolerance=5e-4, exact=False)


def test_a_nodes_own_mapping():
    def mapped(kind, axes):
        def setup(node):
            mapping = node.texture_mapping
            mapping.vector_type, (mapping.mapping_x, mapping.mapping_y, mapping.mapping_z) = kind, axes
            mapping.translation, mapping.rotation, mapping.scale = (0.3, -0.2, 0.5), (0.4, 1.0, -0.7), (1.5, -0.6, 0.8)

        return N("TexNoise", Vector=A, Scale=1, Detail=0, setup=setup)["Fac"]

    kinds = product(("POINT", "TEXTURE", "VECTOR", "NORMAL"), ("XYZ", ("Z", "NONE", "X")))
    assert not disagreements({case: mapped(*case) for case in kinds})


def test_wild_inputs_end_and_wild_coordinates_give_finite_values():
    wild = (np.nan, np.inf, -np.inf, 3e38, -1e20, 0.0)
    points, p, cells = [*product(wild, repeat=3)], position(), voronoi.neighbours(3)

    def textures(detail, other):
        octaves = detail, 0.5, other
        return [
            apply(noise.noise, 3, noise.Fractal.FBM, 0, True, p, 0.0, 5.0, *octaves, 0.0, 1.0),
            apply(noise.noise, 3, noise.Fractal.HETERO_TERRAIN, 0, True, p, 0.0, 5.0, *octaves, 0.0, 1.0),
            apply(voronoi.voronoi, 3, 0, 1, 0, 1, cells, False, p, 0.0, 5.0, *octaves, other, 1.0, 1.0)[1],
            apply(voronoi.distance_to_edge, 3, 0, cells, False, p, 0.0, 5.0, *octaves, other),
            apply(voronoi.sphere_radius, 3, 0, cells, p, 0.0, 5.0, other),
            apply(patterns.wave, 1, 0, True, (1, 1, 1), p, 5.0, 0.0, 1.0, detail, other, 0.5),
            apply(patterns.checker, p, 0.2, 0.8, other)[0],
            apply(patterns.magic, 1000, p, 5.0, other)[0],
            apply(patterns.brick, 0.5, 2, 1.0, 2, p, 0.2, 0.8, 0.0, 5.0, 0.02, 0.1, 0.0, other, other)[0],
            apply(gabor.gabor, 3, p, 5.0, other, 0.5, 0.0, (0, 0, 0))[0],
        ]

    for index, texture in enumerate(textures(2.0, 2.0)):
        assert np.isfinite(compute(texture, points)).all(), index
    for value in wild:
        assert all(compute(texture, [(0.1, 0.2, 0.3)]).shape == (1, 3) for texture in textures(value, value))
