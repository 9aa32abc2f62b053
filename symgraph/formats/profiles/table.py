"""Samples as CSV, one a row."""

from __future__ import annotations

import csv
import io
from collections.abc import Mapping

from symgraph.runtime.profile import Profile, Sample

_FORMULA_STARTS = ("=", "+", "-", "@")


def _cell(value: object) -> object:
    """A spreadsheet would run a name that starts like a formula, unless an apostrophe leads."""
    if isinstance(value, float):
        return round(value, 6)
    return (
        f"'{value}"
        if isinstance(value, str) and value.lstrip().startswith(_FORMULA_STARTS)
        else value
    )


def profiles_to_csv(profiles: Mapping[str, Profile]) -> str:
    text = io.StringIO()
    writer = csv.writer(text)
    writer.writerow(["run", *Sample._fields])
    for label, profile in profiles.items():
        writer.writerows(map(_cell, (label, *sample)) for sample in profile.samples)
    return text.getvalue()
