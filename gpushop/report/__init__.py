"""Results for people: a page, plots and tables."""
