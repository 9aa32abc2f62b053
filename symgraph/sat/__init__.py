"""Clauses from a model, and the searches on them."""

from importlib.util import find_spec

MISSING = "python-sat is not installed"


def is_installed() -> bool:
    """Without importing it. Another project, too, has a package `pysat`."""
    return find_spec("pysolvers") is not None
