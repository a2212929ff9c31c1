"""Files of measured reflectance. The readers raise ValueError for whatever a kernel could not safely use."""
