"""How a count is run: its options, its progress, checkpoints and executors."""
