"""Immutable problem data, objectives, schedules and their feasibility check. See `interface`."""
