"""Instances and results, to and from files."""
