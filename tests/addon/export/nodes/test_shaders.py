"""Blender's shader nodes against Cycles, each on a ball of its own, many balls to a render."""

import math

import bpy
import numpy as np
import pytest
from support import kit, likeness, pictures
from support.kit import N

CELL = 12  # pixels for each ball
SAMPLES = 512
SPACING = 2.2
LIT_SIDE = slice(20, None)  # the columns in which the smooth ball faces the sun
RED, GOLD, BLUE = (0.8, 0.1, 0.08), (0.95, 0.65, 0.3), (0.2, 0.4, 0.9)
TILTED = N("VectorMath", N("NewGeometry")["Normal"], (0.5, -0.2, 0), operation="ADD")
ALONG_Y = N("CombineXYZ", 0.3, 1.0, 0.0)
SKY = N("VectorMath", N("TexCoord")["Generated"], (0.2, 0.1, 0.2), (0.3, 0.3, 0.3), operation="MULTIPLY_ADD")
FILM = {"Thin_Film_Thickness": 330, "Thin_Film_IOR": 1.8}
COPPER = {"fresnel_type": "PHYSICAL_CONDUCTOR", "IOR": (0.2, 0.9, 1.1), "Extinction": (3.9, 2.5, 2.2)}


def principled(**inputs):
    return N("BsdfPrincipled", **{"Base_Color": RED, **inputs})


def glossy(distribution, **inputs):
    return N("BsdfAnisotropic", distribution=distribution, Color=GOLD, **inputs)


def glass(distribution, **inputs):
    return N("BsdfGlass", distribution=distribution, Color=(0.8, 0.9, 1.0), **inputs)


CASES = {
    "principled": {
        "plain": principled(),
        "black": principled(Base_Color=0.0, Roughness=0.3),
        "polished": principled(Roughness=0, IOR=2.2),
        "single scattering": principled(distribution="GGX", Roughness=0.9, Metallic=0.6),
        "level and tint": principled(Base_Color=0.02, Specular_IOR_Level=0.9, Specular_Tint=BLUE),
        "no highlight": principled(Specular_IOR_Level=0),
        "thin medium": principled(IOR=0.7),
        "tinted metal": principled(Base_Color=GOLD, Metallic=1, Roughness=0.8, Specular_Tint=BLUE),
        "brushed": principled(Metallic=1, Anisotropic=0.9, Anisotropic_Rotation=0.1, Roughness=0.4),
        "bumped": principled(Normal=TILTED),
        "coat": principled(Coat_Weight=0.8, Coat_IOR=2, Coat_Roughness=0.3, Coat_Tint=(0.5, 0.9, 0.9)),
        "coat over bumps": principled(Normal=TILTED, Coat_Weight=1, Coat_Roughness=0.2, Sheen_Weight=0.5),
        "sheen": principled(Base_Color=0.05, Sheen_Weight=1, Sheen_Roughness=0.35, Sheen_Tint=BLUE),
        "coated glow": principled(Coat_Weight=1, Coat_Tint=BLUE, Emission_Color=GOLD, Emission_Strength=1, Alpha=0.7),
        "everything": principled(Transmission_Weight=0.5, Metallic=0.3, Specular_Tint=GOLD, Roughness=0.3),
    },
    "nodes": {
        "rough diffuse": N("BsdfDiffuse", Color=GOLD, Roughness=0.8),
        "bumped diffuse": N("BsdfDiffuse", Color=GOLD, Normal=TILTED),
        "translucent": N("BsdfTranslucent", Color=GOLD),
        "mirror": glossy("GGX", Roughness=0),
        "multiple scattering": glossy("MULTI_GGX", Roughness=0.9),
        "beckmann": glossy("BECKMANN", Roughness=0.5, Anisotropy=-0.5, Rotation=0.2),
        "ashikhmin": glossy("ASHIKHMIN_SHIRLEY", Roughness=0.5, Anisotropy=0.5, Tangent=ALONG_Y),
        "glass": glass("GGX", Roughness=0),
        "bubble": glass("GGX", Roughness=0.3, IOR=0.75),
        "beckmann glass": glass("BECKMANN", Roughness=0.5),
        "refraction": N("BsdfRefraction", distribution="GGX", Color=GOLD, Roughness=0.4, IOR=1.3),
        "microfiber": N("BsdfSheen", distribution="MICROFIBER", Color=GOLD, Roughness=0.7),
        "velvet": N("BsdfSheen", distribution="ASHIKHMIN", Color=GOLD, Roughness=0.7),
        "toon": N("BsdfToon", component="DIFFUSE", Color=GOLD, Size=0.5, Smooth=0.3),
        "glossy toon": N("BsdfToon", component="GLOSSY", Color=GOLD, Size=0.3, Smooth=0.1),
    },
    "rough_glass": {
        "glass": principled(Base_Color=BLUE, Transmission_Weight=1, Roughness=0.6),
        "frosted": glass("MULTI_GGX", Roughness=0.8),
    },
    "newer": {
        "diffuse roughness": principled(Base_Color=GOLD, Diffuse_Roughness=1, Metallic=0.2),
        "f82": N("BsdfMetallic", fresnel_type="F82", Base_Color=GOLD, Edge_Tint=BLUE, Roughness=0.6),
        "conductor": N("BsdfMetallic", **COPPER, Roughness=0.7, Anisotropy=0.6),
        "film": principled(Base_Color=0.02, Roughness=0.3, **FILM),
        "thick film": principled(Base_Color=0.02, Thin_Film_Thickness=600, Thin_Film_IOR=2.4, Specular_Tint=GOLD),
        "film on glass": principled(Base_Color=1.0, Transmission_Weight=1, Roughness=0.2, **FILM),
        "film on metal": principled(Base_Color=0.5, Metallic=1, **FILM),
    },
    "newest": {
        "film on copper": N("BsdfMetallic", **COPPER, **FILM),
        "film on a glass node": glass("GGX", Roughness=0.2, **FILM),
        "window": principled(Base_Color=BLUE, Thin_Wall=True, Transmission_Weight=1, Roughness=0),
        "frosted pane": principled(Base_Color=GOLD, Thin_Wall=True, Transmission_Weight=1, Roughness=0.6),
        "soap": principled(Base_Color=1.0, Thin_Wall=True, Transmission_Weight=1, Roughness=0, IOR=1, **FILM),
        "leaf": principled(Thin_Wall=True, Subsurface_Weight=0.8, Subsurface_Anisotropy=0.4, Diffuse_Roughness=0.5),
    },
    "hair": {
        "color": N("BsdfHairPrincipled", parametrization="COLOR", Color=GOLD),
        "melanin": N("BsdfHairPrincipled", parametrization="MELANIN", Melanin=0.4, Tint=BLUE, Offset=0.1),
        "absorption": N("BsdfHairPrincipled", parametrization="ABSORPTION", Roughness=0.6, Radial_Roughness=0.8),
        "black": N("BsdfHairPrincipled", parametrization="MELANIN", Melanin=1, Roughness=0.4, IOR=2, Offset=0.15),
        "reflection": N("BsdfHair", component="Reflection", Color=GOLD, Offset=0.1, RoughnessV=0.6),
        "transmission": N("BsdfHair", component="Transmission", Color=GOLD, RoughnessU=0.3),
    },
}
FIRST_VERSIONS = {"newer": (4, 3), "newest": (5, 2)}


def tuft(shader, at):
    """Three straight hairs that fill a ball's place."""
    curves = bpy.data.hair_curves.new("tuft")
    curves.add_curves([2] * 3)
    points = [(x, y, 0.3 * y + x) for x in (-0.6, 0, 0.6) for y in (-1, 1)]
    curves.attributes["position"].data.foreach_set("vector", np.ravel(points))
    curves.attributes.new("radius", "FLOAT", "POINT").data.foreach_set("value", [0.25] * 6)
    curves.materials.append(kit.material(shader))
    kit.place(curves, at, (*at[:2], -1)).rotation_euler = (0, 0, 0)


def ball(shader, at):
    kit.add("uv_sphere", shader, at, smooth=True, segments=48, ring_count=24)


def render_cells(shaders, make, sky):
    """For Gonio and Cycles, (shader, row, column, RGB) in blocks of a quarter of a ball's width."""
    side = math.ceil(len(shaders) ** 0.5)
    for index, shader in enumerate(shaders):
        make(shader, (*((np.array([index % side, index // side]) - (side - 1) / 2) * SPACING), 0))
    kit.camera((0, 0, 9), (0, 0, 0), type="ORTHO", ortho_scale=side * SPACING)
    kit.world(sky)
    bpy.context.scene.world.cycles.sampling_method = "NONE"
    kit.light("SUN", 2, (3, 2, 2), angle=0.8)
    blocks = [pictures.blocks(image[..., :3], CELL // 4) for image in likeness.both(SAMPLES, side * CELL)]
    return [image.reshape(side, 4, side, 4, 3).swapaxes(1, 2).reshape(-1, 4, 4, 3)[: len(shaders)] for image in blocks]


@pytest.mark.parametrize("group", CASES)
def test_shaders_look_as_in_cycles(blender, group):
    if bpy.app.version < FIRST_VERSIONS.get(group, (0,)):
        pytest.skip("this Blender lacks these inputs")
    make = tuft if group == "hair" else ball
    # Cycles' very rough glass gains up to 16% from a sky that is sampled as a light. An even sky never is.
    sky = 0.3 if group == "rough_glass" else SKY
    ours, theirs = render_cells([*CASES[group].values()], make, sky)
    overall = abs(ours.mean((1, 2)) / theirs.mean((1, 2)) - 1).max(-1)
    local = (((ours - theirs) / (theirs + 0.05)) ** 2).mean((1, 2, 3)) ** 0.5
    errors = dict(zip(CASES[group], np.stack([overall, local], 1).astype(float).round(3).tolist(), strict=True))
    assert not {name: error for name, error in errors.items() if not (error[0] < 0.015 and error[1] < 0.03)}


def test_bumps_are_shadowed_unless_they_stand_for_displacement(blender):
    height = N("TexWave", Scale=0.6)["Fac"]
    bumped, plain = N("BsdfDiffuse", Normal=N("Bump", Distance=0.3, Height=height)), N("BsdfDiffuse")
    corrected, uncorrected, displaced = map(kit.material, (bumped, bumped, plain))
    uncorrected.cycles.use_bump_map_correction = False
    output = next(node for node in displaced.node_tree.nodes if node.type == "OUTPUT_MATERIAL")
    kit.feed(displaced.node_tree, output.inputs["Displacement"], N("Displacement", Height=height, Scale=0.3))
    for index, material in enumerate((corrected, uncorrected, displaced)):
        kit.ball(material, (0, (index - 1) * SPACING, 0))
    likeness.from_above(3 * SPACING)
    kit.light("SUN", 3, (3, 0, 0.8), (0, 0, 0), angle=0)
    ours, theirs = (image[:, LIT_SIDE, 0].reshape(3, -1).mean(1) for image in likeness.both(8, (48, 144)))
    assert ours == pytest.approx(theirs, 0.02)
    assert ours[0] < 0.97 * ours[1]
