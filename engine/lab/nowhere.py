"""The surroundings of a point that lies in no scene, so that any node can run there."""

from ..core.frames import Transform
from ..core.lanes import Float4, Vec3
from ..core.language import clear, kernel
from ..core.memory import Block
from ..geometry.records import Geometry, Hit, InstanceInfo, Ray, Shadow, SurfacePoint
from ..shading.records import Viewpoint


@kernel
def _intersect(geometry: Geometry, ray: Ray, hit: Hit) -> bool:
    return False


@kernel
def _shadow(geometry: Geometry, ray: Ray) -> Shadow:
    return Shadow.CLEAR


@kernel
def _attribute(geometry: Geometry, point: SurfacePoint, number: int) -> tuple[Float4, bool]:
    return Float4(0.0), False


@kernel
def _tangent(geometry: Geometry, point: SurfacePoint) -> Vec3:
    return Vec3(1, 0, 0)


@kernel
def _corners(geometry: Geometry, point: SurfacePoint) -> tuple[Vec3, Vec3, Vec3]:
    return point.position, point.position, point.position


@kernel
def _describe(geometry: Geometry, instance: int, time: float, info: InstanceInfo) -> None:
    clear(info)
    info.to_world.x = info.to_object.x = Vec3(1, 0, 0)
    info.to_world.y = info.to_object.y = Vec3(0, 1, 0)
    info.to_world.z = info.to_object.z = Vec3(0, 0, 1)
    info.color = Float4(1.0)


@kernel
def _to_window(viewpoint: Viewpoint, position: Vec3) -> Vec3:
    return Vec3(0.5, 0.5, 0)


def empty_geometry() -> Block:
    """It lacks the functions that are called only for a hit."""
    return Block(
        Geometry,
        intersect=_intersect,
        shadow=_shadow,
        attribute=_attribute,
        tangent=_tangent,
        corners=_corners,
        describe=_describe,
    )


def overhead_viewpoint() -> Block:
    """A camera one metre above the origin that looks down. Its matrix is its own inverse."""
    matrix = Block(Transform, x=(1, 0, 0), y=(0, 1, 0), z=(0, 0, -1), origin=(0, 0, 1))
    return Block(Viewpoint, to_world=matrix, to_camera=matrix, to_window=_to_window)
