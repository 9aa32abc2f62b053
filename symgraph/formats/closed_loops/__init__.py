"""Closed loops: a game's model with one player's strategy built in, and the objective to check.

docs/formats/closed-loops.md describes the files.
"""
