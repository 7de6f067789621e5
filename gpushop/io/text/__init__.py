"""Shops from text files of numbers, in the layouts of the public benchmarks and their relatives."""
