"""The default solvers, one for each kind of shop."""
