"""numba.cuda kernels on CuPy's memory.

`compiler`, `arguments` and `device` get a kernel running, and `team` is what its threads can do together.
A kernel that evaluates joins three parts: `candidates` that stream their jobs, the pricing of one kind of shop,
and the `report` that goes back to the host.
"""
