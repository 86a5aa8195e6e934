"""Finite-field arithmetic on plain NumPy arrays, and the compiled kernels under it."""
