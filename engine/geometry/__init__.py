"""Shapes, their bounding volume hierarchies, and what rays find on them."""
