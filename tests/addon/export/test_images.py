"""What the image cache loads, keeps and reports."""

import os
from itertools import product

import bpy
import numpy as np
import pytest
from PIL import Image
from support.kit import image

from gonio.addon.export import pixels
from gonio.addon.export.images import ImageCache
from gonio.engine.shading.operations.inputs import position
from gonio.engine.shading.probe import compute
from gonio.engine.shading.textures.image import Encoding, Texture, sample, srgb_to_linear
from gonio.engine.shading.textures.raster import Extension, Interpolation

pytestmark = pytest.mark.usefixtures("blender")


def export(cache, block):
    warnings = []
    cache.begin()
    texture = cache.get(block, None, bpy.context.evaluated_depsgraph_get(), warnings.append)
    cache.prune()
    return texture, warnings


def colour(texture, at=(0.5, 0.5, 0)):
    return compute(sample(texture, position())[0], [at])[0]


def file_image(path, level=255, shape=(4, 8, 3)):
    Image.fromarray(np.full(shape, level, np.uint8)).save(path)
    block = bpy.data.images.load(str(path))
    block.use_fake_user = True
    return block


def test_a_file_is_read_once_until_it_changes(tmp_path):
    cache, block = ImageCache(), file_image(tmp_path / "a.png")
    first = id(export(cache, block)[0])
    cache.invalidate(block)
    cache.begin()
    cache.prune()
    kept = export(cache, block)[0]
    assert id(kept) == first and colour(kept) == pytest.approx([1] * 3, abs=1e-4)
    file_image(tmp_path / "a.png", 0, (5, 5, 3))
    assert colour(export(cache, block)[0]) == pytest.approx([0] * 3)


def test_painting_shows_after_an_update():
    cache, block = ImageCache(), image(np.zeros((1, 1, 3)))
    block.use_fake_user, block.pixels = True, (1, 0, 0, 1)
    assert export(cache, block)[0] is export(cache, block)[0]
    block.pixels = (0, 1, 0, 1)
    cache.invalidate(block)
    assert colour(export(cache, block)[0]) == pytest.approx((0, 1, 0), abs=1e-4)


@pytest.mark.parametrize("decoder", ["OpenImageIO", "Blender"])
def test_bytes_stay_bytes_and_the_file_is_left_alone(tmp_path, monkeypatch, decoder):
    if decoder == "Blender":
        monkeypatch.setattr(pixels, "_open_image_io", lambda: None)
    plain, packed, wide = (file_image(tmp_path / "a.png", 128) for _ in range(3))
    packed.pack()
    wide.colorspace_settings.name = "Display P3"
    for block in (plain, packed, wide):
        block.buffers_free()
        texture, warnings = export(ImageCache(), block)
        assert (texture.size_in_bytes, warnings, block.has_data, block.is_dirty) == (4 * 8 * 4, [], False, False)
        assert colour(texture) == pytest.approx([0.21586] * 3, abs=1e-4)
    assert len(bpy.data.images) == 3


@pytest.mark.parametrize("damage", ["missing", "empty", "foreign", "cut off", "folder"])
def test_a_bad_file_is_named_each_time(tmp_path, damage):
    path = tmp_path / "bad.png"
    cache, block = ImageCache(), file_image(path)
    start = path.read_bytes()[:45]
    path.unlink()
    if damage == "folder":
        path.mkdir()
    elif damage != "missing":
        path.write_bytes({"empty": b"", "foreign": b"not a picture", "cut off": start}[damage])
    for _ in range(2):
        texture, (warning,) = export(cache, block)
        assert texture is None and str(path) in warning


def test_a_linked_images_path_is_relative_to_its_library(tmp_path):
    os.mkdir(tmp_path / "library")
    block = file_image(tmp_path / "library" / "wood.png")
    block.filepath_raw = "//wood.png"
    bpy.data.libraries.write(str(tmp_path / "library" / "wood.blend"), {block})
    with bpy.data.libraries.load(str(tmp_path / "library" / "wood.blend"), link=True) as (offered, taken):
        taken.images = offered.images
    assert colour(export(ImageCache(), taken.images[0])[0]) == pytest.approx([1] * 3, abs=1e-4)


def test_generated_tiles():
    block = bpy.data.images.new("tiles", 4, 4, tiled=True)
    block.tiles[0].generated_color = (0, 1, 0, 1)
    texture, warnings = export(ImageCache(), block)
    assert not warnings and colour(texture) == pytest.approx((0, 1, 0), abs=1e-4)
    assert colour(texture, (1.5, 0.5, 0)).tolist() == [1, 0, 1]


def test_pixels_that_are_not_finite_are_black():
    block = bpy.data.images.new("bad", 3, 1, float_buffer=True)
    block.pixels.foreach_set(np.float32([np.nan, 1, 1, 1, 1, np.inf, 1, 1, 3, 3, 3, 1]))
    texture = export(ImageCache(), block)[0]
    assert colour(texture, (0.3, 0.5, 0)).tolist() == [0, 0, 0] and colour(texture, (5 / 6, 0.5, 0)) == pytest.approx(
        [3] * 3
    )


def test_any_coordinate_reads_within_the_image():
    values = np.random.default_rng(0).integers(100, 200, (3, 5, 4), np.uint8)
    points = [*product((np.nan, np.inf, -np.inf, 3e38, -1e12, 2.0**24, -1e-9, 1.0), repeat=3)]
    textures = Texture(values, Encoding()), Texture({1001: values, 1013: values}, Encoding())
    for texture, *mode in [*product(textures[:1], Interpolation, Extension), (textures[1], 1, 0)]:
        green = compute(sample(texture, position(), *mode)[0], points)[:, 1]
        least = 0 if texture.is_tiled or mode[1] == Extension.CLIP else 99 / 255
        assert ((least <= green) & (green <= 201 / 255)).all()


def test_every_srgb_level():
    ramp = Texture(np.arange(256, dtype=np.uint8).reshape(1, 256, 1), Encoding(is_srgb=True))
    found = compute(sample(ramp, position(), Interpolation.CLOSEST)[0], [((i + 0.5) / 256, 0, 0) for i in range(256)])
    assert found[:, 0] == pytest.approx(srgb_to_linear(np.arange(256) / 255), rel=4e-5)
