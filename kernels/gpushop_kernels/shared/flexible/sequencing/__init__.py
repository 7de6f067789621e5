"""Tabu search and annealing on the machines' sequences, for one schedule (see `model.sequencing`)."""
