"""The Image and Environment textures against Cycles, from every kind of source."""

from itertools import product

import bpy
import numpy as np
import pytest
from PIL import Image
from support import kit
from support.kit import N, image, swatches
from support.versus import A, disagreements, evaluate, pixel_centres

pytestmark = pytest.mark.usefixtures("blender")
RGBA = np.random.default_rng(5).integers(0, 256, (5, 7, 4), np.uint8)


def saved(path, pixels=RGBA):
    Image.fromarray(pixels).save(path)
    return str(path)


def saved_by_blender(path, file_format, depth):
    settings = bpy.context.scene.render.image_settings
    settings.file_format, settings.color_mode, settings.color_depth = file_format, "RGBA", depth
    source = image(swatches(channels=4) * (1, 1, 1, 0.3) + (0, 0, 0, 0.7), is_float=True)
    source.save_render(str(path))
    return str(path)


def loaded(path, space=None, **settings):
    block = bpy.data.images.load(path)
    if space:
        block.colorspace_settings.name = space
    for name, value in settings.items():
        setattr(block, name, value)
    return block


class WithAlpha(N):
    """Colour plus alpha, both from one node."""

    def build(self, tree):
        node = super().build(tree).node
        total = tree.nodes.new("ShaderNodeVectorMath")
        for output, socket in zip(node.outputs, total.inputs, strict=False):
            tree.links.new(output, socket)
        return total.outputs[0]


def both_ways(images, **settings):
    kinds = product(images.items(), (N, WithAlpha))
    return {(name, kind.__name__): kind("TexImage", A, image=block, **settings) for (name, block), kind in kinds}


def test_filters_extensions_and_projections():
    block, cases = image(RGBA / 255), {}
    near = N("VectorMath", A, (0.45, 0.45, 0.45), (0.5, 0.5, 0.5), operation="MULTIPLY_ADD")
    for mode in product(("Closest", "Linear", "Cubic", "Smart"), ("REPEAT", "EXTEND", "CLIP", "MIRROR")):
        for name, place in (("near", near), ("far", A)):
            cases[*mode, name] = N("TexImage", place, image=block, interpolation=mode[0], extension=mode[1])
    for projection in ("SPHERE", "TUBE"):
        cases[projection] = N("TexImage", A, image=block, projection=projection)
    for mode in product(("EQUIRECTANGULAR", "MIRROR_BALL"), ("Closest", "Linear", "Cubic")):
        cases[mode] = N("TexEnvironment", A, image=block, projection=mode[0], interpolation=mode[1])
    assert not disagreements(cases, tolerance=5e-4, exact=False)


@pytest.mark.parametrize("blend", [0.0, 0.3, 1.0])
def test_box_projection(blend):
    coordinates = N("TexCoord")["Object"]
    texture = N("TexImage", coordinates, image=image(swatches(3)), projection="BOX", projection_blend=blend)
    kit.camera((0, 0, 5), (0, 0, 0), type="ORTHO", ortho_scale=1.1)
    thing = kit.add("uv_sphere", N("Emission", Color=texture), segments=12, ring_count=8)
    thing.rotation_euler, thing.scale = (0.9, 2.4, 0.4), (1, 0.9, 1.3)
    ours, theirs = (pixel_centres(engine, (32, 32)) for engine in ("GONIO", "CYCLES"))
    assert theirs.std() > 0.03 and np.quantile(abs(ours - theirs), 0.98) < 0.003


def test_files_and_alpha_modes(tmp_path):
    paths = {
        "rgba": saved(tmp_path / "größe 1.png"),
        "rgb": saved(tmp_path / "rgb.jpg", RGBA[..., :3]),
        "grey": saved(tmp_path / "grey.png", RGBA[..., 0]),
        "deep grey": saved(tmp_path / "deep.png", RGBA[..., 0].astype(np.uint16) * 251),
        "float grey": saved(tmp_path / "float.tif", RGBA[..., 0] / np.float32(255)),
        "targa": saved(tmp_path / "rgba.tga"),
        "deep": saved_by_blender(tmp_path / "16.png", "PNG", "16"),
        "half": saved_by_blender(tmp_path / "16.exr", "OPEN_EXR", "16"),
        "float": saved_by_blender(tmp_path / "32.exr", "OPEN_EXR", "32"),
    }
    images = {name: loaded(path) for name, path in paths.items()}
    for name in ("rgba", "half"):
        images |= {(name, mode): loaded(paths[name], alpha_mode=mode) for mode in ("CHANNEL_PACKED", "NONE")}
        images[name, "data"] = loaded(paths[name], "Non-Color")
    assert not disagreements(both_ways(images), tolerance=5e-4, exact=False)


def test_grey_with_alpha_is_as_the_same_picture_in_rgba(tmp_path):
    images = {
        len(order): loaded(saved(tmp_path / f"{len(order)}.png", RGBA[..., order])) for order in ([0, 3], [0, 0, 0, 3])
    }
    (found,) = evaluate(both_ways(images), ["GONIO"])
    assert all((found[2, way] == found[4, way]).all() and found[2, way].std() > 0.02 for way in ("N", "WithAlpha"))


def test_images_in_memory(tmp_path):
    images = {"bytes": image(RGBA / 255), "floats": image(RGBA / 100, is_float=True)}
    images["floats"].alpha_mode = "PREMUL"  # Cycles 5 multiplies a packed straight float image by its alpha twice
    images["data"] = image(RGBA / 255, colorspace="Non-Color")
    for mode in ("STRAIGHT", "CHANNEL_PACKED", "NONE"):
        images["packed", mode] = loaded(saved(tmp_path / "packed.png"), alpha_mode=mode)
        images["packed", mode].pack()
    for is_float in (False, True):
        images["grid", is_float] = bpy.data.images.new("grid", 64, 32, float_buffer=is_float)
        images["grid", is_float].generated_type = "COLOR_GRID"
    images["painted"] = bpy.data.images.new("painted", 7, 5, alpha=True)
    images["painted"].pixels = (RGBA / 255).ravel()
    assert not disagreements(both_ways(images), tolerance=5e-4, exact=False)


def test_colour_spaces(tmp_path):
    paths = saved(tmp_path / "bytes.png", RGBA[..., :3]), saved_by_blender(tmp_path / "floats.exr", "OPEN_EXR", "32")
    spaces = ("Linear Rec.709", "ACEScg", "Linear CIE-XYZ D65", "Display P3", "Rec.1886", "Filmic Log")
    images = {space: loaded(paths[0], space) for space in spaces} | {"floats": loaded(paths[1], "ACES2065-1")}
    assert not disagreements(
        both_ways(images, interpolation="Closest"), tolerance=4e-3, exact=False
    )  # Cycles uses halves


@pytest.mark.skipif(bpy.app.version < (5, 0), reason="the working space is fixed before Blender 5")
def test_another_working_space(tmp_path):
    bpy.ops.wm.set_working_color_space(working_space="ACEScg")
    path = saved(tmp_path / "bytes.png", RGBA[..., :3])
    images = {space: loaded(path, space) for space in ("sRGB", "Linear Rec.709", "ACEScg", "Non-Color")}
    assert not disagreements(both_ways(images, interpolation="Closest"), tolerance=4e-3, exact=False)


def test_udim_tiles(tmp_path):
    for number, pixels in ((1001, RGBA), (1002, RGBA[::-1]), (1012, RGBA[1:, 2:])):
        saved(tmp_path / f"skin.{number}.png", pixels)
        saved(tmp_path / f"mixed.{number}.png", pixels[..., 0] if number == 1002 else pixels[..., :3])
    images = {}
    for name in ("skin", "packed", "mixed"):
        block = images[name] = loaded(str(tmp_path / f"{name.replace('packed', 'skin')}.1001.png"), source="TILED")
        for number in {1002, 1012} - {tile.number for tile in block.tiles}:
            block.tiles.new(number)
        block.reload()
    images["packed"].pack()
    place = N("VectorMath", A, (0.6, 0.6, 0), (1, 1, 0), operation="MULTIPLY_ADD")
    cases = {name: N("TexImage", place, image=block, interpolation="Closest") for name, block in images.items()}
    assert not disagreements(cases, exact=False)


def test_sequences_and_movies(blender, tmp_path):
    for frame in range(1, 7):
        saved(tmp_path / f"take2_{frame:03}.png", np.full((16, 16, 3), 35 * frame, np.uint8))
    sequence = loaded(str(tmp_path / "take2_001.png"), source="SEQUENCE")

    def timed(block, start, offset, cyclic):
        def setup(node):
            user = node.image_user
            user.frame_duration, user.frame_start, user.frame_offset, user.use_cyclic = 4, start, offset, cyclic

        return N("TexImage", A, image=block, setup=setup)

    kit.world(timed(sequence, 1, 0, False))
    kit.camera()
    render, settings = blender.render, blender.render.image_settings
    pixel_centres("CYCLES", (16, 16))
    if hasattr(settings, "media_type"):
        settings.media_type = "VIDEO"
    settings.file_format, render.ffmpeg.format, render.ffmpeg.codec = "FFMPEG", "MKV", "FFV1"
    render.filepath, blender.frame_end = str(tmp_path / "clip.mkv"), 4
    bpy.ops.render.render(animation=True)
    if hasattr(settings, "media_type"):
        settings.media_type = "IMAGE"
    movie = loaded(render.filepath)

    blender.frame_set(7)
    cases = {timing: timed(sequence, *timing) for timing in product((1, 6, 20), (1, 2), (False, True))}
    cases |= {("movie", start): timed(movie, start, 0, False) for start in (5, 6, 7)}
    assert not disagreements(cases)


def test_what_cannot_be_read_is_magenta(tmp_path):
    (tmp_path / "empty.png").touch()
    gone, empty = loaded(saved(tmp_path / "gone.png")), loaded(saved(tmp_path / "other.png"))
    gone.filepath, empty.filepath = str(tmp_path / "nowhere.png"), str(tmp_path / "empty.png")
    cases = {block: N("TexImage", A, image=block) for block in (gone, empty, None)}
    assert all(np.allclose(values, (1, 0, 1)) for values in evaluate(cases, ["GONIO"])[0].values())
