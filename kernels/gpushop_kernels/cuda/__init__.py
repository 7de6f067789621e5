"""numba.cuda kernels on CuPy arrays.

What a thread does is a `portable` function, which also compiles for the CPU and is tested there at
full size. The kernels around them only stage shared memory and hand out thread indices.
"""
