"""Witnesses, certificates and strategies as data, and checking them by simulation."""
