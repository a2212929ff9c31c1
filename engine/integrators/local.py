"""Local illumination, as in fixed-function OpenGL: emission, the ambient term and the sum over lights."""

from .classic import classic_method

METHOD = classic_method(shadows=False, mirrors=False, distributed=False)
