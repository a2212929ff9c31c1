"""How media lie in memory."""

from ..core.frames import Transform
from ..core.lanes import Vec3
from ..core.language import Ptr, Ref, Struct, array
from ..geometry.records import Geometry
from ..shading.records import Coefficients, ShadingPoint, Surface

MOST_OVERLAPS = 16


class Voxels(Struct):
    """An attribute that fills space. Its values lie at whole coordinates, x varying fastest."""

    from_object: Transform
    size: Vec3
    values: Ptr[float]
    width: int
    id: int


class Medium(Struct):
    """One material's volume in one group of instances, or in the world."""

    low: Vec3  # of the cells, in object space
    cells_per_unit: Vec3
    majorants: Ptr[float]  # an estimate of each cell's highest extinction; null if the medium is homogeneous
    side: int  # cells
    voxels: Ptr[Voxels]
    voxel_count: int
    material: int
    first_instance: int
    end_instance: int


class Entry(Struct):
    to_object: Transform
    medium: Ref[Medium]
    instance: int


class Stack(Struct):
    """The media that a ray is in."""

    count: int
    entries: Ptr[Entry] = array(MOST_OVERLAPS)


class Media(Struct):
    """The scene's media, and one thread's room to work on them."""

    low: Vec3  # the box around all objects that hold a medium
    high: Vec3
    items: Ptr[Medium]  # sorted by instance
    count: int
    world: Ref[Medium]
    world_reach: float  # how far a ray is followed through a world medium that varies
    inside: Ref[Geometry]  # the scene's geometry as volume programs see it: attributes come from voxels
    outside: Ref[Geometry]
    object_attributes: Ptr[int]  # the ids that have one value for a whole instance
    object_attribute_count: int
    current: Ref[Entry]  # the one being evaluated
    stack: Stack
    shadow_stack: Stack
    point: "MediumPoint"
    result: Surface
    coefficients: Coefficients


class MediumPoint(ShadingPoint):
    media: Ref[Media]
