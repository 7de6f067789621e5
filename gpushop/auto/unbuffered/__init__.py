"""The default solver of blocking and no-wait flow shops."""
