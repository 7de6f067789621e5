"""The default solver for hybrid flow shops."""
