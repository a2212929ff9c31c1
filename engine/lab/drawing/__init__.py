"""A small description of a figure, and its two back ends: SVG and pixels."""
