"""Compiles the lines of ASSIGN into assignments that are unique, in range and not circular.

A line's moment is "init" for `init(x) :=`, "next" for `next(x) :=`, which is also called an update,
and "always" for `x :=`, which is also called a definition. A value's code is the bits that the
variable has for that value. A set on the right-hand side is a free choice among its members.

A term is a compiled expression: its value as a circuit, the flags `reads` for what it mentions
(STATE, NEXT, INPUT), and its fault. A literal is an int that stands for a Boolean function in the
circuit: 0 is FALSE, 1 is TRUE, and `literal ^ 1` is the negation. A fault is a condition under
which an expression has no value, as `a / b` has none if `b = 0`. A fault is passed around as an
index into the table `Faults`, and 0 means no fault. To assign a value outside the variable's type
is a fault too. To forbid a fault is to record that no run of the model may reach the fault, which
is checked later.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator, Sequence
from graphlib import CycleError, TopologicalSorter
from typing import NamedTuple

from symgraph.expressions import values
from symgraph.expressions.evaluator import Evaluator, require_reads_only
from symgraph.expressions.notes import Notes
from symgraph.expressions.term_builder import describe, indexes_of, value_of
from symgraph.expressions.values import OperandError
from symgraph.formats.smv.syntax import Assign
from symgraph.logic import bitvectors, integers
from symgraph.logic.aig import INPUT, NEXT, STATE, TRUE
from symgraph.logic.integers import Integer
from symgraph.model.faults import NO_FAULT
from symgraph.model.model import Assignment
from symgraph.model.names import Array, Scope, Term
from symgraph.model.values import Choice, Scalar, Span, Symbolic
from symgraph.model.variables import BooleanType, EnumerationType, Type, Variable


class _Entry(NamedTuple):
    """An assignment with its line, and with the faults of a value outside the variable's type.

    `inputs` are all the literals that make up the right-hand side, and serve to find circular
    assignments. They have nothing to do with input variables.
    """

    assignment: Assignment
    inputs: list[int]
    line: Assign
    range_faults: Sequence[int]


_Table = dict[Variable, _Entry]


def _written(moment: str, variable: Variable) -> str:
    """Returns the left-hand side of an assignment as SMV writes it, such as `next(x)`."""
    return variable.name if moment == "always" else f"{moment}({variable.name})"


class Assignments:
    """The assignments so far, in tables by variable.

    There is a table for `x :=`, one for `init(x) :=`, and for each process one for `next(x) :=`.
    """

    def __init__(self, evaluator: Evaluator) -> None:
        self._evaluator = evaluator
        self._builder = evaluator.builder
        self._circuit = evaluator.builder.circuit
        self._always: _Table = {}
        self._initial: _Table = {}
        self._updates: dict[int, _Table] = defaultdict(dict)
        self._first_line: dict[Variable, Assign] = {}

    def add(self, line: Assign, scope: Scope, process: int, running: int) -> None:
        """Adds a line of a process, whose `next` takes effect where the literal `running` holds."""
        target = self._evaluator.value(line.target, scope)
        is_update = line.moment == "next"
        guard = running if is_update else TRUE
        notes = Notes(is_initial=line.moment == "init", running=guard)
        value = self._evaluator.value(line.value, scope, notes=notes)
        role = "an initial value" if line.moment == "init" else "an assignment without next()"
        require_reads_only(value, line.value, role, NEXT | INPUT if is_update else 0)
        tables = {"always": self._always, "init": self._initial, "next": self._updates[process]}
        table = tables[line.moment]
        faults = self._builder.faults
        for cell, element, fault in self._cells(target, value, line):
            variable = self._assigned_variable(cell, line, table)
            self._builder.note_alignment((cell, element))
            # A value can be out of range only where the line takes effect and has a value at all.
            is_defined = self._circuit.and_(guard, faults.literal(fault) ^ 1)
            table[variable] = self._entry(variable, cell, element, line, is_defined)
            # The moment, variable and process say which assignment a fault would leave undefined.
            rule = line.moment, variable, process if is_update else None
            for out_of_range in table[variable].range_faults:
                faults.forbid(out_of_range, *rule)
            undefined = faults.any(self._circuit, [fault], guard)
            # `is_guarded` lets another condition of the same moment, such as an INIT for `init(x)`,
            # rule the fault out without a search. An update gets no such excuse.
            faults.forbid(undefined, *rule, is_guarded=not is_update)

    def _cells(self, target: Term, value: Term, line: Assign) -> Iterator[tuple[Term, Term, int]]:
        """Yields each single variable's term in the target, with its value and that value's fault.

        An array is taken apart into its elements. An element's fault includes the faults of the
        arrays that contain the element.
        """
        stack = [(target, value, NO_FAULT)]
        while stack:
            target, value, outer_fault = stack.pop()
            fault = self._builder.faults.any(self._circuit, [outer_fault, value.fault])
            cells, elements = target.value, value.value
            if not isinstance(cells, Array):
                yield target, value, fault
            elif isinstance(elements, Array) and indexes_of(elements) == indexes_of(cells):
                pairs = zip(cells.elements[::-1], elements.elements[::-1], strict=True)
                stack += ((cell, element, fault) for cell, element in pairs)
            else:
                raise line.value.error("an array takes only an array with the same indexes")

    def _assigned_variable(self, target: Term, line: Assign, table: _Table) -> Variable:
        """Returns the variable that a target is, and refuses one that this line may not assign.

        A variable is assigned once in each table, and `x :=` excludes `init(x)` and `next(x)`.
        """
        variable = target.variable
        if target.reads & INPUT:
            raise line.target.error("an input variable cannot be assigned; constrain it instead")
        if variable is None:
            raise line.target.error(
                "only a variable, or an element at a constant index in range, can be assigned"
            )
        if variable.role == "frozen" and line.moment != "init":
            raise line.target.error(
                f"'{variable.name}' is frozen, so only its init() can be assigned"
            )
        # From here on, `first` is the earlier line with which this line may conflict.
        first = self._first_line.get(variable)
        if variable in table:
            first = table[variable].line
        elif first is None or "always" not in (first.moment, line.moment):
            self._first_line.setdefault(variable, line)
            return variable
        earlier = first.target.source.location(first.target.offset).line
        raise line.target.error(
            f"{_written(line.moment, variable)} is assigned, but line {earlier} already assigns "
            f"{_written(first.moment, variable)}; merge the two, or remove one"
        )

    def _entry(
        self, variable: Variable, target: Term, value: Term, line: Assign, guard: int
    ) -> _Entry:
        """Returns the assignment of a value, or of a choice from a set, to a variable.

        A value outside the variable's type is a fault only where the literal `guard` holds.
        """
        circuit = self._circuit
        try:
            members = values.members(value_of(value))
            encoded = [
                self._encode(variable, member, circuit.and_(guard, present), line)
                for present, member in members
            ]
        except OperandError:
            given = describe(value)
            message = f"cannot assign {given} to '{variable.name}', of type {variable.type}"
            if variable.type == BooleanType() and "integer" in given:
                message += self._evaluator.wording.boolean_hint
            raise line.value.error(message) from None
        codes, range_faults = zip(*encoded, strict=True)
        conditions = [present for present, _ in members]
        # The code of the first member that is present: one value that is always allowed.
        first_member = bitvectors.select_first(circuit, conditions[:-1], codes)
        inputs = conditions + [bit for code in codes for bit in code]
        if not isinstance(value.value, Choice):
            return _Entry(Assignment(variable, first_member), inputs, line, range_faults)
        # A set also needs a relation: the assigned bits are the code of a value of the type, and
        # that value is a member of the set.
        is_valid = variable.valid(circuit)
        if line.moment == "next":
            target = self._builder.next_of(target)
            is_valid = circuit.shift(is_valid)
        is_member = values.contains(circuit, value.value, value_of(target))
        assignment = Assignment(variable, first_member, circuit.and_(is_member, is_valid))
        return _Entry(assignment, inputs, line, range_faults)

    def _encode(
        self, variable: Variable, member: Scalar | Span, present: int, line: Assign
    ) -> tuple[bitvectors.Bits, int]:
        """Returns the code of a value, and the fault that it is `present` but outside the type.

        `present` is the literal that this member is offered. A span, such as `0..9`, is replaced by
        one of its numbers: a number that the type lacks if there is one, so that the fault shows,
        and otherwise the least.
        """
        if isinstance(member, Span):
            member = integers.constant(_first_outside(member, variable.type))
        code, fits = values.encode(self._circuit, variable.type, member)
        if outside := self._circuit.and_(present, fits ^ 1):
            assert isinstance(member, Integer | Symbolic)
            faults = self._builder.faults
            message = f"{_written(line.moment, variable)} can be {{}}, outside {variable.type}"
            place = line.target.source.location(line.target.offset)
            return code, faults.new(outside, place, message, member)
        return code, NO_FAULT

    def definitions(self) -> tuple[Assignment, ...]:
        """Returns the assignments `x := ...`, each after those that it reads."""
        return self._sort_topologically({}, STATE)

    def initial_values(self) -> tuple[Assignment, ...]:
        """Returns the assignments `init(x) := ...`, and refuses a cycle among them."""
        self._sort_topologically(self._initial, STATE)
        return tuple(entry.assignment for entry in self._initial.values())

    def updates(self, process: int) -> tuple[Assignment, ...]:
        """Returns a process's assignments `next(x) := ...`, and refuses a cycle among them."""
        self._sort_topologically(self._updates[process], NEXT)
        return tuple(entry.assignment for entry in self._updates[process].values())

    def _sort_topologically(self, table: _Table, kind: int) -> tuple[Assignment, ...]:
        """Returns the definitions in topological order, and refuses a cycle in them and `table`.

        The definitions are the `x :=` assignments. `kind` tells which reads can close a cycle
        through `table`: STATE for initial values, and NEXT for updates, since `next(x) := y` reads
        the old `y` but `next(x) := next(y)` needs the new one. With a `table` that is not empty,
        the call serves only as that check, and its result may be empty.
        """
        bits_read = {variable: self._leaves_read(entry, kind) for variable, entry in table.items()}
        if table and not any(bits_read.values()):
            return ()  # no cycle passes through the table, and its caller needs no order
        definitions = self._always
        entries = definitions | table
        for variable, entry in definitions.items():
            bits_read[variable] = self._leaves_read(entry, STATE)
        owners = {bit: owner for owner in entries for bit in (*owner.bits, *owner.next_bits)}
        dependencies = {
            variable: [owners[bit] for bit in bits if bit in owners]
            for variable, bits in bits_read.items()
        }
        try:
            order = list(TopologicalSorter(dependencies).static_order())
        except CycleError as error:
            cycle = error.args[1][::-1]
            chain = " -> ".join(_written(entries[link].line.moment, link) for link in cycle)
            message = f"circular assignment: {chain}; no value may depend on itself"
            raise entries[cycle[0]].line.target.error(message) from None
        defined = (variable for variable in order if variable in definitions)
        return tuple(definitions[variable].assignment for variable in defined)

    def _leaves_read(self, entry: _Entry, kind: int) -> list[int]:
        """Returns the variables' bits that an assignment reads.

        These are the current bits if `kind` is STATE, and the next bits if `kind` is NEXT.
        """
        circuit = self._circuit
        bits = circuit.support(bit for bit in entry.inputs if circuit.reads(bit) & kind)
        return [bit for bit in bits if circuit.reads(bit) == kind]


def _first_outside(span: Span, type_: Type) -> int:
    """Returns a member of the span that the type lacks; if it has them all, the least."""
    # A range has the whole span if it has its two ends. An enumeration may have gaps.
    candidates = range(span.low, span.high + 1) if isinstance(type_, EnumerationType) else span
    return next((number for number in candidates if type_.encode(number) is None), span.low)
