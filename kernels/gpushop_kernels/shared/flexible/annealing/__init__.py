"""Annealing on the graph of one schedule (see `model.graph_annealing`)."""
