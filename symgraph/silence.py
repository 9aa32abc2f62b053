"""Keeping a library's warnings from the host, whose own filters must stay as they are."""

from __future__ import annotations

import re
import warnings
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from typing import Any


@contextmanager
def silenced(package: str) -> Iterator[None]:
    """Unlike `catch_warnings`, this is safe in threads: it takes back only its own filter."""
    entry = "ignore", None, Warning, re.compile(re.escape(package)), 0
    filters: Any = warnings.filters
    filters.insert(0, entry)
    try:
        yield
    finally:
        with suppress(ValueError):
            filters.remove(entry)
