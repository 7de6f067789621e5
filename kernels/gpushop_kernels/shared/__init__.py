"""What the back ends share: `portable` scalar code, the kernel cache, and the pool of a local search."""
