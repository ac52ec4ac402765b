"""Counts that are saved as they go, or spread over other processes."""
