"""Whole-array code, for NumPy and CuPy alike: `xp` is the one or the other."""
