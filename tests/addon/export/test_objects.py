"""Objects, instances and their attributes, against Cycles."""

import bpy
import numpy as np
import pytest
from support.kit import N, add, diffuse, light, material, stage
from support.likeness import assert_like_cycles, from_above, geometry_nodes, glow, linked, particles

from gonio.addon.export.scene import Exporter

RANDOM = N("ObjectInfo")["Random"]


def cells(side=4):
    """The centres of a grid of unit squares."""
    return iter([(x - (side - 1) / 2, y - (side - 1) / 2, 0) for y in range(side) for x in range(side)])


def exported():
    exporter = Exporter()
    return exporter.final(bpy.context.evaluated_depsgraph_get()), [str(record) for record in exporter.warnings]


def instancer(collection, at):
    holder = linked(None, at)
    holder.instance_type, holder.instance_collection = "COLLECTION", collection
    return holder


def test_every_kind_of_instance_has_cycles_place_and_random_number(blender):
    from_above(4)
    at, shade = cells(), glow(N("CombineXYZ", RANDOM, 0.5, N("ObjectInfo")["Object Index"]))
    first = add("plane", shade, next(at), size=0.8)
    for name in ("twin", "Ünï 名前", "a rather long name that overflows the hash"):
        linked(first.data, next(at), name).pass_index = len(name) % 2
    inner, outer = bpy.data.collections.new("inner"), bpy.data.collections.new("outer")
    for x in (-0.25, 0.25):
        linked(first.data, (x, 0, 0), collection=inner).scale = (0.4, -1, 1)
    linked(None, collection=outer).instance_type = "COLLECTION"
    outer.objects[0].instance_collection = inner
    instancer(inner, next(at)), instancer(outer, next(at)), instancer(inner, next(at)).scale.zero()
    for kind in ("VERTS", "FACES"):
        host = add("grid", at=next(at), size=0.6, x_subdivisions=2, y_subdivisions=2)
        host.instance_type, host.show_instancer_for_render = kind, False
        add("plane", shade, size=0.25).parent = host
    emitter = add("plane", at=next(at), size=0.8)
    emitter.show_instancer_for_render = False
    grain = add("ico_sphere", shade, (9, 0, 0), subdivisions=1)
    particles(emitter, type="HAIR", count=6, render_type="OBJECT", instance_object=grain, particle_size=0.03)

    def scatter(node, geometry):
        cube = node("SetMaterial", Geometry=node("MeshCube", Size=(0.3,) * 3), Material=shade)
        return node("InstanceOnPoints", Points=geometry, Instance=cube)

    geometry_nodes(add("plane", at=next(at), size=0.5), scatter)
    for kind in ("text", "metaball"):
        getattr(bpy.ops.object, f"{kind}_add")(location=next(at), radius=0.4)
        bpy.context.object.data.materials.append(shade)
    bpy.ops.curve.primitive_bezier_circle_add(location=next(at), radius=0.3)
    bpy.context.object.data.bevel_depth = 0.1
    bpy.context.object.data.materials.append(shade)
    bpy.ops.surface.primitive_nurbs_surface_sphere_add(location=next(at), radius=0.4)
    bpy.context.object.data.materials.append(shade)
    assert_like_cycles()


def test_mesh_attributes(blender):
    from_above(5)
    at, random = cells(5), np.random.default_rng(1)

    def head(value):
        return add("monkey", glow(value), next(at), (0.35,) * 3, (-1.5, 0, 0), smooth=True)

    head(N("MapRange", N("NewGeometry")["Pointiness"], 0.4, 0.6))
    head(N("NewGeometry")["Random Per Island"]).modifiers.new("split", "EDGE_SPLIT")
    generated = N("TexCoord")["Generated"]
    head(generated).modifiers.new("twist", "SIMPLE_DEFORM").angle = 2
    mesh = head(generated).data
    mesh.use_auto_texspace, mesh.texspace_location, mesh.texspace_size = False, (0.3, 0, 0), (2, 1, 1.5)
    keyed = head(generated)
    keyed.shape_key_add()
    key = keyed.shape_key_add()
    key.value = 1
    key.data.foreach_set("co", np.array([point.co.zyx for point in key.data]).ravel())
    mesh = head(N("TexCoord")["UV"]).data
    mesh.uv_layers.new().uv.foreach_set("vector", random.random(2 * len(mesh.loops)))
    mesh.uv_layers[1].active_render = True
    head(N("Attribute", attribute_name="UVMap")["Vector"])
    head(N("Attribute", attribute_name="absent")["Color"])
    layers = [("FLOAT", "EDGE"), ("INT", "FACE"), ("BOOLEAN", "POINT"), ("FLOAT2", "POINT"), ("FLOAT_VECTOR", "CORNER")]
    for kind, domain in [*layers, ("FLOAT_COLOR", "POINT"), ("BYTE_COLOR", "CORNER"), ("INT8", "FACE")]:
        is_color = "COLOR" in kind
        mesh = head(N("VertexColor") if is_color else N("Attribute", attribute_name="own")["Color"]).data
        data = mesh.attributes.new("own", kind, domain).data
        field = "color" if is_color else "vector" if kind in ("FLOAT2", "FLOAT_VECTOR") else "value"
        values = random.random(len(data) * np.size(getattr(data[0], field)))
        data.foreach_set(field, values if "FLOAT" in kind or is_color else (values > 0.5).tolist())
        if is_color:
            mesh.color_attributes.render_color_index = 0

    def halved(vector):
        return glow(N("VectorMath", vector, (0.5,) * 3, (0.5,) * 3, operation="MULTIPLY_ADD"))

    bent = halved(N("NormalMap", Color=(0.9, 0.2, 0.7)))
    add("monkey", bent, next(at), (-0.35, 0.35, 0.35), (-1.5, 0, 0), smooth=True)
    add("cylinder", bent, next(at), (0.3,) * 3, (0.7, 0.3, 0))  # has n-gons
    add("torus", bent, next(at), (0.35,) * 3, smooth=True, generate_uvs=False)
    add("torus", halved(N("Tangent", direction_type="UV_MAP")), next(at), (0.35,) * 3, smooth=True)
    normal = halved(N("NewGeometry")["Normal"])
    add("cone", normal, next(at), (0.3, -0.4, 0.3), (1, 0, 0), smooth=True).data.set_sharp_from_angle(angle=1)
    mesh = add("plane", normal, next(at), size=0.8).data
    mesh.normals_split_custom_set([(0.6, 0, 0.8), (0, 0.6, 0.8), (0, 0, 1), (-0.6, 0, 0.8)])
    assert_like_cycles(size=120, worst=0.04)


def test_object_instancer_and_particle_attributes(blender):
    from_above(4)
    at = cells()
    own, inherited = (
        glow(N("Attribute", attribute_name="tint", attribute_type=kind)) for kind in ("OBJECT", "INSTANCER")
    )
    add("plane", own, next(at), size=0.8)["tint"] = (0.2, 0.9, 0.4)
    add("plane", inherited, next(at), size=0.8).data["tint"] = 0.6
    add("plane", own, next(at), size=0.8)["tint"] = "words"
    add("plane", glow(N("Attribute", attribute_name="scale", attribute_type="OBJECT")), next(at), (0.4, 0.3, 0.9))
    group = bpy.data.collections.new("group")
    linked(add("plane", inherited, next(at), size=0.8).data, collection=group)["tint"] = 0.3
    instancer(group, next(at))["tint"] = (0.9, 0.1, 0.1)
    instancer(group, next(at))

    def tinted(node, points, instance):
        copies = node("InstanceOnPoints", Points=points, Instance=instance)
        color = node("FunctionNodeRandomValue", data_type="FLOAT_VECTOR")
        layer = {"data_type": "FLOAT_VECTOR", "domain": "INSTANCE", "Name": "tint"}
        return node("StoreNamedAttribute", **layer, Geometry=copies, Value=color)

    def cube(node, side):
        return node("SetMaterial", Geometry=node("MeshCube", Size=(side,) * 3), Material=inherited)

    def nested(node, geometry):
        square = node("MeshGrid", Size_X=0.25, Size_Y=0.25, Vertices_X=2, Vertices_Y=2)
        inner = node("JoinGeometry", Geometry=[tinted(node, square, cube(node, 0.15)), cube(node, 0.1)])
        return tinted(node, geometry, inner)

    def with_ids(node, geometry):
        ball = node("SetMaterial", Geometry=node("MeshIcoSphere", Radius=0.15, Subdivisions=2), Material=inherited)
        return tinted(node, node("DistributePointsOnFaces", Mesh=geometry, Density=20), ball)

    if bpy.app.version >= (4, 5):
        for build in (lambda node, geometry: tinted(node, geometry, cube(node, 0.4)), nested, with_ids):
            geometry_nodes(add("plane", at=next(at), size=0.5), build)
    for output in ("Generated", "UV"):
        host = add("grid", at=next(at), size=0.8, x_subdivisions=2, y_subdivisions=2)
        host.instance_type, host.show_instancer_for_render = "FACES", False
        value = N("VectorMath", N("TexCoord", from_instancer=True)[output], operation="ABSOLUTE")
        add("plane", glow(value), size=0.35).parent = host
    info = N("ParticleInfo")
    age = N("Math", info["Age"], info["Lifetime"], operation="DIVIDE")
    index = N("Math", info["Index"], 8, operation="DIVIDE")
    for value in (N("CombineXYZ", info["Random"], age, index), N("VectorMath", info["Velocity"], operation="ABSOLUTE")):
        emitter = add("plane", at=next(at), size=0.7)
        emitter.show_instancer_for_render = False
        grain = add("ico_sphere", glow(value), (9, 0, 0), subdivisions=1)
        timing = {"frame_start": 1, "frame_end": 2, "lifetime": 5}
        particles(emitter, count=8, **timing, render_type="OBJECT", instance_object=grain, particle_size=0.15)
    for frame in (1, 2, 3):
        blender.frame_set(frame)
    assert_like_cycles(size=96)


def test_visibility_holdouts_and_instanced_lights(blender):
    stage(lit=False)
    blender.render.film_transparent = True
    lamps = bpy.data.collections.new("lamps")
    lamp = light("POINT", 150, (0, 0, 3), shadow_soft_size=0)
    blender.collection.objects.unlink(lamp)
    lamps.objects.link(lamp)
    instancer(lamps, (-2, -2, 0)), instancer(lamps, (2, -1, 0))
    cubes = [add("cube", diffuse((0.8, 0.3, 0.1)), (x * 0.6 - 1.5, 0, 0.7), size=0.45) for x in range(6)]
    cubes[0].visible_camera, cubes[1].visible_shadow, cubes[2].is_holdout = False, False, True
    for cube, switch in zip(cubes[3:], ("holdout", "indirect_only", "exclude"), strict=True):
        collection = bpy.data.collections.new(switch)
        blender.collection.children.link(collection)
        blender.collection.objects.unlink(cube)
        collection.objects.link(cube)
        setattr(bpy.context.view_layer.layer_collection.children[switch], switch, True)
    group = bpy.data.collections.new("group")
    linked(cubes[0].data, collection=group)
    instancer(group, (-0.6, -1, 0.5)).visible_camera = False
    instancer(group, (0.6, -1, 0.5)).is_holdout = True
    assert_like_cycles(64)


def test_slots_and_the_override(blender):
    from_above(2)
    thing = add("grid", glow((1, 0, 0)), x_subdivisions=4, y_subdivisions=1)
    for extra in (glow((0, 1, 0)), glow((0, 0, 1))):
        thing.data.materials.append(extra)
    thing.data.attributes.new("material_index", "INT", "FACE").data.foreach_set("value", [0, 1, 2, 70])
    thing.scale.y, thing.location.y = 0.5, 0.5
    twin = linked(thing.data, (0, -0.5, 0))
    twin.scale.y, twin.material_slots[1].link = 0.5, "OBJECT"
    twin.material_slots[1].material = glow(N("TexCoord")["UV"])
    assert_like_cycles(size=32)
    first, second = exported()[0].instances
    assert first.shape is second.shape and [*first.shape.attributes] == ["uv:"]
    bpy.context.view_layer.material_override = glow(N("TexCoord")["Generated"])
    assert_like_cycles(size=32)


@pytest.mark.parametrize("method", ["DISPLACEMENT", "BOTH"])
def test_displacement(blender, method):
    stage()
    rough = material(diffuse((0.8, 0.4, 0.2)))
    rough.displacement_method = method
    offset = N("Displacement", Height=N("TexNoise", Scale=2, Detail=0)["Fac"], Scale=1.2).build(rough.node_tree)
    rough.node_tree.links.new(offset, rough.node_tree.get_output_node("ALL").inputs["Displacement"])
    add("ico_sphere", rough, (-0.7, 0, 1), (0.6,) * 3, smooth=True, subdivisions=4)
    smooth = method == "BOTH" and bpy.app.version < (5, 0)  # there, Cycles tilts a flat face twice
    add("grid", rough, (0.8, 0, 0.6), (0.6,) * 3, smooth=smooth, x_subdivisions=24, y_subdivisions=24)
    assert_like_cycles(128, 48, worst=0.04)


def test_instances_stay_instances_and_meshes_stay_small(blender):
    from_above(2)
    head = add("monkey", smooth=True)
    host = add("grid", x_subdivisions=29, y_subdivisions=29)
    host.instance_type, head.parent = "VERTS", host
    group = max(exported()[0].instances, key=lambda group: len(group.transforms))
    mesh = group.shape
    arrays = mesh.positions, mesh.triangles, mesh.corner_points, mesh.triangle_faces, mesh.normals.values
    assert len(group.transforms) >= 900 and not mesh.attributes
    assert sum(array.nbytes for array in arrays) < 40 * len(mesh.triangles)


def test_what_is_unsupported_is_named(blender):
    from_above(2).data.type = "PANO"
    blender.camera.data.panorama_type, blender.camera.name = "MIRRORBALL", "Eye"
    add("plane").is_shadow_catcher = True
    light("SUN", 1).light_linking.receiver_collection = bpy.data.collections.new("lit")
    linked(bpy.data.meshes.new("empty"))
    warnings = exported()[1]
    assert len(warnings) == 3
    for name, words in {"Eye": "panorama", "Plane": "Shadow catchers", "light": "linking"}.items():
        assert any(text.startswith(f'Object "{name}"') and words in text for text in warnings)


@pytest.mark.filterwarnings("error")
def test_broken_meshes_export_with_every_derived_attribute(blender):
    from_above(2)
    facts = N("NewGeometry")
    shader = N("BsdfDiffuse", facts["Pointiness"], facts["Random Per Island"], N("NormalMap", Color=N("TexNoise")))
    add("monkey", shader, smooth=True).data.vertices[5].co = (np.nan, np.inf, 0)
    add("cube", shader).data.vertices.foreach_set("co", np.zeros(24))
    add("circle", shader)  # has no faces
    groups = exported()[0].instances
    assert len(groups) == 2
    for group in groups:
        assert {"pointiness", "random_per_island", "tangent:", "generated"} <= {*group.shape.attributes}


def test_no_camera_is_an_error(blender):
    with pytest.raises(ValueError, match="has no camera"):
        exported()
