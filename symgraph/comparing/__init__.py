"""Comparing the results of batches: reading them, joining them by model, and summing them up."""
