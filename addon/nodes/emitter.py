"""The Spectral Emission node."""

from typing import TYPE_CHECKING

from ...engine.spectra.emitter import EMITTER
from . import registry

if TYPE_CHECKING:
    from ...engine.shading.graph import Shader
    from ..export.nodes.view import NodeView
    from .node import ModelNode


def _translate(self: "ModelNode", node: "NodeView") -> "Shader":
    from ...engine.shading.effects import emission  # these load LLVM, which enabling the add-on must not
    from ..export.nodes.spectra import with_spectrum

    spectrum = self.properties()["spectrum"]
    return with_spectrum(emission(node["Color"], node["Strength"]), spectrum, node["Temperature"], node["Wavelength"])


def register() -> None:
    node = registry.node_class(EMITTER)
    node.translate = _translate  # type: ignore[method-assign]
    registry.add_class(node)
