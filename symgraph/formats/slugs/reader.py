"""Builds a model from the sections of a specification. docs/formats/slugs.md has their meaning.

Each declared variable `x` becomes a state variable, and its next value `x'` an input, which the
player that owns `x` picks. The file's `[INPUT]` variables are the opponent's.
"""

from __future__ import annotations

import re
from collections import defaultdict
from functools import partial
from itertools import pairwise
from typing import NamedTuple

from symgraph import input_limits
from symgraph.errors import InputError
from symgraph.formats.slugs.infix import InfixReader, Value
from symgraph.formats.slugs.prefix import is_prefix, read_prefix
from symgraph.logic.aig import Circuit
from symgraph.logic.integers import Integer
from symgraph.model.model import Assignment, Model, Process
from symgraph.model.names import Names, variable_term
from symgraph.model.specification import Promise, Promises, Specification, literals_of
from symgraph.model.variables import BooleanType, RangeType, Type, Variable
from symgraph.source import Source, suggestion

# The declarations whose variables each section may read. A prime stands for their next values.
_MAY_READ = {
    "ENV_INIT": ("INPUT",),
    "SYS_INIT": ("INPUT", "OUTPUT"),
    "ENV_TRANS": ("INPUT", "OUTPUT", "INPUT'"),
    **dict.fromkeys(
        ("SYS_TRANS", "ENV_LIVENESS", "SYS_LIVENESS"), ("INPUT", "OUTPUT", "INPUT'", "OUTPUT'")
    ),
}
_SECTIONS = ("INPUT", "OUTPUT", *_MAY_READ)
_HEADING = re.compile(r"\[\s*(\w+)\s*\]")
_ANY_HEADING = re.compile(rf"^[ \t]*\[(?:{'|'.join(_SECTIONS)})\][ \t]*$", re.MULTILINE)
_RANGE = re.compile(r"(-?[0-9]{1,100})\s*\.\.\.\s*(-?[0-9]{1,100})")
_NAME = re.compile(r"[^\s!&|^$?'\[0-9][^\s']*|[0-9][^\s']+")
# What only the structured format has: a range, a bracket, a comparison, or an infix operator.
_STRUCTURE = re.compile(
    r"\.\.\.|[()=<>]|^[!~ ]*[A-Za-z_][\w.@]*'?\s*[&|^]|\b(?:TRUE|FALSE)\b|![^ ]"
)


def read_slugsin(source: Source) -> Model:
    """Reads a specification whose variables are Boolean, and whose formulas are in prefix form."""
    return _Reader(source, is_structured=False).model()


def read_structured_slugs(source: Source) -> Model:
    """Reads a specification that may have integers and infix formulas."""
    return _Reader(source, is_structured=True).model()


def looks_like_slugs(source: Source) -> bool:
    return "[" in source.text and bool(_ANY_HEADING.search(source.text))


def looks_like_structured_slugs(source: Source) -> bool:
    lines = (line.partition("#")[0] for line in source.lines)
    return looks_like_slugs(source) and any(map(_STRUCTURE.search, lines))


def _unnegated(text: str) -> str:
    return " ".join(word for word in text.split() if word != "!")


class _Meaning(NamedTuple):
    """What a name stands for: its `value`, and its `kind` as `_MAY_READ` spells that."""

    kind: str
    value: Value


class _Reader:
    """Reads one file. Declarations come first, so a formula may stand above its variables."""

    def __init__(self, source: Source, is_structured: bool) -> None:
        self._source, self._is_structured = source, is_structured
        self._circuit = Circuit()
        self._meanings: dict[str, _Meaning] = {}
        self._variables = defaultdict[str, list[Variable]](list)
        self._updates: list[Assignment] = []
        self._compared: list[list[int]] = []

    def _lines(self) -> list[tuple[str, int, str]]:
        """Returns the section, the index and the text of each line that says something."""
        lines, section = [], None
        for index, line in enumerate(self._source.lines):
            text = re.split(r"(?:^|\s)#", line, maxsplit=1)[0]
            heading = _HEADING.fullmatch(text.strip())
            if heading and (heading[1] in _SECTIONS or heading[1].isupper() or not section):
                if (section := heading[1]) not in _SECTIONS:
                    hint = suggestion(section, _SECTIONS) or f"; those are {', '.join(_SECTIONS)}"
                    raise self._error(index, 0, f"[{section}] is no section of GR(1){hint}")
            elif text.strip() and not section:
                raise self._error(index, 0, "expected a section's heading, such as [INPUT]")
            elif text.strip() and section:
                lines.append((section, index, text))
        if not section:
            raise self._error(0, 0, "the file has no section, such as [INPUT]")
        return lines

    def _error(self, index: int, offset: int, message: str) -> InputError:
        return self._source.error_in_line(index, message, offset)

    def _declare(self, section: str, index: int, text: str) -> None:
        """Adds a variable, and the input that is its next value."""
        name, type_ = self._declaration(index, text)
        if name in self._meanings:
            raise self._error(index, text.index(name), f"'{name}' is declared twice")
        state = Variable.declare(self._circuit, name, type_)
        choice = Variable.declare(self._circuit, f"{name}'", type_, "input")
        self._updates.append(Assignment(state, choice.bits))
        for variable, prime in (state, ""), (choice, "'"):
            kind, value = section + prime, variable_term(self._circuit, variable).value
            assert isinstance(value, Value)
            self._variables[kind].append(variable)
            self._meanings[variable.name] = _Meaning(kind, value)
            if isinstance(type_, RangeType):
                # These are the names by which a line in prefix form reads the bits.
                for place, bit in enumerate(variable.bits):
                    suffix = place or f"0.{type_.low}.{type_.high}"
                    self._meanings[f"{name}@{suffix}{prime}"] = _Meaning(kind, bit)

    def _declaration(self, index: int, text: str) -> tuple[str, Type]:
        name, colon, bounds = text.partition(":") if self._is_structured else (text, "", "")
        if not _NAME.fullmatch(name := name.strip()) or name in ("TRUE", "FALSE"):
            raise self._error(index, 0, "expected the name of one variable")
        if not colon:
            return name, BooleanType()
        offset = text.index(":") + 1
        if not (span := _RANGE.fullmatch(bounds.strip())):
            raise self._error(index, offset, "expected a range with three dots, such as 0...7")
        low, high = map(int, span.groups())
        if low > high:
            raise self._error(index, offset, f"the range {low}...{high} is empty")
        return name, RangeType(low, high)

    def _meaning(self, section: str, index: int, offset: int, name: str) -> _Meaning:
        """Looks a name up, and checks that the section may read it."""
        if name.endswith("''"):
            raise self._error(index, offset, "a formula can look only one step ahead")
        if not (meaning := self._meanings.get(name)):
            name = name.removesuffix("'")
            hint = suggestion(name, self._meanings)
            raise self._error(index, offset, f"'{name}' is not declared{hint}")
        if meaning.kind not in _MAY_READ[section]:
            what = "an output" if meaning.kind.startswith("OUTPUT") else "an input"
            what = f"the next value of {what}" if meaning.kind.endswith("'") else what
            raise self._error(index, offset, f"[{section}] cannot read {name}, which is {what}")
        return meaning

    def _formula(self, section: str, index: int, text: str) -> int:
        error = partial(self._error, index)

        def value_of(offset: int, name: str) -> Value:
            return self._meaning(section, index, offset, name).value

        def condition_of(offset: int, name: str) -> int:
            if isinstance(value := value_of(offset, name), Integer):
                raise error(offset, f"'{name}' is a number, but a condition is needed here")
            return value

        if len(self._circuit.left) > input_limits.GATES:
            raise error(0, f"the formulas need over {input_limits.GATES:,} gates")
        # A lone name may have characters that an infix formula would take for operators.
        if not self._is_structured or is_prefix(text) or _unnegated(text) in self._meanings:
            return read_prefix(text, self._circuit, condition_of, error)
        reader = InfixReader(self._circuit, self._meanings, value_of, error)
        literal = reader.read(text)
        self._compared += reader.compared
        return literal

    def _aligned(self) -> tuple[tuple[Variable, Variable], ...]:
        """Returns the integers that are compared, or of which one is the other's next value."""
        owner = {
            bit: each for group in self._variables.values() for each in group for bit in each.bits
        }
        stored = ([variable.bits[0], value[0]] for variable, value, _ in self._updates if value[1:])
        groups = (dict.fromkeys(owner[bit] for bit in bits) for bits in (*self._compared, *stored))
        return tuple(dict.fromkeys(pair for group in groups for pair in pairwise(group)))

    def model(self) -> Model:
        lines = self._lines()
        for section, index, text in lines:
            if section not in _MAY_READ:
                self._declare(section, index, text)
        stated = defaultdict[str, list[Promise]](list)
        for section, index, text in lines:
            if section in _MAY_READ:
                literal = self._formula(section, index, text)
                stated[section].append(Promise(literal, index + 1, f"[{section}] {text.strip()}"))
        opponent, controller = (
            Promises(
                tuple(self._variables[kind]),
                tuple(self._variables[f"{kind}'"]),
                *(tuple(stated[f"{player}_{part}"]) for part in ("INIT", "TRANS", "LIVENESS")),
            )
            for kind, player in (("INPUT", "ENV"), ("OUTPUT", "SYS"))
        )
        states = opponent.variables + controller.variables
        choices = opponent.inputs + controller.inputs
        terms = {each.name: variable_term(self._circuit, each) for each in (*states, *choices)}
        return Model(
            name=self._source.name,
            circuit=self._circuit,
            variables=(*states, *choices),
            processes=(Process("main", tuple(self._updates)),),
            initial_constraints=tuple(literals_of(opponent.initial + controller.initial)),
            step_constraints=tuple(literals_of(opponent.steps + controller.steps)),
            aligned=self._aligned(),
            names=Names(terms),
            specification=Specification(opponent, controller),
        )
