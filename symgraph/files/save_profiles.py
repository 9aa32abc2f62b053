"""Writes the profiles of runs as a table or as a page."""

from __future__ import annotations

from collections.abc import Mapping

from symgraph.errors import UsageError, require_choice
from symgraph.formats.file_io.reading import FilePath, extension_of
from symgraph.formats.file_io.writing import write_file
from symgraph.formats.profiles.page import profiles_to_html
from symgraph.formats.profiles.table import profiles_to_csv
from symgraph.runtime.profile import Profile


def save_profiles(
    path: FilePath,
    profiles: Mapping[str, Profile] | Profile,
    format: str | None = None,
    *,
    title: str = "symgraph profile",
) -> None:
    """Writes the profiles of some runs side by side, as a table or as a page with charts.

    Args:
        path: The file.
        profiles: Each run's profile, under the name to show for it; or just one profile.
        format: `csv` or `html`. By default the extension decides.
        title: The title of the page.

    Raises:
        UsageError: The format is neither of the two, or there is no profile.

    Example:
        >>> import os, symgraph, tempfile
        >>> profile = symgraph.Profile()
        >>> _ = symgraph.info(symgraph.loads("MODULE main VAR x : boolean;"), observer=profile)
        >>> with tempfile.TemporaryDirectory() as folder:
        ...     save_profiles(f"{folder}/runs.csv", {"first": profile})
        ...     os.listdir(folder)
        ['runs.csv']
    """
    format = format or extension_of(path)[1:]
    require_choice(format, ("csv", "html"), "format")
    if not profiles:
        raise UsageError(
            "there is no profile to save; pass a Profile to an analysis as its observer"
        )
    if isinstance(profiles, Profile):
        profiles = {"run": profiles}
    if not (
        isinstance(profiles, Mapping)
        and all(isinstance(each, Profile) for each in profiles.values())
    ):
        raise UsageError("the profiles must be a dictionary with a Profile for each name")
    text = profiles_to_csv(profiles) if format == "csv" else profiles_to_html(profiles, title)
    write_file(path, text.encode(errors="replace"))
