"""The rule for when a name must be written in double quotes, so that the lexer reads it back."""

from __future__ import annotations

import re
from collections.abc import Set

from symgraph.errors import printable
from symgraph.expressions.lexer import RESERVED

# The lexer also takes '-' into a name, but a person would read a subtraction there.
_IDENTIFIER = re.compile(r"[A-Za-z_][A-Za-z0-9_$#]*")
_PATH = re.compile(rf"{_IDENTIFIER.pattern}(\.{_IDENTIFIER.pattern}|\[(0|-?[1-9][0-9]*)\])*")


def quoted(name: str, *, is_path: bool = False, reserved: Set[str] = RESERVED) -> str:
    """Returns a name as an expression spells it: bare if it is an identifier, else in quotes.

    A name that `is_path` stays bare with fields and indexes too, as in `a.b[2]`. One with a
    `reserved` word in it is quoted. SMV has no escapes, so no spelling reads back as a name that
    has a double quote or a line break.

    >>> print(quoted("Cdc20"), quoted("NF-kB"), quoted("next"), quoted("a.b[2]", is_path=True))
    Cdc20 "NF-kB" "next" a.b[2]
    """
    bare_form = _PATH if is_path else _IDENTIFIER
    if bare_form.fullmatch(name) and reserved.isdisjoint(_IDENTIFIER.findall(name)):
        return name
    return f'"{name}"'


def without_quotes(name: str) -> str:
    """Returns what can stand between quotes for a name, which may come in quotes itself."""
    bare = name[1:-1] if len(name) > 2 and name[0] == name[-1] == '"' else name
    return re.sub(r'["\\]', "_", printable(bare))
