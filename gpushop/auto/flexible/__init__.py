"""The default solver for flexible job shops."""
