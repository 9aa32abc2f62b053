"""The MathML of a function term, as a circuit."""

from __future__ import annotations

import re
from collections.abc import Callable, Mapping, Sequence
from functools import partial, reduce
from itertools import pairwise

from symgraph.formats.networks.unknowns import Unknowns
from symgraph.formats.xml_tree import Element
from symgraph.logic import integers
from symgraph.logic.aig import FALSE, TRUE, Circuit
from symgraph.logic.integers import Integer

# A truth is a bare literal.
_Value = int | Integer
_NUMBER = re.compile(r"([+-]?[0-9]{1,9})(\.0*)?")
_COMPARISONS: dict[str, Callable[[Circuit, Integer, Integer], int]] = {
    "eq": integers.equal,
    "neq": lambda circuit, a, b: integers.equal(circuit, a, b) ^ 1,
    "lt": integers.less,
    "geq": lambda circuit, a, b: integers.less(circuit, a, b) ^ 1,
    "gt": lambda circuit, a, b: integers.less(circuit, b, a),
    "leq": lambda circuit, a, b: integers.less(circuit, b, a) ^ 1,
}
_CONNECTIVES = {
    "and": (Circuit.and_, TRUE),
    "or": (Circuit.or_, FALSE),
    "xor": (Circuit.xor, FALSE),
}
_ARITHMETIC = {"plus": integers.add, "min": integers.minimum, "max": integers.maximum}
_WRAPPERS = ("math", "semantics")


class Mathematics:
    """`names` are what a <ci> may have. A <csymbol> is an unknown function, as AEON writes it."""

    def __init__(self, circuit: Circuit, names: Mapping[str, Integer], unknowns: Unknowns) -> None:
        self._circuit, self._names, self._unknowns = circuit, names, unknowns

    def condition(self, math: Element) -> int:
        values: list[_Value] = []
        pending = [(math, False)]
        while pending:
            element, is_ready = pending.pop()
            operands = element.children[1:] if element.tag == "apply" else []
            if element.tag in _WRAPPERS:
                if len(element.children) != 1:
                    raise element.error(f"a <{element.tag}> must have one expression")
                pending.append((element.children[0], False))
            elif element.tag != "apply":
                values.append(self._atom(element))
            elif not element.children:
                raise element.error("this <apply> has no operator")
            elif is_ready:
                first = len(values) - len(operands)
                values[first:] = [self._applied(element.children[0], values[first:])]
            else:
                pending += (element, True), *((own, False) for own in reversed(operands))
        return self._truth(values[0])

    def _atom(self, element: Element) -> _Value:
        text = element.text.strip()
        if element.tag in ("true", "false"):
            return int(element.tag == "true")
        if element.tag == "ci":
            if text not in self._names:
                raise element.error(f"'{text}' is no species, and has no threshold or value")
            return self._names[text]
        if element.tag == "csymbol":
            return self._applied(element, [])
        if element.tag != "cn":
            raise element.error(f"<{element.tag}> is not supported here")
        if element.children or not (found := _NUMBER.fullmatch(text)):
            raise element.error("a number must be a whole one")
        return integers.constant(int(found[1]))

    def _truth(self, value: _Value) -> int:
        if isinstance(value, int):
            return value
        return integers.equal(self._circuit, value, integers.constant(0)) ^ 1

    def _applied(self, operator: Element, operands: Sequence[_Value]) -> _Value:
        circuit, tag, count = self._circuit, operator.tag, len(operands)
        if tag in _COMPARISONS or tag in _ARITHMETIC or tag == "minus":
            numbers = [integers.from_bits((v,)) if isinstance(v, int) else v for v in operands]
            if tag in _COMPARISONS and count > 1:
                return circuit.all(_COMPARISONS[tag](circuit, *pair) for pair in pairwise(numbers))
            if tag in _ARITHMETIC and count:
                return reduce(partial(_ARITHMETIC[tag], circuit), numbers)
            if tag == "minus" and count in (1, 2):
                return integers.subtract(circuit, *[integers.constant(0), *numbers][-2:])
        elif tag in _CONNECTIVES:
            join, neutral = _CONNECTIVES[tag]
            return reduce(partial(join, circuit), map(self._truth, operands), neutral)
        elif tag == "csymbol":
            if "definitionURL" in operator.attributes or not operator.text.strip():
                raise operator.error("time and delays are not supported")
            truths = list(map(self._truth, operands))
            return self._unknowns.applied(operator.text.strip(), truths, operator.error)
        elif (tag, count) == ("not", 1):
            return self._truth(operands[0]) ^ 1
        elif (tag, count) == ("implies", 2):
            return circuit.implies(*map(self._truth, operands))
        elif tag not in ("not", "implies"):
            if count or tag == "ci":
                raise operator.error(f"<{tag}> is not supported as an operator")
            return self._atom(operator)
        raise operator.error(f"<{tag}> cannot have {count} operand(s)")
