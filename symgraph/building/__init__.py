"""Building a model in Python."""
