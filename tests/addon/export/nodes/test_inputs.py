"""The nodes that read the scene, against Cycles: each case glows on its own copy of one object."""

import math

import bpy
import numpy as np
import pytest
from support.kit import N, add, camera, diffuse, light, material, wire, world
from support.versus import pixel_centres

pytestmark = pytest.mark.usefixtures("blender")
TILE = 16  # pixels
COORDINATES = ("Generated", "Normal", "UV", "Object", "Camera", "Window", "Reflection")
GEOMETRY = ("Position", "Normal", "Tangent", "True Normal", "Incoming", "Parametric", "Backfacing")
OBJECT = N("TexCoord")["Object"]
NORMAL = N("NewGeometry")["Normal"]
RIPPLES = N("VectorMath", N("VectorMath", OBJECT, (1.5, 2, 1), operation="MULTIPLY"), operation="SINE")


def shown(value):
    """Negative values stay visible."""
    return N("VectorMath", value, 0.01, 1.0, operation="MULTIPLY_ADD")


def glowing(value):
    block = material(N("Emission", Color=shown(value)))
    block.cycles.emission_sampling, block.pass_index = "NONE", 7
    return block


def displaced(value, offset, method):
    block = glowing(value)
    block.displacement_method, tree = method, block.node_tree
    tree.links.new(offset.build(tree), tree.get_output_node("ALL").inputs["Displacement"])
    return block


def bowl():
    """A smooth shape, open so that some of its back shows, with a second UV map, colours and attributes."""
    thing = add("uv_sphere", smooth=True, segments=24, ring_count=12)
    whole, mesh = thing.data, bpy.data.meshes.new("bowl")
    kept = [face for face in whole.polygons if face.center.z < 0.8]
    mesh.from_pydata([vertex.co for vertex in whole.vertices], [], [face.vertices for face in kept], shade_flat=False)
    uvs = np.array([whole.uv_layers[0].uv[corner].vector for face in kept for corner in face.loop_indices], np.float32)
    mesh.uv_layers.new(name="first").uv.foreach_set("vector", uvs.ravel())
    mesh.uv_layers.new(name="second").uv.foreach_set("vector", (uvs[:, ::-1] * 2).ravel())
    rng, count = np.random.default_rng(1), len(mesh.vertices)
    mesh.color_attributes.new("paint", "FLOAT_COLOR", "POINT").data.foreach_set("color", rng.random(4 * count))
    mesh.color_attributes.default_color_name = "paint"
    mesh.attributes.new("weight", "FLOAT", "POINT").data.foreach_set("value", rng.random(count))
    bpy.data.objects.remove(thing)
    return mesh


def lay_out(cases, mesh, scale):
    side = math.ceil(math.sqrt(len(cases)))
    for index, case in enumerate(cases.values()):
        thing = bpy.data.objects.new("case", mesh.copy())
        thing.data.materials.append(glowing(case) if isinstance(case, N) else case)
        thing.location = (index % side - (side - 1) / 2, index // side - (side - 1) / 2, 0)
        thing.rotation_euler, thing.scale = (0.5, 0.4, 0.3), scale
        thing.color, thing.pass_index, thing["tint"] = (0.1, 0.2, 0.3, 0.4), 3, [0.5, 0.25, 2.0]
        bpy.context.scene.collection.objects.link(thing)
    camera((0, 0, 10 * side), (0, 0, 0), lens=360).rotation_euler = (0, 0, 0)
    return side


def differing(cases, tolerance=0.01, share=0.05, samples=1, mesh=None, scale=(0.45, 0.36, 0.4)):
    """The cases that are off on more than a share of their pixels; some lie on an edge."""
    side = lay_out(cases, mesh or bowl(), scale)
    ours, theirs = (pixel_centres(engine, side * TILE, samples) for engine in ("GONIO", "CYCLES"))
    found = []
    for index, name in enumerate(cases):
        tile = np.s_[index // side * TILE :, index % side * TILE :]
        a, b = (image[tile][:TILE, :TILE] for image in (ours, theirs))
        covered = b.max(-1) > 0
        assert covered.sum() > 20
        errors = abs(a - b).max(-1)[covered] * 100
        if not np.quantile(errors, 1 - share) <= tolerance:
            middle = TILE // 2, TILE // 2
            found.append(
                f"{name}: {np.quantile(errors, [0.5, 1 - share])}; {a[middle] * 100 - 100}, {b[middle] * 100 - 100}"
            )
    return found


def outputs(node, names, label=""):
    return {f"{node.kind} {label} {name}": node[name] for name in names}


def test_coordinates_and_geometry():
    other = add("cube", at=(3, 2, 500), scale=(100, 200, 300), turn=(0.1, 0.2, 0.3))
    other.hide_render = True
    cases = outputs(N("TexCoord"), COORDINATES) | outputs(N("NewGeometry"), GEOMETRY)
    cases |= outputs(N("TexCoord", object=other), ["Object"], "of another")
    cases |= outputs(N("ObjectInfo"), ("Location", "Color", "Alpha", "Object Index", "Material Index", "Random"))
    cases |= outputs(N("CameraData"), ("View Vector", "View Z Depth", "View Distance"))
    cases |= outputs(N("LayerWeight", 0.3), ("Fresnel", "Facing")) | outputs(N("LayerWeight", 0.8), ["Facing"], "high")
    cases |= {"fresnel": N("Fresnel", 1.7), "second map": N("UVMap", uv_map="second"), "map": N("UVMap")}
    cases |= {f"radial {axis}": N("Tangent", axis=axis) for axis in "XYZ"}
    cases |= {f"tangent {name}": N("Tangent", direction_type="UV_MAP", uv_map=name) for name in ("", "second")}
    cases |= {"wire": N("Wireframe", 0.02), "pixel wire": N("Wireframe", 0.3, use_pixel_size=True)}
    assert not differing(cases, 0.02)


def test_attributes(blender):
    blender["warmth"], blender.view_layers[0]["shade"] = 0.75, [0.1, 0.2, 0.3, 0.4]
    names = {
        "GEOMETRY": ("paint", "weight", "second", "position", "missing"),
        "OBJECT": ("tint", "color", "missing"),
        "INSTANCER": ("tint",),
        "VIEW_LAYER": ("warmth", "shade", "render.fps", "missing"),
    }
    cases = {}
    for kind in names:
        for name in names[kind]:
            node = N("Attribute", attribute_type=kind, attribute_name=name)
            cases |= outputs(node, ("Color", "Fac", "Alpha"), f"{kind} {name}")
    for name in ("", "paint", "missing"):
        cases |= outputs(N("VertexColor", layer_name=name), ("Color", "Alpha"), name)
    assert not differing(cases, 0.02)


def test_vector_transform():
    spaces = ("WORLD", "OBJECT", "CAMERA")
    cases = {
        f"{kind} {old} {new}": N(
            "VectorTransform", (0.3, -0.5, 0.7), vector_type=kind, convert_from=old, convert_to=new
        )
        for kind in ("POINT", "VECTOR", "NORMAL")
        for old in spaces
        for new in spaces
    }
    assert not differing(cases)


def test_normal_maps_and_displacement_vectors():
    color, cases = (0.7, 0.35, 0.9), {"second map": N("NormalMap", 1.0, (0.7, 0.35, 0.9), uv_map="second")}
    for space in ("TANGENT", "OBJECT", "WORLD", "BLENDER_OBJECT", "BLENDER_WORLD"):
        cases |= {f"{space} {strength}": N("NormalMap", strength, color, space=space) for strength in (0.4, 1, 2)}
        if bpy.app.version >= (5, 2):
            cases[f"{space} DirectX"] = N("NormalMap", 1, color, space=space, convention="DIRECTX")
    cases |= {f"along {space}": N("Displacement", 0.9, 0.2, 1.5, space=space) for space in ("OBJECT", "WORLD")}
    for space in ("TANGENT", "OBJECT", "WORLD"):
        cases[f"vector {space}"] = N("VectorDisplacement", color, 0.2, 1.5, space=space)
    assert not differing(cases)


def test_bumps():
    bump = N("Bump", Distance=0.2, Height=RIPPLES)
    cases = {
        "plain": bump,
        "inverted": N("Bump", Distance=0.2, Height=RIPPLES, invert=True),
        "weak": N("Bump", Strength=0.4, Distance=0.2, Height=RIPPLES),
        "flat": N("Bump"),
        "chained": N("Bump", Distance=0.1, Height=N("TexCoord")["Generated"], Normal=bump),
    }
    offset = N("Displacement", RIPPLES, 0.0, 0.3)
    for name, value in {"normal": NORMAL, "facing": N("LayerWeight")["Facing"], "bump": bump}.items():
        cases[f"displaced {name}"] = displaced(value, offset, "BUMP")
    assert not differing(cases, 0.03)


@pytest.mark.parametrize("method", ["DISPLACEMENT", "BOTH"])
def test_true_displacement(method):
    offset = N("Displacement", N("VectorMath", N("TexCoord")["Generated"], operation="LENGTH"), 0.8, 0.6)
    cases = {name: displaced(N("NewGeometry")[name], offset, method) for name in ("Position", "Normal")}
    assert not differing(cases, 0.05, share=0.1)


def test_traced_nodes():
    """On two boxes that meet at an edge. Both engines' results are noisy."""
    thing = add("cube", size=1.2)
    add("cube", at=(0.4, 0.3, 0.5), size=0.9)
    thing.select_set(True)
    bpy.context.view_layer.objects.active = thing
    bpy.ops.object.join()
    mesh = thing.data
    bpy.data.objects.remove(thing)
    cases = {
        "occlusion": N("AmbientOcclusion", (0.9, 0.5, 0.2), 2.0),
        "own": N("AmbientOcclusion", Distance=2.0, only_local=True)["AO"],
        "inside": N("AmbientOcclusion", Distance=0.2, inside=True)["AO"],
        "bevel": N("Bevel", 0.15, samples=16),
    }
    if hasattr(bpy.types, "ShaderNodeRaycast"):
        ray = N("Raycast", Direction=N("VectorMath", NORMAL, (0.6, 0.5, 0.2)), Length=2.0)
        cases |= outputs(ray, ("Is Hit", "Self Hit", "Hit Distance", "Hit Position", "Hit Normal"))
        cases["unlinked"] = N("Raycast")["Hit Distance"]
    assert not differing(cases, 0.05, share=0.1, samples=128, mesh=mesh)


def strands():
    curves = bpy.data.hair_curves.new("strands")
    curves.add_curves([4, 4])
    places = [(x, y, 0.1 * y * y) for x in (-0.45, 0.45) for y in (-1, -0.3, 0.3, 0.8 + 0.3 * x)]
    curves.attributes["position"].data.foreach_set("vector", np.ravel(places))
    curves.attributes.new("radius", "FLOAT", "POINT").data.foreach_set("value", np.linspace(0.4, 0.3, 8))
    return curves


def test_curves_info():
    names = ("Is Strand", "Intercept", "Length", "Thickness", "Tangent Normal", "Random")
    cases = outputs(N("HairInfo"), names) | outputs(N("NewGeometry"), ["Tangent"])
    assert not differing(cases, 0.05, share=0.2, mesh=strands(), scale=(0.4,) * 3)


@pytest.mark.skipif(bpy.app.version < (4, 5), reason="a mesh cannot be converted to a point cloud")
def test_point_info():
    thing = add("ico_sphere", radius=0.7, subdivisions=1)
    bpy.ops.object.convert(target="POINTCLOUD")
    cloud = thing.data
    radii = cloud.attributes.get("radius") or cloud.attributes.new("radius", "FLOAT", "POINT")
    radii.data.foreach_set("value", np.linspace(0.3, 0.45, len(cloud.points)))
    bpy.data.objects.remove(thing)
    cases = outputs(N("PointInfo"), ("Position", "Radius", "Random"))
    assert not differing(cases, share=0.15, mesh=cloud, scale=(0.4,) * 3)


def images(size=16, samples=1):
    return [pixel_centres(engine, size, samples) for engine in ("GONIO", "CYCLES")]


def blend(values):
    """Many values in one, with unlike weights."""
    total = 2.0
    for index, value in enumerate(values):
        total = N(
            "VectorMath", value, (0.05 + 0.01 * index, 0.1 - 0.005 * index, 0.07), total, operation="MULTIPLY_ADD"
        )
    return total


def test_particles_and_their_instancer(blender):
    names = ("Index", "Random", "Age", "Lifetime", "Location", "Size", "Velocity", "Angular Velocity")
    values = [N("ParticleInfo")[name] for name in names] + [N("UVMap", from_instancer=True)]
    values += [N("TexCoord", from_instancer=True)[name] for name in ("Generated", "UV")]
    source = add("cube", glowing(blend(values)), at=(0, 0, 50))
    emitter = add("grid", x_subdivisions=2, y_subdivisions=2)
    emitter.show_instancer_for_render = False
    settings = emitter.modifiers.new("particles", "PARTICLE_SYSTEM").particle_system.settings
    settings.count, settings.frame_end, settings.render_type, settings.instance_object = 12, 2, "OBJECT", source
    settings.particle_size, settings.size_random = 0.25, 0.3
    for frame in range(1, 5):
        blender.frame_set(frame)
    camera((0, 0, 4), (0, 0, 0))
    ours, theirs = images()
    assert (theirs > 0).mean() > 0.2
    assert (abs(ours - theirs) < 2e-5).mean() > 0.97


def test_coordinates_on_the_world():
    camera((1, -4, 2))
    values = [N("TexCoord")[name] for name in COORDINATES] + [N("LightPath")["Ray Depth"]]
    world(blend(values + [N("NewGeometry")[name] for name in ("Position", "Normal", "Incoming")]))
    np.testing.assert_allclose(*images(), atol=2e-3)


@pytest.mark.parametrize("kind", ["POINT", "SPOT", "SUN", "AREA"])
def test_coordinates_on_lamps(kind):
    add("plane", diffuse(), size=12)
    camera((0, -2, 5), (0, 0, 0))
    lamp = light(kind, 3 if kind == "SUN" else 500, **{"angle": 0} if kind == "SUN" else {"shadow_soft_size": 0})
    values = [N("TexCoord")[name] for name in ("Generated", "Normal", "Object")] + [N("NewGeometry")["Incoming"]]
    strength = N("LightFalloff", 0.3, 2.0)["Linear"]
    wire(lamp.data, "ShaderNodeOutputLight", N("Emission", blend(values), strength), None)
    ours, theirs = images(samples=32)
    assert theirs.mean() > 0.01
    np.testing.assert_allclose(ours, theirs, rtol=0.03, atol=3e-3)


@pytest.mark.parametrize(
    "shader", ["BsdfDiffuse", "BsdfAnisotropic", "BsdfRefraction", "BsdfTranslucent", "BsdfTransparent"]
)
def test_light_path_behind(shader):
    """A card, seen straight on, inside a ball that glows with what kind of ray it sees."""
    kinds = ("Camera", "Shadow", "Diffuse", "Glossy", "Singular", "Reflection", "Transmission")
    names = [f"Is {kind} Ray" for kind in kinds]
    names += [f"{kind} Depth" for kind in ("Ray", "Diffuse", "Glossy", "Transparent", "Transmission")] + ["Ray Length"]
    glow = material(N("Emission", blend([N("LightPath")[name] for name in names])))
    glow.cycles.emission_sampling = "NONE"
    add("ico_sphere", glow, radius=2, subdivisions=4)
    sharp = {"Roughness": 0} if shader in ("BsdfAnisotropic", "BsdfRefraction") else {}
    add("plane", N(shader, Color=1.0, **sharp), turn=(0, 0, 0.2), size=0.02)
    camera((0, 0, 1), (0, 0, 0), type="ORTHO", ortho_scale=0.04)
    np.testing.assert_allclose(*images(4, 16), rtol=5e-3)
