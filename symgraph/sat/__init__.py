"""Clauses from a model, and the searches on them."""

import sys
from importlib.util import find_spec

MISSING = "python-sat is not installed"


def is_installed() -> bool:
    """Without importing it. Another project, too, has a package `pysat`."""
    if "pysolvers" in sys.modules:  # after Ctrl-C in its import it has no spec to find
        return sys.modules["pysolvers"] is not None
    return find_spec("pysolvers") is not None
