"""Bit-blasts a BTOR2 file into a model, whose variables are the file's words and array cells.

To bit-blast is to build gates for every bit of every value. A word is a bit vector, and an array is
expanded into cells, with one word for each index. `literal ^ 1` negates a literal, and a literal
above `TRUE` is not constant.

The input limits cap the gates and the bits of a model. A line is *oversized* if it is past a limit
on its own, or reads such a line. An *overflow* is the line at which the lines so far together pass
a limit. After either, the file is built again with fewer lines.
"""

from __future__ import annotations

import re
from collections.abc import Iterator, Mapping
from dataclasses import replace
from typing import NamedTuple

from symgraph import input_limits
from symgraph.errors import ArgumentError, InputError, Location, SizeError
from symgraph.formats.btor2 import operators
from symgraph.formats.btor2.operators import BINARY, PREDICATES, UNARY
from symgraph.formats.btor2.pruning import Pruning
from symgraph.formats.btor2.syntax import Line, Sort, parse_lines, parse_sort
from symgraph.logic import bitvectors
from symgraph.logic.aig import FALSE, INPUT, STATE, TRUE, Circuit
from symgraph.logic.bitvectors import Bits
from symgraph.model.formulas import Formula
from symgraph.model.memories import Chosen, Memories, Memory, Operation, Read, Stored, Written
from symgraph.model.model import Assignment, Kind, Model, Process, Property
from symgraph.model.names import Array, Names, Term, variable_term
from symgraph.model.source_map import SourceMap
from symgraph.model.values import Word
from symgraph.model.variables import BooleanType, Role, Variable, WordType
from symgraph.model.wiring import Signal, Wiring, Words
from symgraph.source import Source

# The base of each kind of constant, and a pattern for its digits.
_BASES = {"const": (2, "[01]+"), "constd": (10, "-?[0-9]+"), "consth": (16, "[0-9a-fA-F]+")}
_NAMED_CONSTANTS = {"zero": 0, "one": 1, "ones": -1}
_SHIFTS = ("sll", "srl", "sra", "rol", "ror")
# A place in the Verilog source, as Yosys writes it: `counter.v:12.3-12.20`.
_SOURCE_LOCATION = re.compile(r"[^\s|$]+:[0-9][0-9.-]*")
# Each attempt may build up to the limit of gates, which takes seconds. More attempts would save the
# small properties of more files, and delay the refusal of a file that is all too large. It is a
# rough choice that no benchmark has tuned.
_ATTEMPTS = 5


class _Value(NamedTuple):
    """The literals of a line's value: one cell for a bit vector, or the cells of an array.

    `aligned_with` is a variable whose bit i corresponds to bit i of this value, such as `x` for
    `x + 1`, or None. When two values meet in an operator, their variables are noted as a pair, so
    that the BDD order can interleave their bits. An array's `term` is its position among the
    operations on arrays.
    """

    cells: tuple[Bits, ...]
    aligned_with: Variable | None = None
    term: int = -1

    @property
    def sort(self) -> Sort:
        # An array has 2**index_width cells, and a bit vector has one cell and the index width 0.
        return Sort(len(self.cells[0]), len(self.cells).bit_length() - 1)

    @property
    def bits(self) -> Bits:
        """The literals of a bit vector. For an array, it raises an `ArgumentError`."""
        if len(self.cells) > 1:
            raise ArgumentError(
                "an array stands where a bit vector must be; 'read' gives an element"
            )
        return self.cells[0]


def read_btor2(source: Source) -> Model:
    """Reads a BTOR2 file. Logic that is too large is left out, if a verdict can do without it.

    Each attempt that meets an input limit is followed by one that builds less.
    """
    lines = parse_lines(source)
    builder = _Builder(source, lines, {})
    if not (builder.oversized or builder.overflow):
        return builder.model()
    pruning = Pruning(source, lines)
    for _ in range(_ATTEMPTS):
        pruning.leave_out(builder.oversized)
        if builder.overflow:
            pruning.make_room(*builder.overflow)
        builder = _Builder(source, lines, pruning.causes)
        if not (builder.oversized or builder.overflow):
            return builder.model()
    raise builder.overflow[1] if builder.overflow else next(iter(builder.oversized.values()))


class _ModelTooLargeError(ArgumentError):
    """The lines so far are past an input limit together, though none is alone."""


class _Builder:
    """One attempt to build a model from all the lines but those in `left_out`.

    `left_out` maps the id of a line to the error that is the reason to leave it out. The
    constructor does the building. Afterwards, `model` may be called unless `oversized` or
    `overflow` tells of an input limit that was met.
    """

    def __init__(
        self, source: Source, lines: list[Line], left_out: Mapping[int, InputError]
    ) -> None:
        self._source, self._lines, self._left_out = source, lines, left_out
        # `oversized` has, by id, the error of each line that is too large or reads such a line.
        # `overflow` is the id and the error of the line at which the whole model became too large
        # and the attempt ended, or None.
        self.oversized: dict[int, InputError] = {}
        self.overflow: tuple[int, InputError] | None = None
        self._circuit, self._names = Circuit(), Names(is_untyped=True)
        self._sorts: dict[int, Sort] = {}
        self._values: dict[int, _Value] = {}
        self._variables: list[Variable] = []
        self._states: dict[int, Signal] = {}
        self._inputs: list[Signal] = []
        # The values that `init` and `next` lines give, by the id of the state.
        self._assigned: dict[str, dict[int, _Value]] = {"init": {}, "next": {}}
        self._conditions: dict[str, list[tuple[Line, Bits]]] = {
            kind: [] for kind in ("bad", "constraint", "fair", "justice")
        }
        # An ordered set of the pairs of words whose bits should be interleaved.
        self._aligned: dict[tuple[Variable, Variable], None] = {}
        self._array_operations: list[Operation] = []
        self._variable_bits = 0
        self._look_ahead()
        for line in self._lines:
            try:
                if line.id in left_out or (self.oversized and self._inherits_oversize(line)):
                    self._add_placeholder(line)
                else:
                    self._build_line(line)
            except SizeError as error:
                self.oversized[line.id] = source.error_in_line(line.index_in_file, str(error))
            except _ModelTooLargeError as error:
                self.overflow = line.id, source.error_in_line(line.index_in_file, str(error))
                return
            except ArgumentError as error:
                raise source.error_in_line(line.index_in_file, str(error)) from None

    def _inherits_oversize(self, line: Line) -> bool:
        """Marks the line as oversized if it reads one that is, and tells whether it did."""
        for line_id in line.references():
            if line_id in self.oversized:
                self.oversized[line.id] = self.oversized[line_id]
                return True
        return False

    def _add_placeholder(self, line: Line) -> None:
        """Keeps the position of a state, an input or a property that is left out.

        Witness files refer to these by their positions.
        """
        if line.operator == "state":
            self._states[line.id] = Signal(line.symbol, ())
        elif line.operator == "input":
            self._inputs.append(Signal(line.symbol, ()))
        elif line.operator in ("bad", "justice"):
            self._conditions[line.operator].append((line, (FALSE,)))

    def _look_ahead(self) -> None:
        """Collects, before any line is built, what later lines tell of each word.

        `_aliases` gets a name for a word from an `output`, a `next` or a renaming line. `_uses`
        gets the operators that are applied to each word, which show whether a state has an initial
        and a next value, and whether it is signed. Both are keyed by ids as text, as the lines are
        not yet checked.
        """
        constant_kinds = _BASES | _NAMED_CONSTANTS
        constants = {str(line.id) for line in self._lines if line.operator in constant_kinds}
        initial_values = (line.arguments[2] for line in self._lines if line.operator == "init")
        # A state with neither `init` nor `next` is usually made an input. But an initial value may
        # not read an input, so if any initial value is not a constant, all states stay states.
        self._has_computed_init = not constants.issuperset(initial_values)
        self._aliases: dict[str, str] = {}
        self._uses: dict[str, set[str]] = {}
        for _, _, operator, arguments, symbol, _ in self._lines:
            # Yosys names a wire by extending it by 0 bits.
            is_alias = operator == "uext" and arguments[2] == "0"
            if symbol and (is_alias or operator in ("output", "next")):
                self._aliases.setdefault(arguments[0 if operator == "output" else 1], symbol)
            if not is_alias:
                # Argument 0 is the sort. For these operators, argument 2 is the assigned value or a
                # count of bits, and tells nothing of how a word is used.
                only_first_counts = operator in ("init", "next", "sext", "uext")
                for operand in arguments[1:2] if only_first_counts else arguments[1:3]:
                    self._uses.setdefault(operand, set()).add(operator)

    def _build_line(self, line: Line) -> None:
        """Adds what one line defines: a sort, a condition, a variable, an assignment or a value."""
        operator = line.operator
        if operator == "sort":
            self._sorts[line.id] = parse_sort(line, self._sorts)
        elif operator in self._conditions:
            # The first argument of `justice` is the number of its conditions.
            positions = range(1 if operator == "justice" else 0, len(line.arguments))
            literals = tuple(_single_bit(self._operand(line, position)) for position in positions)
            self._conditions[operator].append((line, literals))
            line.number(0)  # refuses a `justice` whose count is not a number
        elif operator == "output":
            self._name_value(line.symbol, self._operand(line, 0))
        elif (sort := self._sorts.get(line.number(0))) is None:
            raise ArgumentError(f"{line.arguments[0]} is not a sort of an earlier line")
        elif operator in self._assigned:
            self._assign(line, sort)
        elif operator in ("input", "state"):
            self._values[line.id] = self._declare(line, sort)
        else:
            self._values[line.id] = _require_sort(self._compute(line, sort), sort, "the result")
            self._name_value(line.symbol, self._values[line.id])
        if len(self._circuit.left) > input_limits.GATES:
            raise _ModelTooLargeError(
                f"with this, the model has more than {input_limits.GATES} gates"
            )

    def _operand(self, line: Line, position: int) -> _Value:
        """Returns the value that an argument refers to, inverted if the id has a minus."""
        number = line.number(position)
        if (value := self._values.get(abs(number))) is None:
            raise ArgumentError(f"{abs(number)} is not a value of an earlier line")
        return value if number > 0 else value._replace(cells=(bitvectors.inverted(value.bits),))

    def _name_value(self, symbol: str, value: _Value) -> None:
        """Lets expressions refer to a bit vector by its symbol, unless that name is taken."""
        if symbol and len(value.cells) == 1 and symbol not in self._names.terms:
            bits = value.bits
            reads = STATE | INPUT if self._reads_input(bits) else STATE
            self._names.terms[symbol] = Term(Word(bits, False) if len(bits) > 1 else bits[0], reads)

    def _reads_input(self, bits: Bits) -> bool:
        return any(self._circuit.reads(bit) & INPUT for bit in bits)

    def _declare(self, line: Line, sort: Sort) -> _Value:
        """Creates the variables of an `input` or a `state` line, and returns their value.

        A state with neither `init` nor `next` becomes an input. A state that lacks only `next`
        gets an input to choose its next value.
        """
        uses = self._uses.get(str(line.id), set())
        is_state = line.operator == "state"
        position = f"s{len(self._states)}" if is_state else f"i{len(self._inputs)}"
        symbol = line.symbol or self._aliases.get(str(line.id))
        name = symbol or position
        is_signed = bool(uses & operators.SIGNED) and not uses & operators.UNSIGNED
        is_latch = is_state and (uses & {"init", "next"} or self._has_computed_init)
        cells = self._new_variables(name, sort, "state" if is_latch else "input", is_signed)
        lacks_next = is_latch and "next" not in uses
        free = self._new_variables(f"next({name})", sort, "input", is_signed) if lacks_next else ()
        # Yosys's simulator needs a name on each line, and no wire of a design starts with $.
        label = symbol or f"${position}"
        if is_state:
            self._states[line.id] = Signal(label, cells, free)
        else:
            self._inputs.append(Signal(label, cells))
        value = _Value(tuple(cell.bits for cell in cells), cells[0] if sort.width > 1 else None)
        return self._with_term(value, Stored(cells))

    def _with_term(self, value: _Value, operation: Operation) -> _Value:
        """Records the operation that gave the value, if that is an array."""
        if len(value.cells) == 1:
            return value
        self._array_operations.append(operation)
        return value._replace(term=len(self._array_operations) - 1)

    def _new_variables(
        self, name: str, sort: Sort, role: Role, signed: bool
    ) -> tuple[Variable, ...]:
        """Declares a variable for a word, or one for each cell of an array, under a free name."""
        self._variable_bits += sort.width << sort.index_width
        if self._variable_bits > input_limits.VARIABLE_BITS:
            raise _ModelTooLargeError(
                f"the variables have more than {input_limits.VARIABLE_BITS} bits"
            )
        terms = self._names.terms
        indexes = range(1 << sort.index_width)
        suffixes = [f"[{index}]" for index in indexes] if sort.index_width else [""]
        while name in terms or any(name + suffix in terms for suffix in suffixes):
            name += f"#{len(self._variables)}"
        type_ = WordType(sort.width, signed) if sort.width > 1 else BooleanType()
        cells = tuple(Variable.declare(self._circuit, name + end, type_, role) for end in suffixes)
        terms.update((cell.name, variable_term(self._circuit, cell)) for cell in cells)
        if sort.index_width:
            elements = tuple(terms[cell.name] for cell in cells)
            terms[name] = Term(Array(0, elements), elements[0].reads)
        self._variables += cells
        return cells

    def _assign(self, line: Line, sort: Sort) -> None:
        """Records the value that an `init` or a `next` line gives to its state."""
        state, value = line.number(1), self._operand(line, 2)
        if state not in self._states or str(state) != line.arguments[1]:
            raise ArgumentError(
                f"{line.arguments[1]} is not a state, but '{line.operator}' needs one"
            )
        if state in self._assigned[line.operator]:
            raise ArgumentError(f"the state {state} already has its '{line.operator}'")
        if line.operator == "init":
            if self._reads_input(_all_bits(value)):
                raise ArgumentError("an initial value cannot read an input")
            if sort.index_width and len(value.cells) == 1:  # one word fills the whole array
                value = value._replace(cells=value.cells * (1 << sort.index_width))
        self._align(_require_sort(self._values[state], sort), _require_sort(value, sort))
        self._assigned[line.operator][state] = value

    def _align(self, first: _Value, second: _Value) -> Variable | None:
        """Notes that the bits of two values line up, and returns the variable that they follow."""
        word, other = first.aligned_with, second.aligned_with
        if word and other and word is not other:
            self._aligned[word, other] = None
        return word or other

    def _compute(self, line: Line, sort: Sort) -> _Value:
        """Builds the gates of a constant or an operator. The caller checks the result's sort."""
        circuit, operator = self._circuit, line.operator
        if operator in _NAMED_CONSTANTS or operator in _BASES:
            return _Value((bitvectors.constant(_parse_constant(line, sort.width), sort.width),))
        first = self._operand(line, 1)
        if operator in UNARY:
            return _Value((UNARY[operator](circuit, first.bits),), first.aligned_with)
        if operator in ("sext", "uext"):
            if len(first.bits) + line.number(2) != sort.width or line.number(2) < 0:
                raise ArgumentError(f"that extension does not give {sort}, as the line's sort has")
            fill = first.bits[-1] if operator == "sext" else FALSE
            return _Value((bitvectors.resized(first.bits, sort.width, fill),), first.aligned_with)
        if operator == "slice":
            if not len(first.bits) > line.number(2) >= line.number(3) >= 0:
                raise ArgumentError(f"the slice does not lie within {len(first.bits)} bit(s)")
            high, low = line.number(2), line.number(3)
            aligned_with = first.aligned_with if low == 0 and high > 0 else None
            return _Value((first.bits[low : high + 1],), aligned_with)
        second = self._operand(line, 2)
        if operator == "concat":
            return _Value((second.bits + first.bits,), second.aligned_with)
        if operator == "ite":
            condition = _single_bit(first)
            otherwise = _require_sort(self._operand(line, 3), second.sort)
            pairs = zip(second.cells, otherwise.cells, strict=True)
            cells = tuple(bitvectors.select(circuit, condition, *pair) for pair in pairs)
            chosen = _Value(cells, self._align(second, otherwise))
            return self._with_term(chosen, Chosen(condition, second.term, otherwise.term))
        if operator in ("read", "write"):
            return self._access_array(line, first, second)
        _require_sort(second, first.sort)
        aligned_with = first.aligned_with if operator in _SHIFTS else self._align(first, second)
        if operator in BINARY:
            return _Value((BINARY[operator](circuit, first.bits, second.bits),), aligned_with)
        if operator in ("eq", "neq"):  # only these compare arrays too
            return _Value(((PREDICATES[operator](circuit, _all_bits(first), _all_bits(second)),),))
        return _Value(((PREDICATES[operator](circuit, first.bits, second.bits),),))

    def _access_array(self, line: Line, array: _Value, index: _Value) -> _Value:
        """Returns the element that a `read` gives, or the array that a `write` gives."""
        address = _require_sort(index, Sort(array.sort.index_width), "the index").bits
        if line.operator == "read":
            cell = operators.read_array(self._circuit, array.cells, address)
            self._array_operations.append(Read(array.term, address, cell))
            return _Value((cell,), array.aligned_with)
        element = _require_sort(self._operand(line, 3), Sort(array.sort.width))
        cells = operators.write_array(self._circuit, array.cells, address, element.bits)
        written = _Value(cells, self._align(array, element))
        return self._with_term(written, Written(array.term, address, element.bits))

    def _condition_literals(self, kind: str) -> Bits:
        """Returns the literal of each `bad`, `constraint` or `fair` line, as `kind` says."""
        return tuple(literals[0] for _, literals in self._conditions[kind])

    def _properties(self) -> Iterator[Property]:
        """Yields the bad states, which count only while the constraints hold, then justice."""
        constraints_hold = self._circuit.all(self._condition_literals("constraint"))
        for index, (line, [bad]) in enumerate(self._conditions["bad"]):
            is_safe = Formula.atom(self._circuit.and_(bad, constraints_hold) ^ 1)
            yield self._property("bad", f"b{index}", line, (is_safe,))
        for index, (line, literals) in enumerate(self._conditions["justice"]):
            formulas = tuple(map(Formula.atom, literals))
            yield self._property("justice", f"j{index}", line, formulas)

    def _property(
        self, kind: Kind, text: str, line: Line, formulas: tuple[Formula, ...]
    ) -> Property:
        """Returns a line's property, which is unsupported if the line was left out."""
        heading = Property(kind, text, _property_name(line), location=self._place(line))
        if cause := self._left_out.get(line.id):
            return replace(heading, unsupported=f"it depends on {_describe_cause(cause)}")
        return replace(heading, formulas=formulas)

    def _place(self, line: Line) -> Location:
        return Location(self._source.name, line.index_in_file + 1, 1)

    def _warnings(self) -> tuple[str, ...]:
        """Returns a warning if any state or input was left out."""
        variables = (line for line in self._lines if line.operator in ("state", "input"))
        if not (missing := [line for line in variables if line.id in self._left_out]):
            return ()
        first = missing[0].symbol or f"that of line {missing[0].index_in_file + 1}"
        return (
            f"{len(missing)} state(s) or input(s), such as {first}, are left out because of "
            f"{_describe_cause(self._left_out[missing[0].id])}. No verdict depends on them, but "
            "traces "
            "and counts are those of the rest",
        )

    def model(self) -> Model:
        """Returns the finished model. An `init` that is not constant becomes a constraint."""
        updates: list[Assignment] = []
        starts: list[Assignment] = []
        for state, (_, cells, free) in self._states.items():
            # A state without `next` takes its next value from the inputs in `free`.
            any_value = _Value(tuple(choice.bits for choice in free))
            updates += map(Assignment, cells, self._assigned["next"].get(state, any_value).cells)
            if state in self._assigned["init"]:
                starts += map(Assignment, cells, self._assigned["init"][state].cells)
        equations: list[int] = []
        for start in starts:
            if max(start.value) > TRUE:
                equations += start.conjuncts(self._circuit, start.variable.bits)
        return Model(
            name=self._source.name,
            circuit=self._circuit,
            variables=tuple(self._variables),
            processes=(Process("main", tuple(updates)),),
            initial_values=tuple(start for start in starts if max(start.value) <= TRUE),
            initial_constraints=tuple(equations),
            step_constraints=self._condition_literals("constraint"),
            justice=self._condition_literals("fair"),
            properties=tuple(self._properties()),
            aligned=tuple(self._aligned),
            memories=self._memories(),
            names=self._names,
            source_map=SourceMap(
                fairness={
                    fair: (self._place(line), "") for line, [fair] in self._conditions["fair"]
                }
            ),
            constraints_bind_last_state=True,
            wiring=self._wiring(updates, starts),
            warnings=self._warnings(),
        )

    def _memories(self) -> Memories:
        """Returns the operations on arrays, with the arrays that are states with a next value."""
        states = (
            Memory(self._values[state].term, following.term, following.cells)
            for state, following in self._assigned["next"].items()
            if len(following.cells) > 1
        )
        return Memories(tuple(self._array_operations), tuple(states))

    def _wiring(self, updates: list[Assignment], starts: list[Assignment]) -> Wiring:
        """Returns the inputs, latches and conditions in the file's terms, for witness files.

        A latch without an `init` has its own bits as its reset, which marks it as uninitialised.
        """
        inputs = tuple(variable for variable in self._variables if variable.role == "input")
        resets = {start.variable: start.value for start in starts}
        return Wiring(
            inputs,
            tuple(update.variable for update in updates),
            tuple(bit for update in updates for bit in update.value),
            tuple(bit for latch, _, _ in updates for bit in resets.get(latch, latch.bits)),
            self._condition_literals("constraint"),
            self._condition_literals("bad"),
            words=Words(tuple(self._states.values()), tuple(self._inputs)),
        )


def _describe_cause(limit: InputError) -> str:
    """Returns the words for the line that met an input limit, to be used inside a sentence."""
    return f"line {limit.location.line}, which is too large ({limit.message})"


def _require_sort(value: _Value, sort: Sort, role: str = "an operand") -> _Value:
    """Returns the value if it has this sort, or raises an `ArgumentError` about its `role`."""
    if value.sort != sort:
        raise ArgumentError(f"{role} has {value.sort}, where it must have {sort}")
    return value


def _single_bit(value: _Value) -> int:
    return _require_sort(value, Sort(1)).bits[0]


def _all_bits(value: _Value) -> Bits:
    return tuple(bit for cell in value.cells for bit in cell)


def _parse_constant(line: Line, width: int) -> int:
    """Returns the number of a constant, which must fit in `width` bits, signed or unsigned."""
    if line.operator in _NAMED_CONSTANTS:
        return _NAMED_CONSTANTS[line.operator]
    base, digits = _BASES[line.operator]
    text = line.arguments[1]
    if not re.fullmatch(digits, text) or (base == 10 and len(text) > input_limits.INTEGER_DIGITS):
        raise ArgumentError(f"'{text[:40]}' is not a number in base {base}")
    number = int(text, base)
    if not -(1 << (width - 1)) <= number < 1 << width:
        raise ArgumentError(f"the constant does not fit in {width} bit(s)")
    return number


def _property_name(line: Line) -> str | None:
    """Returns a property's symbol, or its place in the source if Yosys made that symbol up."""
    places = _SOURCE_LOCATION.findall(line.comment) or _SOURCE_LOCATION.findall(line.symbol)
    is_made_up = not line.symbol or line.symbol[0] == "$" or _SOURCE_LOCATION.match(line.symbol)
    return places[-1] if is_made_up and places else line.symbol or None
