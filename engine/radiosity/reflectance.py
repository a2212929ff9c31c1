"""A surface as radiosity sees it: every lobe but the perfectly sharp ones is matte."""

from ..core.lanes import Color
from ..core.language import inlined
from ..shading.records import Event, Response, Surface


@inlined
def matte_albedos(surface: Surface, near: Response, far: Response) -> None:
    """For the light on the viewer's side, and for that on the other."""
    near.diffuse = near.glossy = near.transmission = far.diffuse = far.glossy = far.transmission = Color(0.0)
    for index in range(surface.count):
        closure = surface.closures[index]
        for lobe in range(closure.lobe_count):
            event, albedo = closure.events[lobe], closure.albedos[lobe]
            if event & Event.SINGULAR:
                continue
            if not event & Event.TRANSMISSION:
                if event & Event.GLOSSY:
                    near.glossy += albedo
                else:
                    near.diffuse += albedo
            elif event & Event.GLOSSY:
                far.transmission += albedo
            else:
                far.diffuse += albedo
