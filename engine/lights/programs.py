"""What a material's emission is known to be without running it at every sample."""

from weakref import WeakKeyDictionary

import numpy as np

from ..core.aliases import Array
from ..core.lanes import Packed3, Vec3
from ..core.language import Ptr, inlined, kernel, local
from ..core.layout import hints
from ..core.maths import FLOAT_MAX
from ..core.memory import Block, compiled, zeros
from ..shading.effects import emit
from ..shading.graph import is_implicit
from ..shading.interpreter import run
from ..shading.material import RGB_LANES, Material
from ..shading.probe import free_point
from ..shading.records import Context, Program, ShadingPoint, Surface

_steady: WeakKeyDictionary[Material, Array] = WeakKeyDictionary()


def is_steady(material: Material) -> bool:
    """Whether its emission is the same everywhere and for every ray."""
    operations = material.programs["emission"].operations - {emit}
    return not any(is_implicit(*parameter) for operation in operations for parameter in hints(operation).items())


@inlined
def sky_point(context: Context, direction: Vec3, point: ShadingPoint) -> None:
    free_point(context, direction, -direction, -direction, point)
    point.distance, point.ray_kind = FLOAT_MAX, 0


@kernel
def _emission(context: Context, program: Program, result: Ptr[Packed3]) -> None:
    point, surface = local(ShadingPoint), local(Surface)
    sky_point(context, Vec3(0, 0, 1), point)
    run(program, point, surface)
    result[0] = Vec3(surface.emission)


def steady_emission(material: Material) -> Array:
    """The RGB emission of a steady material."""
    if material not in _steady:
        result = np.zeros(3, np.float32)
        if material.has("emission"):
            source = material.programs["emission"]
            program = Block(Program, instructions=source.instructions, count=len(source.instructions))
            memory = zeros(source.size, np.uint8)
            memory[:] = source.memory()
            compiled(_emission)(Block(Context, memory=memory, **RGB_LANES), program, result)
        _steady[material] = result
    return _steady[material]
