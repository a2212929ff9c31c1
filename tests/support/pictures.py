"""Rendering one scene alike in Gonio and in Cycles, and the distance between two images."""

import tempfile
from pathlib import Path

import bpy
import numpy as np

BOUNCES = 12


def configure(engine="GONIO", samples=16, seed=0, size=None):
    """The same unbiased settings for both engines. `size` is a side, or a width and a height."""
    scene = bpy.context.scene
    scene.render.engine = engine
    if size:
        scene.render.resolution_x, scene.render.resolution_y = size if isinstance(size, tuple) else (size, size)
        scene.render.resolution_percentage = 100
    settings = getattr(scene, engine.lower())
    settings.samples, settings.seed, settings.max_bounces = samples, seed, BOUNCES
    settings.use_denoising = settings.use_adaptive_sampling = False
    settings.sample_clamp_indirect = 0
    if engine == "CYCLES":
        for kind in ("diffuse", "glossy", "transmission", "volume"):
            setattr(settings, f"{kind}_bounces", BOUNCES)
        settings.blur_glossy = settings.sample_clamp_direct = settings.light_sampling_threshold = 0
        settings.caustics_reflective = settings.caustics_refractive = True
        settings.device, settings.time_limit = "CPU", 0


def load(path):
    """An image file as RGBA, bottom row first."""
    block = bpy.data.images.load(str(path))
    pixels = np.empty((block.size[1], block.size[0], 4), np.float32)
    block.pixels.foreach_get(pixels.ravel())
    bpy.data.images.remove(block)
    return pixels


def choose_format(file_format):
    formats = bpy.context.scene.render.image_settings
    if hasattr(formats, "media_type"):
        formats.media_type = "MULTI_LAYER_IMAGE" if file_format.endswith("MULTILAYER") else "IMAGE"
    formats.file_format, formats.color_mode, formats.color_depth = file_format, "RGBA", "32"


def composite(name):
    """Makes the compositor put out one pass."""
    scene = bpy.context.scene
    if hasattr(scene, "compositing_node_group"):
        tree = scene.compositing_node_group = bpy.data.node_groups.new("compositor", "CompositorNodeTree")
        tree.interface.new_socket("Image", in_out="OUTPUT", socket_type="NodeSocketColor")
        output = tree.nodes.new("NodeGroupOutput")
    else:
        scene.use_nodes = True
        tree, output = scene.node_tree, scene.node_tree.nodes["Composite"]
    tree.links.new(tree.nodes.new("CompositorNodeRLayers").outputs[name], output.inputs[0])


def render():
    """Renders the open scene; returns linear RGBA, bottom row first."""
    bpy.ops.render.render()
    return result()


def result():
    """The picture that was rendered last."""
    choose_format("OPEN_EXR")
    with tempfile.TemporaryDirectory() as folder:
        bpy.data.images["Render Result"].save_render(f"{folder}/frame.exr")
        return load(Path(folder, "frame.exr"))


def render_passes():
    """Renders the open scene; returns each pass of its multilayer EXR, such as "ViewLayer.Depth", bottom row first."""
    choose_format("OPEN_EXR_MULTILAYER")
    bpy.ops.render.render()
    with tempfile.TemporaryDirectory() as folder:
        bpy.data.images["Render Result"].save_render(f"{folder}/frame.exr")
        return load_passes(Path(folder, "frame.exr"))


def load_passes(path):
    if hasattr(bpy.utils, "expose_bundled_modules"):
        bpy.utils.expose_bundled_modules()
    import OpenImageIO

    channels = {}
    file, part = OpenImageIO.ImageInput.open(str(path)), 0
    while file.seek_subimage(part, 0):
        names = file.spec().channelnames
        pixels = file.read_image(part, 0, 0, len(names), "float")[::-1]
        for index, name in enumerate(names):
            channels.setdefault(name.rpartition(".")[0], []).append(pixels[..., index])
        part += 1
    file.close()
    return {name: np.stack(planes, -1) for name, planes in channels.items()}


def blocks(pixels, side=4):
    height, width = pixels.shape[0] // side, pixels.shape[1] // side
    return pixels[: height * side, : width * side].reshape(height, side, width, side, -1).mean((1, 3))


def distance(ours, reference):
    """(overall, local): the worst channel's error in the mean, and the mean error of the worst tenth of blocks."""
    if ours.shape != reference.shape or not np.isfinite(ours).all():
        return np.inf, np.inf
    # Highlights are compressed so that a few bright pixels do not decide the result.
    a, b = (np.log1p(np.maximum(blocks(pixels), 0)) for pixels in (ours, reference))
    floor = max(0.25 * b[..., :3].mean(), 1e-4)
    overall = (abs(a.mean((0, 1)) - b.mean((0, 1))) / (b.mean((0, 1)) + floor)).max()
    errors = np.sort((abs(a - b) / (b + floor)).max(-1), axis=None)
    return float(overall), float(errors[-max(len(errors) // 10, 1) :].mean())
