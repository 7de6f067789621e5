"""Many runs: comparisons, studies, tuning and islands, on this machine or a cluster."""
