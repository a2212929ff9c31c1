"""Blender's own shaders, as Cycles renders them. They get no Gonio node."""
