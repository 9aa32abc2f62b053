"""Verdicts, their evidence, and the limits under which they are sought."""
