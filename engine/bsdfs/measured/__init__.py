"""Measured materials: RGL's adaptive acquisitions, and tables such as MERL's."""

from functools import lru_cache
from os import PathLike
from weakref import WeakValueDictionary

from ...core.colorimetry import REC709, RgbSpace
from ...core.memory import Block
from ...formats import files
from ...formats.rgl import Acquisition
from ...shading.closures import closure
from ...shading.graph import NO_DIRECTION, Shader, Value
from . import acquired, tabulated

_in_use: WeakValueDictionary[tuple[files.Version, RgbSpace], Block] = WeakValueDictionary()


@lru_cache(4)
def _packed(version: files.Version, space: RgbSpace) -> Block:
    block = _in_use.get((version, space))
    if block is None:
        found = files.read(version)
        block = acquired.pack(found, space) if isinstance(found, Acquisition) else tabulated.pack(found, space)
        _in_use[version, space] = block
    return block


def measured(
    path: str | PathLike[str], *, normal: Value | None = None, tangent: Value | None = None, space: RgbSpace = REC709
) -> Shader:
    """The material in a `.bsdf`, `.binary` or `.npy` file. A bad file raises ValueError with its name and the cause."""
    data = _packed(files.version_of(path), space)
    model = acquired.MODEL if data.struct is acquired.Data else tabulated.MODEL
    return closure(model, normal, NO_DIRECTION if data["is_isotropic"][0] else tangent, data=data)
