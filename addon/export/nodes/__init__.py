"""Turns Blender's shader node trees into the engine's graphs."""
