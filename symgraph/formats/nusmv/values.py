"""Constants as NuSMV prints them in traces and formulas."""

from __future__ import annotations

import re

from symgraph.model.variables import Constant, Type, WordType, smv_text, word_text

_WORD = re.compile(r"(-?)0[us]?([bodh])[0-9]*_([0-9a-f_]+)", re.IGNORECASE)
_BASES = {"b": 2, "o": 8, "d": 10, "h": 16}


def value_text(type_: Type | None, value: Constant) -> str:
    return word_text(type_, value) if isinstance(type_, WordType) else smv_text(value)


def value_in(type_: Type, text: str) -> Constant | None:
    """Returns the value that a text spells, or None if the type has no such value."""
    value: Constant = {"TRUE": True, "FALSE": False}.get(text, text)
    try:
        if isinstance(type_, WordType) and (word := _WORD.fullmatch(text)):
            number = int(word[1] + word[3].replace("_", ""), _BASES[word[2].lower()])
            # The digits of a negative word may be its two's complement.
            value = type_.decode(number) if 0 <= number < type_.size else number
        elif re.fullmatch("-?[0-9]+", text):
            value = int(text)
    except ValueError:
        return None
    return None if type_.encode(value) is None else value
