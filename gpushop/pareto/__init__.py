"""Dominance, ranking, and the archive of trade-offs."""
