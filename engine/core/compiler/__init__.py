"""Turns kernels into object code with numba. Only compiler processes import this package."""
