"""Draws the lines between the axes: as vectors, by Datashader, or by Numba kernels."""
