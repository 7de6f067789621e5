"""The compute side of gpushop: arrays in, arrays out. Not a public interface.

`model` states what the back ends agree on. `cpu`, `cuda` and `array` each implement its interface for
each kind of shop, with identical results. `shared` holds the code that they have in common.
"""
