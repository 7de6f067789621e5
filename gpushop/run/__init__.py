"""What every algorithm stands on: the budget, counted evaluation, the loop, checkpoints and the result."""
