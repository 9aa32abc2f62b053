"""`check`: the verdicts of a model's properties."""
