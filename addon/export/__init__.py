"""From Blender's evaluated data to the engine's scene description."""
