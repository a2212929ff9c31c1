"""Solves diffuse interreflection on patches, whatever the camera (Goral et al. 1984)."""
