"""Hybrid flow shops: annealing by forward and backward sweeps, for one schedule."""
