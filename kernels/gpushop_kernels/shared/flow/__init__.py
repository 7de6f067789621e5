"""Flow shops: the beam search, for one node."""
