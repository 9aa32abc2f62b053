"""Clauses from a model, and the searches on them."""
