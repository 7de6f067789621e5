"""Genetic operators: batch in, batch out."""
