"""Distributed ray tracing (Cook, Porter and Carpenter 1984): soft shadows, gloss, depth of field and motion blur."""

from .classic import classic_method

METHOD = classic_method(shadows=True, mirrors=True, distributed=True)
