"""The default solver for flow shops."""
