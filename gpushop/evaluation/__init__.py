"""Picks a back end, and feeds it batches in chunks that fit its memory."""
