"""The archive of trade-offs."""
