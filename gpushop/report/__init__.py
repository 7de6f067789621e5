"""Results for people: a page and plots."""
