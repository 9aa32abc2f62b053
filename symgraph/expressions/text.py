"""What the analyses take as an expression: its text, a constant, or one built in Python."""

from __future__ import annotations

from collections.abc import Iterable
from typing import cast

from symgraph.errors import require


class BuiltExpression:
    """The base of `symgraph.Expression`, whose `str()` is the expression in SMV."""

    __slots__ = ()


Text = str | bool | BuiltExpression
Texts = Text | Iterable[Text]


def text_of(text: Text) -> str:
    """Returns the expression as SMV text. Anything but a `Text` is a usage error."""
    if not isinstance(text, Text):
        require(text, str, "an expression or a name")
    return str(text).upper() if isinstance(text, bool) else str(text)


def texts_of(texts: Texts | None) -> tuple[str, ...]:
    """Returns the SMV texts of one expression, or of several."""
    if texts is None:
        return ()
    are_several = isinstance(texts, Iterable) and not isinstance(texts, Text)
    return tuple(map(text_of, cast("Iterable[Text]", texts if are_several else [texts])))
