"""Every operation and mode of the converter, colour and vector nodes, against Cycles."""

import bpy
import numpy as np
import pytest
from support.kit import N
from support.versus import A, B, C, P, Q, S, T, X, Y, Z, disagreements, evaluate, inputs

pytestmark = pytest.mark.usefixtures("blender")
BOTH = (False, True)


def exists(kind):
    return hasattr(bpy.types, "ShaderNode" + kind)


def modes(kind, setting):
    return [item.identifier for item in getattr(bpy.types, "ShaderNode" + kind).bl_rna.properties[setting].enum_items]


def spread(number, low, high):
    return N("MapRange", number, 0, 1, low, high)


def test_math():
    cases = {mode: N("Math", X, Y, Z, operation=mode) for mode in modes("Math", "operation")}
    cases["clamped"] = N("Math", X, Y, use_clamp=True)
    cases["constant"] = N("Math", N("Math", 0.3, 2, operation="POWER"), X)
    assert not disagreements(cases)


def test_vector_math():
    cases = {mode: N("VectorMath", A, B, C, operation=mode) for mode in modes("VectorMath", "operation")}
    cases["SCALE"] = N("VectorMath", A, X, operation="SCALE")
    cases["REFRACT"] = N("VectorMath", A, B, N("Math", X, 0.01), operation="REFRACT")
    assert not disagreements(cases)


def test_mix():
    cases = {}
    for mode in modes("Mix", "blend_type"):
        cases[mode] = N("Mix", S, P, Q, data_type="RGBA", blend_type=mode)
        cases[f"wide {mode}"] = N("Mix", X, A, B, data_type="RGBA", blend_type=mode, clamp_factor=False)
        cases[f"legacy {mode}"] = N("MixRGB", X, P, A, blend_type=mode, use_clamp=True)
    for clamp in BOTH:
        cases[f"number {clamp}"] = N("Mix", X, Y, Z, clamp_factor=clamp)
        cases[f"vector {clamp}"] = N("Mix", X, A, B, data_type="VECTOR", clamp_factor=clamp)
        cases[f"axes {clamp}"] = N("Mix", C, A, B, data_type="VECTOR", factor_mode="NON_UNIFORM", clamp_factor=clamp)
        cases[f"one side {clamp}"] = N("Mix", 1.0, A, B, data_type="RGBA", clamp_result=clamp)
    assert not disagreements(cases)


def test_ranges():
    cases = {mode: N("Clamp", X, Y, Z, clamp_type=mode) for mode in modes("Clamp", "clamp_type")}
    for mode in modes("MapRange", "interpolation_type"):
        for clamp in BOTH:
            settings = {"interpolation_type": mode, "clamp": clamp}
            cases[f"{mode} {clamp}"] = N("MapRange", X, Y, Z, S, T, 3.0, **settings)
            cases[f"vector {mode} {clamp}"] = N("MapRange", A, B, C, P, Q, 3.0, data_type="FLOAT_VECTOR", **settings)
    assert not disagreements(cases)


def test_squeeze_is_a_sigmoid():
    (found,) = evaluate({"squeeze": N("Squeeze", X, Y, Z)}, engines=["GONIO"])  # Cycles lacks the node
    x, y, z = (inputs()[name] for name in "xyz")
    np.testing.assert_allclose(found["squeeze"][:, 0], 1 / (1 + np.exp(-(x - z) * y)), atol=1e-5)


def test_colors():
    cases = {
        "hue": N("HueSaturation", S, Y, Z, T, P),
        "wide hue": N("HueSaturation", X, Y, Z, T, A),
        "gamma": N("Gamma", A, X),
        "invert": N("Invert", X, A),
        "contrast": N("BrightContrast", A, X, Y),
        "grey": N("RGBToBW", P),
        "colour as a number": N("Math", P, 0),
        "vector as a number": N("Math", A, 0),
        "value": N("Value"),
        "rgb": N("RGB"),
        "xyz": N("CombineXYZ", *(N("SeparateXYZ", A)[axis] for axis in "ZXY")),
    }
    for mode in modes("CombineColor", "mode"):
        cases[f"combine {mode}"] = N("CombineColor", X, Y, Z, mode=mode)
        cases[f"combine unit {mode}"] = N("CombineColor", S, T, 0.7, mode=mode)
        cases |= {f"{mode} {part}": N("SeparateColor", P, mode=mode)[part] for part in ("Red", "Green", "Blue")}
    for mode in ("RGB", "HSV") if exists("CombineRGB") else ():
        cases[f"legacy {mode}"] = N(f"Combine{mode}", *(N(f"Separate{mode}", P)[part] for part in mode[::-1]))
    assert not disagreements(cases, 2e-4)


def test_colors_of_heat_and_of_wavelengths():
    """Gonio integrates Planck's law with a fit to the CIE observer; Cycles has a fit to the result."""
    cases = {
        "warm": N("Blackbody", spread(S, 500, 3000)),
        "hot": N("Blackbody", spread(S, 3000, 14000)),
        "wavelength": N("Wavelength", spread(S, 360, 800)),
    }
    assert not disagreements(cases, 0.01)


@pytest.mark.skipif(bpy.app.version < (5, 0), reason="new in Blender 5")
@pytest.mark.parametrize("space", ["ACEScg", "Linear Rec.2020"])
def test_other_working_spaces(space):
    bpy.ops.wm.set_working_color_space(working_space=space, convert_colors=False)
    cases = {"grey": N("RGBToBW", P), "heat": N("Blackbody", spread(S, 1000, 9000))}
    assert not disagreements(cases | {"wavelength": N("Wavelength", spread(S, 400, 700))}, 0.01)


def ramp(**settings):
    def setup(node):
        for name, value in settings.items():
            setattr(node.color_ramp, name, value)
        node.color_ramp.elements.new(0.3).color = (0.9, 0.1, 0.2, 0.5)
        node.color_ramp.elements.new(0.7).color = (0.1, 0.3, 2.0, 0.1)

    return N("ValToRGB", spread(S, -0.1, 1.1), setup=setup)


def bent(kind, value, extend):
    def setup(node):
        node.mapping.extend, node.mapping.use_clip = extend, False
        for index, curve in enumerate(node.mapping.curves):
            curve.points.new(0.2 + 0.1 * index, 0.8 - 0.15 * index)
        node.mapping.curves[0].points.new(1.3, 0.6)
        node.mapping.update()

    return N(kind, S, value, setup=setup)


def test_ramps_and_curves():
    cases = {mode: ramp(interpolation=mode) for mode in ("LINEAR", "EASE", "CARDINAL", "B_SPLINE", "CONSTANT")}
    cases |= {mode: ramp(color_mode=mode, hue_interpolation="FAR") for mode in ("HSV", "HSL")}
    cases["alpha"] = ramp()["Alpha"]
    for kind, value in (("RGBCurve", A), ("VectorCurve", A), ("FloatCurve", X)):
        cases |= {f"{kind} {extend}": bent(kind, value, extend) for extend in ("HORIZONTAL", "EXTRAPOLATED")}
    assert not disagreements(cases, 2e-4)


def test_mapping_and_rotation():
    cases = {"direction": N("Normal", A), "dot": N("Normal", N("VectorMath", A, 0.1))["Dot"]}
    for mode in modes("Mapping", "vector_type"):
        moves = {"Location": P} if mode in ("POINT", "TEXTURE") else {}
        cases[mode] = N("Mapping", A, Rotation=B, Scale=C, vector_type=mode, **moves)
        cases[f"plain {mode}"] = N("Mapping", A, vector_type=mode)
    for mode in modes("VectorRotate", "rotation_type"):
        turn = {"EULER_XYZ": {"Rotation": C}, "AXIS_ANGLE": {"Axis": C, "Angle": X}}.get(mode, {"Angle": X})
        cases |= {f"{mode} {back}": N("VectorRotate", A, B, rotation_type=mode, invert=back, **turn) for back in BOTH}
    assert not disagreements(cases)


@pytest.mark.skipif(not exists("RadialTiling"), reason="new in Blender 5")
def test_radial_tiling():
    cases = {}
    for name, sides in {"2": 2.0, "5": 5.0, "any": spread(T, 2.1, 7)}.items():
        for shape, roundness in {"sharp": 0.0, "round": 1.0, "any": S}.items():
            if (name, shape) != ("2", "any"):  # where Cycles' result is rounding error
                node = N("RadialTiling", A, sides, roundness)
                cases |= {
                    f"{name} {shape} {n}": node[f"Segment {n}"] for n in ("Coordinates", "ID", "Width", "Rotation")
                }
                cases[f"{name} {shape} normalized"] = N("RadialTiling", A, sides, roundness, normalize=True)
    assert not disagreements(cases, 1e-3, exact=False)
