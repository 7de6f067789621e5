"""What all back ends agree on: shops as arrays, objectives, the state of each search, and the interface."""
