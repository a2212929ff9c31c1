"""Recursive ray tracing (Whitted 1980): local illumination, shadows, and perfect reflection and refraction."""

from .classic import classic_method

METHOD = classic_method(shadows=True, mirrors=True, distributed=False)
