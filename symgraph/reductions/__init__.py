"""Smaller models with the same answers, each with its way back for evidence."""
