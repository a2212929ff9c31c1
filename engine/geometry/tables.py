"""How shapes, instances and their trees lie in memory. Only this package reads these structs."""

from collections.abc import Callable
from enum import IntEnum

from ..core.frames import Transform, combine
from ..core.lanes import Float4, Float8, Packed3, Vec3
from ..core.language import Byte, Ptr, Ref, Struct, UInt32, array, cast, inlined
from ..core.maths import clamp, lerp
from .description import Domain
from .records import Geometry, Hit, Ray, SurfacePoint

WIDTH = 8  # children in a node, and primitives in a leaf
ULP = 2.0**-23  # the largest gap between neighbouring floats, relative to their size
LARGEST = 1e15  # coordinate; beyond it the products in a ray test overflow
KIND_BITS = 3
KIND_MASK = (1 << KIND_BITS) - 1


class Kind(IntEnum):
    """The low bits of a link. The others hold an instance's number, or a place in the tree in units of 32 bytes."""

    NODE = 0
    LEAF = 1
    INSTANCE = 2
    EMPTY = 3


class Node(Struct):
    planes: Ptr[Float8] = array(6)  # the children's boxes: low x, high x, low y, ...
    links: Ptr[UInt32] = array(WIDTH)


class Leaf(Struct):
    """Each kind of shape appends what its ray test reads."""

    primitives: Ptr[int] = array(WIDTH)  # NOTHING in unused lanes


class Facet(Struct):
    """What shading needs of a triangle, in one read."""

    a: int
    b: int
    c: int
    slot: int


class Layer(Struct):
    """An attribute's values."""

    values: Ptr[float]
    id: int
    domain: Domain
    width: int


class Placement(Struct):
    to_world: Transform
    inverse_x: Packed3  # the columns of the inverse, without its translation
    inverse_y: Packed3
    inverse_z: Packed3
    group: int


class Search(Struct):
    """One ray's way through the scene."""

    scene: Ref["Tables"]
    ray: Ref[Ray]
    hit: Ref[Hit]
    far: float
    instance: int  # the one that the ray is in
    veiled: bool


class ShapeRecord(Struct):
    tree: Ptr[Byte]  # starts with its root node
    positions: Ptr[Packed3]  # one step after another
    normals: Ptr[Packed3]  # likewise
    facets: Ptr[Facet]  # null unless it is a mesh
    corners: Ptr[int]  # three to a triangle
    faces: Ptr[int]  # each triangle's polygon, or null
    slots: Ptr[int]  # of curves and points
    radii: Ptr[float]
    offsets: Ptr[int]  # null unless it is curves
    owners: Ptr[int]  # each point's curve
    layers: Ptr[Layer]
    # Null for a mesh that keeps its shape. Takes a ray in object space, and says whether the search is over.
    trace: Callable[["ShapeRecord", Search, Vec3, Vec3, bool], bool]
    # These two are null for meshes.
    locate: Callable[["ShapeRecord", Placement, Ray, SurfacePoint], None]
    tangent: Callable[["ShapeRecord", SurfacePoint], Vec3]  # in object space
    layer_count: int
    primitive_count: int
    point_count: int
    normal_count: int
    steps: int
    node_count: int
    subdivisions: int
    ribbons: bool
    normals_on_corners: bool


class Group(Struct):
    """What the placements of one `Instances` share."""

    shape: ShapeRecord
    materials: Ptr[int]
    last_slot: int
    visibility: int
    holdout: bool
    some_veil: bool
    all_veil: bool
    first: int  # instance
    # Null unless the instances move. Fills in one of them at a time.
    move: Callable[["Group", int, float, Placement], None]
    poses: Ptr[Byte]
    steps: int
    layers: Ptr[Layer]
    layer_count: int
    randoms: Ptr[float]
    random_stride: int
    pass_index: int
    terminator: float
    color: Float4


class Tables(Geometry):
    top: Ptr[Byte]  # the world-space tree
    placements: Ptr[Placement]
    groups: Ptr[Group]
    uv_id: int  # attribute ids differ from one process to the next, so no kernel holds them as constants
    tangent_id: int
    generated_id: int


@inlined
def follow(tree: Ptr[Byte], link: int) -> Ptr[Byte]:
    return tree + 4 * (link & ~KIND_MASK)


@inlined
def group_of(geometry: Geometry, instance: int) -> Group:
    scene = cast(Tables, geometry)
    return scene.groups[scene.placements[instance].group]


@inlined
def placement_at(geometry: Geometry, instance: int, time: float, spare: Placement) -> Placement:
    group = group_of(geometry, instance)
    if cast(Ptr[Byte], group.move):
        group.move(group, instance - group.first, time, spare)
        return spare
    return cast(Tables, geometry).placements[instance]


@inlined
def material_of(group: Group, primitive: int) -> int:
    shape, slot = group.shape, 0
    if shape.facets:
        slot = shape.facets[primitive].slot
    elif shape.slots:
        slot = shape.slots[primitive]
    return group.materials[clamp(slot, 0, group.last_slot)]


@inlined
def direction_to_object(placement: Placement, direction: Vec3) -> Vec3:
    return combine(direction, placement.inverse_x, placement.inverse_y, placement.inverse_z)


@inlined
def point_to_object(placement: Placement, position: Vec3) -> Vec3:
    """Subtracting first loses nothing near the instance, however far from the origin that is."""
    return direction_to_object(placement, position - placement.to_world.origin)


@inlined
def normal_to_world(placement: Placement, normal: Vec3) -> Vec3:
    x, y, z = placement.inverse_x, placement.inverse_y, placement.inverse_z
    return combine(normal, Vec3(x.x, y.x, z.x), Vec3(x.y, y.y, z.y), Vec3(x.z, y.z, z.z))


@inlined
def between_steps(steps: int, time: float) -> tuple[int, float]:
    """The step before a time, of at least two, and how far the time is toward the next."""
    scaled = clamp(time, 0.0, 1.0) * (steps - 1)
    step = min(int(scaled), steps - 2)
    return step, scaled - step


@inlined
def at_time(values: Ptr[Packed3], index: int, count: int, steps: int, time: float) -> Vec3:
    if steps == 1:
        return values[index]
    step, fraction = between_steps(steps, time)
    return lerp(values[step * count + index], values[(step + 1) * count + index], fraction)


@inlined
def position_at(shape: ShapeRecord, index: int, time: float) -> Vec3:
    return at_time(shape.positions, index, shape.point_count, shape.steps, time)


@inlined
def vertices_at(shape: ShapeRecord, triangle: int, time: float) -> tuple[Vec3, Vec3, Vec3]:
    facet = shape.facets[triangle]
    return position_at(shape, facet.a, time), position_at(shape, facet.b, time), position_at(shape, facet.c, time)
