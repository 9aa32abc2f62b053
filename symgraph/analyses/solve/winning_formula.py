"""Describes a set of states by a short expression over the model's variables.

The expression is a disjunction of *cubes*, and a cube is a conjunction of conditions, each on one
variable or on the order of two. As in Espresso (Brayton et al. 1984), a cube starts as one state
that is not yet covered, and grows for as long as it takes in no state that must stay outside. The
states that are not counted may lie on either side.

Each condition is written first, and its states come from reading that text. So the expression means
to the parser just what it meant here.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import replace
from functools import cache, reduce
from itertools import accumulate, combinations
from operator import and_, sub
from typing import Generic, NamedTuple

from symgraph.errors import InputError
from symgraph.expressions.evaluator import Evaluator
from symgraph.expressions.parser import parse_text
from symgraph.expressions.properties import language_of
from symgraph.expressions.quoting import quoted
from symgraph.expressions.term_builder import TermBuilder
from symgraph.expressions.vertex_conditions import vertices_satisfying
from symgraph.graph.protocols import S, size_of
from symgraph.model.explicit import VERTEX, ExplicitModel, positions_in
from symgraph.model.explicit_to_symbolic import infer_type
from symgraph.model.faults import Faults
from symgraph.model.model import Model
from symgraph.model.names import Scope
from symgraph.model.variables import (
    BooleanType,
    Constant,
    EnumerationType,
    Variable,
    WordType,
    word_text,
)
from symgraph.source import Source

# A longer expression would be of no use to a reader, and each further cube takes time.
MOST_CHARACTERS = 2000
# A number with at most so many values may get any set of them, and a larger one only an interval.
_FEW_VALUES = 16
# Numbers are compared in pairs if there are few, and otherwise only where the model compares them.
# The BDD of a comparison can be exponential in its bits, unless the order interleaves them.
_MOST_COMPARED, _WIDEST_COMPARED = 6, 8
# The operator for each set of orders, where 0 is less, 1 equal and 2 greater.
_COMPARISONS = {(0,): "<", (1,): "=", (2,): ">", (0, 1): "<=", (1, 2): ">=", (0, 2): "!="}

_Values = Mapping[str, Constant]


class _Feature(NamedTuple):
    """What a condition is about. Its values are numbered from 0 to `size` - 1, in their order.

    `value_in` gives the number in a state, and `text` the condition for an ascending run of
    numbers.
    """

    size: int
    value_in: Callable[[_Values], int]
    text: Callable[[Sequence[int]], str]
    takes_any_set: bool = True


def _spelled(name: str) -> str:
    """Returns a name as an expression has it. In an SMV file, quotes are part of a name."""
    return name if '"' in name else quoted(name, is_path=True)


def _name_in(model: Model, variable: Variable) -> str:
    return variable.name if model.program else _spelled(variable.name)


def _of_variable(variable: Variable, model: Model) -> _Feature:
    """Returns the feature that is a variable's value."""
    name, type_ = _name_in(model, variable), variable.type
    # A signed word's codes start with its negative values in the middle.
    shift = type_.size // 2 if isinstance(type_, WordType) and type_.signed else 0

    def constant(number: int) -> str:
        value = type_.decode(number ^ shift)
        if isinstance(type_, WordType) and not model.names.is_untyped:
            return word_text(type_, value)
        return _spelled(value) if isinstance(value, str) else str(value)

    def text(numbers: Sequence[int]) -> str:
        low, high = numbers[0], numbers[-1]
        if isinstance(type_, BooleanType):
            return name if low else f"!{name}"
        if low == high:
            return f"{name} = {constant(low)}"
        is_interval = isinstance(numbers, range) or len(numbers) == high - low + 1
        if is_interval and not isinstance(type_, EnumerationType):
            bounds = [f"{name} >= {constant(low)}"] if low else []
            if high < type_.size - 1:
                bounds.append(f"{name} <= {constant(high)}")
            return " & ".join(bounds) or "TRUE"
        if len(others := sorted(set(range(type_.size)).difference(numbers))) == 1:
            return f"{name} != {constant(others[0])}"
        return f"{name} in {{{', '.join(map(constant, numbers))}}}"

    def value_in(state: _Values) -> int:
        return (type_.encode(state[variable.name]) or 0) ^ shift

    # PRISM's syntax has no sets.
    is_few = type_.size <= _FEW_VALUES and not (isinstance(type_, WordType) or model.program)
    return _Feature(type_.size, value_in, text, is_few or isinstance(type_, EnumerationType))


def _of_pair(first: Variable, second: Variable, model: Model) -> _Feature:
    """Returns the feature that is the order of two numbers."""

    def order_in(state: _Values) -> int:
        a, b = int(state[first.name]), int(state[second.name])
        return (a >= b) + (a > b)

    def text(orders: Sequence[int]) -> str:
        return f"{_name_in(model, first)} {_COMPARISONS[tuple(orders)]} {_name_in(model, second)}"

    return _Feature(3, order_in, text)


def _comparable(model: Model, variables: Sequence[Variable]) -> Iterator[tuple[Variable, Variable]]:
    """Yields the pairs of numbers whose order is worth a try."""
    numbers = [
        each for each in variables if not isinstance(each.type, BooleanType | EnumerationType)
    ]
    pairs = [pair for pair in model.aligned if {*pair} <= {*numbers}]
    if len(numbers) <= _MOST_COMPARED:
        pairs += combinations((each for each in numbers if len(each.bits) <= _WIDEST_COMPARED), 2)
    for first, second in {frozenset(pair): pair for pair in pairs}.values():
        if first.type == second.type or WordType not in (type(first.type), type(second.type)):
            yield first, second


def formula_for(
    model: Model,
    states: S,
    counted: S,
    satisfying: Callable[[int], S],
    some_state: Callable[[S], _Values],
) -> str | None:
    """Returns an expression that holds in just these `states` among those `counted`, or None.

    `satisfying` gives the set for a literal, which is new in the model's circuit, and `some_state`
    the values in one member of a set. None means that no expression was found within the limit.
    """
    if not states or states == counted:
        constant = "TRUE" if states else "FALSE"
        return constant.lower() if model.program else constant
    language = language_of(replace(model, faults=Faults()))

    def literal_for(text: str) -> int:
        return language.condition(Source("<winning>", text))[0]

    def has_a_name(variable: Variable) -> bool:
        if model.program:
            return True
        evaluator = Evaluator(TermBuilder(model.circuit, Faults()), model.names)
        try:
            term = evaluator.value(
                parse_text(Source("<winning>", _spelled(variable.name))), Scope("")
            )
        except InputError:
            return False
        return term.variable is variable or (term.value,) == variable.bits

    known = some_state(states)
    variables = [each for each in model.state_variables if each.name in known and each.bits]
    variables = list(filter(has_a_name, variables))
    plain = [_of_variable(variable, model) for variable in variables]
    pairs = [_of_pair(*pair, model) for pair in _comparable(model, variables)]
    states_of = cache(lambda text: satisfying(literal_for(text)))
    best = None
    for features in [plain, plain + pairs] if pairs else [plain]:
        for form, inside in ("{}", states), ("!({})", counted - states):
            longest = len(best) - 1 if best else MOST_CHARACTERS
            cover = _Cover(inside, counted - inside, states_of, some_state)
            if (text := cover.text(features, longest)) and len(form.format(text)) <= longest:
                best = form.format(text)
    return best


class _Cover(Generic[S]):
    """Covers the states `inside` by cubes that have no state `outside`."""

    def __init__(
        self,
        inside: S,
        outside: S,
        states_of: Callable[[str], S],
        some_state: Callable[[S], _Values],
    ) -> None:
        self._inside, self._outside = inside, outside
        self._states_of, self._some_state = states_of, some_state
        self._merits: dict[str, tuple[float, int]] = {}

    def text(self, features: Sequence[_Feature], longest: int) -> str | None:
        """Returns the disjunction, or None if it grows well past `longest` characters."""
        cubes: dict[str, S] = {}
        uncovered = self._inside
        while uncovered:
            conditions = self._cube_round(self._some_state(uncovered), features)
            # Some cubes may yet turn out to be needless, hence the factor.
            if not conditions or sum(map(len, cubes)) > 2 * longest:
                return None
            cube = reduce(and_, map(self._states_of, conditions), self._inside)
            cubes[" & ".join(conditions)] = cube
            uncovered -= cube
        for text in sorted(cubes, key=len, reverse=True):
            others = (cube for other, cube in cubes.items() if other != text)
            if not reduce(sub, others, cubes[text]):
                del cubes[text]
        return " | ".join(
            f"({text})" if len(cubes) > 1 and " & " in text else text for text in cubes
        )

    def _cube_round(self, state: _Values, features: Sequence[_Feature]) -> list[str]:
        """Returns the conditions of a large cube with this state, or none if there is no such."""
        texts = {feature: feature.text([feature.value_in(state)]) for feature in features}
        ranked = sorted(features, key=lambda feature: self._merit(texts[feature]))
        # `later[k]` has the outside states that meet the conditions from the k-th on.
        sets = (self._states_of(texts[feature]) for feature in reversed(ranked))
        later = list(accumulate(sets, and_, initial=self._outside))[::-1]
        if later[0]:
            return []
        kept, meeting_kept = set(), self._outside
        for feature, meeting_later in zip(ranked, later[1:], strict=True):
            if meeting_kept & meeting_later:
                kept.add(feature)
                meeting_kept &= self._states_of(texts[feature])
        texts = {feature: text for feature, text in texts.items() if feature in kept}
        for feature in texts:
            others = [self._states_of(text) for each, text in texts.items() if each != feature]
            widest = self._widest(
                feature, feature.value_in(state), reduce(and_, others, self._outside)
            )
            gained = self._states_of(widest) - self._states_of(texts[feature])
            if reduce(and_, others, self._inside) & gained:
                texts[feature] = widest
        return list(texts.values())

    def _merit(self, text: str) -> tuple[float, int]:
        """Ranks a condition by the share of its states that are inside, then by their number."""
        if text not in self._merits:
            states = self._states_of(text)
            inside, outside = size_of(states & self._inside), size_of(states & self._outside)
            self._merits[text] = inside / (inside + outside), inside
        return self._merits[text]

    def _widest(self, feature: _Feature, value: int, banned: S) -> str:
        """Returns the weakest condition on a feature that has `value`, and no `banned` state."""

        def is_allowed(numbers: Sequence[int]) -> bool:
            return not banned & self._states_of(feature.text(numbers))

        if feature.takes_any_set:
            return feature.text([number for number in range(feature.size) if is_allowed([number])])
        low = high = value
        for step in (1 << power for power in reversed(range(feature.size.bit_length()))):
            if low >= step and is_allowed(range(low - step, high + 1)):
                low -= step
            if high + step < feature.size and is_allowed(range(low, high + step + 1)):
                high += step
        return feature.text(range(low, high + 1))


def formula_for_vertices(model: ExplicitModel, winning: set[int], counted: set[int]) -> str | None:
    """Does what `formula_for` does, for the positions of an explicit model's vertices."""
    if not winning or winning == counted:
        return "TRUE" if winning else "FALSE"
    names = infer_type(model.vertices)[1]

    def constant(name: Constant) -> str:
        if name in model.attributes:
            return f'"{name}"'
        return _spelled(name) if isinstance(name, str) else str(name)

    def listing(positions: set[int]) -> str:
        texts = (constant(names[position]) for position in sorted(positions))
        return f"{VERTEX} in {{{', '.join(texts)}}}"

    text = min(listing(winning), f"!({listing(counted - winning)})", key=len)
    if len(text) > MOST_CHARACTERS:
        return None
    try:
        # Not every name that a file may give to a vertex can be written in an expression.
        read_back = counted.intersection(positions_in(vertices_satisfying(model, text, "winning")))
    except InputError:
        return None
    return text if read_back == winning else None
