"""Refuses a scene that cannot fit in memory, since the system would rather kill Blender than fail an allocation."""

import contextlib
import os
from math import inf
from pathlib import Path

from .geometry.description import Curves, Mesh, Shape
from .scene import Scene
from .shading.textures.image import Texture

GIGABYTE = 1e9
CONTAINER_LIMITS = ("/sys/fs/cgroup/memory.max", "/sys/fs/cgroup/memory/memory.limit_in_bytes")

# These are on the low side, so that nothing that would fit is refused.
PRIMITIVE_BYTES = 100
INSTANCE_BYTES = 200
PIXEL_BYTES = 64  # two slots of the film, the image, and its reader's copy
PASS_BYTES = 12
DENOISING_BYTES = 72


def memory_limit() -> float:
    """In bytes. Windows, which gives no figure here, fails allocations properly."""
    if chosen := os.environ.get("GONIO_MEMORY_GB"):
        try:
            return float(chosen) * GIGABYTE
        except ValueError:
            raise ValueError(f"GONIO_MEMORY_GB must be a number, not {chosen!r}") from None
    limits = [inf]
    with contextlib.suppress(AttributeError, ValueError, OSError):
        limits.append(os.sysconf("SC_PHYS_PAGES") * os.sysconf("SC_PAGE_SIZE"))
    for path in CONTAINER_LIMITS:
        with contextlib.suppress(ValueError, OSError):
            limits.append(int(Path(path).read_text()))
    return min(limit for limit in limits if limit > 0)


def _primitives(shape: Shape) -> int:
    if isinstance(shape, Mesh):
        return len(shape.triangles)
    return len(shape.positions) - (len(shape.offsets) - 1 if isinstance(shape, Curves) else 0)


def check(scene: Scene) -> None:
    settings = scene.settings
    width, height = settings.rendered_region[2:]
    pixel = PIXEL_BYTES + PASS_BYTES * len(settings.passes) + DENOISING_BYTES * settings.use_denoising
    primitives = sum(map(_primitives, {group.shape for group in scene.instances}))
    instances = sum(len(group.transforms) for group in scene.instances)
    programs = (program for material in {*scene.materials} for program in material.programs.values())
    images = {id(item): item for program in programs for item in program.resources if isinstance(item, Texture)}
    needs = {
        f"{width} x {height} pixels": width * height * pixel,
        f"{primitives:,} triangles, hair segments and points": primitives * PRIMITIVE_BYTES,
        f"{instances:,} instances": instances * INSTANCE_BYTES,
        "images": sum(image.size_in_bytes for image in images.values()),
    }
    if (total := sum(needs.values())) > (limit := memory_limit()):
        raise MemoryError(
            f"it needs at least {total / GIGABYTE:.3g} GB, mostly for {max(needs, key=needs.__getitem__)},"
            f" and the limit is {limit / GIGABYTE:.3g} GB"
        )
