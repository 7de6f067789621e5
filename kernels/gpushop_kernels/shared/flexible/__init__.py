"""Flexible job shops: the decoder, dispatching and the local searches, for one solution."""
