"""The compute side of gpushop: arrays in, arrays out. Not a public interface.

`cpu`, `cuda` and `array` each implement `interface` for each kind of shop, with identical results.
`shared` holds the scalar code that both the CPU and the CUDA kernels compile.
"""
