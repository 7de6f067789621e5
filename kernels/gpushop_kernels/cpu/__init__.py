"""Numba kernels with explicit SIMD, on threads."""
