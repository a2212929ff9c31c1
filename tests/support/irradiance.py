"""Measures the irradiance that packed lights give, in three independent ways."""

import numpy as np

from gonio.engine.core.frames import around
from gonio.engine.core.lanes import Color, Vec3
from gonio.engine.core.language import Struct, clear, kernel, local
from gonio.engine.core.maths import dot, pi
from gonio.engine.core.memory import Block, compiled
from gonio.engine.core.sampler import start_sample, stratified
from gonio.engine.core.warps import cosine_hemisphere
from gonio.engine.geometry.records import NOTHING, Hit, Ray, RayKind
from gonio.engine.geometry.store import GeometryStore
from gonio.engine.lights.description import LampKind, Lamps
from gonio.engine.lights.records import Lights, LightSample, Receiver
from gonio.engine.lights.table import pack_lights
from gonio.engine.scene import Scene
from gonio.engine.shading.interpreter import run
from gonio.engine.shading.material import MaterialTable
from gonio.engine.shading.records import Context, ShadingPoint, Surface
from support.rays import matrix, unit


class Reading(Struct):
    sampled: Color  # by sampling the lights alone
    traced: Color  # by cosine-weighted rays alone
    combined: Color  # by both, as the path tracer weighs them
    squares: float  # of the combined estimates' green


@kernel
def _found(lights: Lights, context: Context, receiver: Receiver, ray: Ray) -> Color:
    """Surfaces cast no shadows on lamps here."""
    geometry, hit, point, surface = context.geometry, local(Hit), local(ShadingPoint), local(Surface)
    light = lights.along_ray(lights, context, receiver, ray, ray.far) if lights.along_ray else Color(0.0)
    if lights.from_afar:
        light += lights.from_afar(lights, context, receiver, ray)
    while geometry.intersect(geometry, ray, hit):
        geometry.locate(geometry, ray, hit, point)
        point.context = context
        run(context.materials[point.material].emission, point, surface)
        light += surface.emission * (lights.emission_weight(lights, receiver, point) if lights.emission_weight else 1.0)
        ray.near, ray.from_instance, ray.from_primitive = hit.distance * 1.00001, hit.instance, hit.primitive
    ray.near, ray.from_instance = 0.0, NOTHING
    return light


@kernel
def _measure(lights: Lights, context: Context, receiver: Receiver, count: int, reading: Reading) -> None:
    ray, sample = local(Ray), local(LightSample)
    clear(ray)
    ray.origin, ray.far, ray.kind, ray.time = receiver.position, 1e30, RayKind.DIFFUSE, receiver.time
    ray.from_instance = ray.to_instance = NOTHING
    for index in range(count):
        start_sample(context.sampler, 0, index, 0)
        combined = Color(0.0)
        if lights.sample and lights.sample(lights, context, receiver, Vec3(stratified(context.sampler, 0)), sample):
            cosine = max(dot(sample.direction, receiver.normal), 0.0)
            reading.sampled += sample.light * cosine / count
            share = 1 / (1 + (cosine / pi / sample.density) ** 2) if sample.density > 0 else 1.0
            combined = sample.light * cosine * share
        u = stratified(context.sampler, 1)
        ray.direction, receiver.density = around(receiver.normal, cosine_hemisphere(u.x, u.y)), 0.0
        reading.traced += _found(lights, context, receiver, ray) * pi / count
        receiver.density = dot(ray.direction, receiver.normal) / pi
        combined += _found(lights, context, receiver, ray) * pi
        reading.combined += combined / count
        reading.squares += combined.y**2 / count


class Meter:
    def __init__(self, *lamps, **parts):
        scene = Scene(lamps=[*lamps], **parts)
        table = MaterialTable(scene.materials)
        geometry = GeometryStore().build(scene.instances, table, None, 1)
        self.lights = pack_lights(scene, table, geometry, None, False)
        self.context = table.context(geometry.block)

    def read(self, position=(0, 0, 0), normal=(0, 0, 1), count=1 << 14, depth=0, time=0.5):
        """The green irradiance by each method, and the combined one's relative deviation for one sample."""
        reading = Block(Reading)
        self.context.set(depth=depth)
        receiver = Block(Receiver, position=position, normal=unit(normal), time=time)
        compiled(_measure)(self.lights, self.context, receiver, count, reading)
        found = {name: float(reading[name][0, 1]) for name in ("sampled", "traced", "combined")}
        self.deviation = np.sqrt(max(reading["squares"][0] / max(found["combined"] ** 2, 1e-30) - 1, 0))
        return found


def lamp(kind, *matrices, power=1.0, **settings):
    """At a height of 2 and shining down, unless placed."""
    transforms = np.array(matrices or [matrix((0, 0, 2))], np.float32)
    return Lamps(kind=LampKind[kind], transforms=transforms, power=(power,) * 3, **settings)


def polygon_irradiance(corners, position=(0, 0, 0), normal=(0, 0, 1)):
    """Lambert's formula, for a polygon of radiance 1 that lies wholly above the horizon."""
    a = unit(np.subtract(corners, position))
    b = np.roll(a, -1, axis=-2)
    return abs((np.arccos((a * b).sum(-1)) * (unit(np.cross(a, b)) @ unit(normal))).sum(-1)) / 2
