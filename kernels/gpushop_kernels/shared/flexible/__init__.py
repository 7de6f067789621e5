"""Flexible job shops: the decoder and the tabu search, for one solution."""
