"""Shows a radiosity solution: each surface's own colour times the light interpolated across its patch.

Mirrors and glass are followed from the camera, as in the two-pass method of Wallace, Cohen and Greenberg 1987.
"""

from ..core.lanes import Vec3
from ..core.language import cast, inlined, local, outlined
from ..core.maths import maximum
from ..geometry.records import NOTHING
from ..radiosity.patches import find_patch
from ..radiosity.reflectance import matte_albedos
from ..radiosity.solver import RadiosityTracer, Solution
from ..shading.records import Event, Response, Shading, ShadingPoint, Surface, spectrum
from .classic import tree_tracer
from .recording import add_reflected_light, note_first_scattering
from .tracer import Method, Tracer


@inlined
def light_at(solution: Solution, point: ShadingPoint, shading: Shading, is_back: bool) -> tuple[Vec3, Vec3]:
    """Direct and indirect."""
    if shading == Shading.CONSTANT:
        return Vec3(1.0), Vec3(0.0)
    patch, weights = find_patch(solution.mosaic, point)
    if patch == NOTHING:
        return Vec3(0.0), solution.ambient
    direct, indirect = Vec3(0.0), Vec3(0.0)
    for corner in range(3):
        light = solution.light + (4 * solution.mosaic.patches[patch].vertices[corner] + 2 * int(is_back))
        weight = 1 / 3 if shading == Shading.FLAT else weights[corner]
        direct += light[0] * weight
        indirect += light[1] * weight
    return maximum(direct, 0.0), maximum(indirect, 0.0)


@outlined
def gather(tracer: Tracer, point: ShadingPoint, surface: Surface, share: float, step: int) -> None:
    solution, shading = cast(RadiosityTracer, tracer).solution, tracer.materials[point.material].shading
    near, far, depth = local(Response), local(Response), tracer.depth
    matte_albedos(surface, near, far)
    for side in range(2 if surface.events & Event.TRANSMISSION else 1):
        albedos = far if side else near
        direct, indirect = light_at(solution, point, shading, point.backfacing == (side == 0))
        add_reflected_light(tracer, spectrum(tracer, direct), albedos)
        note_first_scattering(tracer, Event.DIFFUSE, albedos)
        tracer.depth = depth + 1  # sorts the rest into the indirect passes
        add_reflected_light(tracer, spectrum(tracer, indirect), albedos)
        tracer.depth = depth


METHOD = Method(tree_tracer(gather, mirrors=True, distributed=False), is_noiseless=True, needs_solution=True)
