"""Shops from files and built-in names, and what all reading and writing of files shares."""
