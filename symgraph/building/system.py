"""`System`, which builds a model in Python: one call for each declaration of SMV."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import replace
from math import prod

from symgraph import input_limits
from symgraph.building.expression import Expression, Operand, Script
from symgraph.building.written import as_written, names_in
from symgraph.driver.validation import rule_out_hazards
from symgraph.errors import ArgumentError, UsageError, require
from symgraph.expressions import parser
from symgraph.expressions.arrays import array_of, element_names
from symgraph.expressions.operators import word_width
from symgraph.expressions.properties import compile_property
from symgraph.expressions.quoting import quoted
from symgraph.formats.smv import syntax
from symgraph.formats.smv.model_builder import ModelBuilder
from symgraph.model.faults import Moment
from symgraph.model.model import SELECTOR, BaseModel, Kind, Property
from symgraph.model.names import Array, Names, Scope, Term, variable_term
from symgraph.model.variables import (
    BooleanType,
    EnumerationType,
    RangeType,
    Role,
    Type,
    Variable,
    WordType,
)

Shape = int | Sequence[int]
_MAIN = Scope("")
_KIND_BY_LOGIC: dict[str, Kind] = {"ltl": "ltl", "ctl": "ctl", "": "invariant"}


class Process:
    """A process of a `System`, as `System.processes` returns it.

    Its `running` is the condition that it is the one that runs in this step.
    """

    def __init__(self, system: System, number: int, running: Expression) -> None:
        self._system = system
        self._number = number
        self.running = running

    def next(self, variable: Expression, value: Operand | list[Operand]) -> None:
        """Assigns a variable's next value, as `System.next` does, for this process's steps."""
        self._system._assign("next", variable, value, self._number)


class System:
    """A model under construction, whose declarations mean what they do in SMV.

    Declare variables with `boolean`, `integer`, `enum` and `word`, say how they behave with `init`,
    `next` and the constraints, and then call `build`. A variable without `init` may start with any
    value, and one without `next` may take any value in each step.

    Args:
        name: What reports call the model.

    Raises:
        UsageError, InputError: A mistake is raised by the call that makes it. Only circular
            assignments and values out of range wait for `build`.

    Example:
        >>> import symgraph
        >>> system = System()
        >>> count = system.integer("count", 0, 9, init=0)
        >>> system.next(count, (count + 2) % 10)
        >>> symgraph.check(system.build(), invar=count != 7).holds
        True
    """

    def __init__(self, name: str = "<system>") -> None:
        self._name = name
        self._script = Script()
        self._names = self._script.evaluator.names
        self._builder = ModelBuilder(self._script.evaluator)
        self._property_names: set[str] = set()

    def boolean(
        self,
        name: str,
        *,
        init: object = None,
        input: bool = False,
        frozen: bool = False,
        shape: Shape = (),
    ) -> Expression:
        """Declares a Boolean variable, or an array of them.

        Args:
            name: A new name, without double quotes, square brackets or control characters.
            init: Its first value, in any form that `System.init` takes.
            input: Whether it is chosen anew in each step, and is no part of the state.
            frozen: Whether it keeps its first value for ever.
            shape: The length of an array, or a length for each of its dimensions.

        Returns:
            The variable or the array, as an expression.

        Raises:
            UsageError: The name is taken or not allowed, or an input is frozen or has `init`.

        Example:
            >>> System().boolean("busy", shape=3, init=False)[0]
            <boolean busy[0]>
        """
        return self._declare(name, BooleanType(), init, input, frozen, shape)

    def integer(
        self,
        name: str,
        low: int,
        high: int,
        *,
        init: object = None,
        input: bool = False,
        frozen: bool = False,
        shape: Shape = (),
    ) -> Expression:
        """Declares a variable that has a range of integers, or an array of them.

        Args:
            low, high: Its least and its greatest value. Arithmetic does not wrap round, so an
                assignment must keep the value between them.
            name, init, input, frozen, shape: As for `boolean`.

        Returns:
            The variable or the array, as an expression.

        Raises:
            UsageError: `low` and `high` are not integers in that order, or as for `boolean`.

        Example:
            >>> System().integer("floor", 1, 9, init=1)
            <integer floor>
        """
        if not (type(low) is type(high) is int and low <= high):
            raise UsageError(f"{low!r} to {high!r} is no range of integers; give the lower first")
        return self._declare(name, RangeType(low, high), init, input, frozen, shape)

    def enum(
        self,
        name: str,
        values: Iterable[str | int],
        *,
        init: object = None,
        input: bool = False,
        frozen: bool = False,
        shape: Shape = (),
    ) -> Expression:
        """Declares a variable that has one of some listed values, or an array of them.

        Args:
            values: Distinct strings or integers. In expressions, such a string is that value.
            name, init, input, frozen, shape: As for `boolean`.

        Returns:
            The variable or the array, as an expression.

        Raises:
            UsageError: A value is repeated, or is the name of a variable, or as for `boolean`.

        Example:
            >>> print(System().enum("door", ["open", "shut"]) == "open")
            door = open
        """
        listed = () if isinstance(values, str | int) else tuple(values)
        are_constants = all(type(value) in (str, int) for value in listed)
        if not (listed and are_constants and len(set(listed)) == len(listed)):
            raise UsageError("an enumeration takes a list of distinct strings or integers")
        self._declare_symbols(listed, name)
        return self._declare(name, EnumerationType(listed), init, input, frozen, shape)

    def word(
        self,
        name: str,
        width: int,
        *,
        signed: bool = False,
        init: object = None,
        input: bool = False,
        frozen: bool = False,
        shape: Shape = (),
    ) -> Expression:
        """Declares a bit vector, whose arithmetic wraps round, or an array of them.

        Args:
            width: Its number of bits.
            signed: Whether the bits are a number in two's complement.
            name, init, input, frozen, shape: As for `boolean`.

        Returns:
            The variable or the array, as an expression.

        Raises:
            UsageError: The width is below 1 or past the input limit, or as for `boolean`.

        Example:
            >>> System().word("address", 16, init=0)[8:]
            <unsigned word[8] address[15:8]>
        """
        require(width, int, "a word's width")
        try:
            type_ = WordType(word_width(width), signed)
        except ArgumentError as error:
            raise UsageError(str(error)) from None
        return self._declare(name, type_, init, input, frozen, shape)

    def define(self, name: str, value: Operand) -> Expression:
        """Gives an expression a name, which formulas that are given as text can use too.

        Args:
            name: A new name.
            value: An expression or a Python value, without temporal operators.

        Returns:
            The same value, as an expression whose text is the name.

        Raises:
            UsageError: The name is taken or not allowed, or the value is a temporal formula.

        Example:
            >>> system = System()
            >>> print(~system.define("full", system.integer("n", 0, 3) == 3))
            !full
        """
        expression = self._script.as_expression(value)
        if expression._logic:
            raise UsageError("a temporal formula is a property, and cannot be defined")
        self._require_new_name(name)
        source_map = self._script.evaluator.source_map
        source_map.defines.append(name)
        source_map.reads[name] = names_in(expression)
        # `replace` without changes copies the term.
        return self._bind(name, replace(expression._term))

    def processes(self, *names: str) -> list[Process]:
        """Declares all of the system's processes, which interleave.

        In each step one of them runs, or else `main`, whose assignments are those of
        `System.next`. A variable that only other processes assign keeps its value.

        Args:
            names: Distinct names, other than `main`.

        Returns:
            A process for each name. It has its own `next`, and the condition `running`.

        Raises:
            UsageError: A name is taken, or processes have been declared before.

        Example:
            >>> system = System()
            >>> lamp = system.boolean("lamp", init=False)
            >>> lighter, snuffer = system.processes("lighter", "snuffer")
            >>> lighter.next(lamp, True)
            >>> snuffer.next(lamp, False)
            >>> system.fairness(lighter.running)
        """
        if self._builder.selector:
            raise UsageError("all processes are declared in one call, and that has been made")
        for name in names:
            require(name, str, "each process's name")
        # The set has one member more than `names` only if all are distinct and none is "main".
        if not names or len({"main", *names}) <= len(names):
            raise UsageError("processes need distinct names, other than 'main'")
        for name in SELECTOR, *(f"{process}.running" for process in names):
            self._require_new_name(name)
        self._declare_symbols(("main", *names), SELECTOR)
        implicit = self._builder.declare_processes(("main", *names))
        expressions = {name: self._bind(name, term) for name, term in implicit.items()}
        return [
            Process(self, number, expressions[f"{name}.running"])
            for number, name in enumerate(names, 1)
        ]

    def init(self, subject: Operand, value: Operand | list[Operand] | None = None) -> None:
        """Assigns a variable's first value, or adds a condition on the initial states.

        Args:
            subject: A variable or an array; or, without `value`, a condition.
            value: As for `next`, but it may read neither inputs nor next values.

        Raises:
            UsageError, InputError: As for `next`, or the condition is not Boolean.

        Example:
            >>> system = System()
            >>> x, y = system.integer("x", 0, 9), system.integer("y", 0, 9)
            >>> system.init(x, {1, 2})
            >>> system.init(y > x)
        """
        if value is None:
            self._constrain("INIT", subject)
        else:
            self._assign("init", subject, value)

    def next(self, variable: Expression, value: Operand | list[Operand]) -> None:
        """Assigns the value that a variable has after each step.

        Args:
            variable: A variable, an array, or an array's element at a constant index.
            value: An expression or a Python value. A set or a range is a free choice among its
                members. An array takes an array, a list of its elements, or one value for all.

        Raises:
            UsageError: The value is a constant outside the type, or a list of the wrong length.
            InputError: The types differ, or the variable is an input, frozen or assigned already.

        Example:
            >>> system = System()
            >>> n = system.integer("n", 0, 9, init=0)
            >>> system.next(n, {n, (n + 1) % 10})
        """
        self._assign("next", variable, value)

    def invar(self, condition: Operand) -> None:
        """Leaves out of the model the states that do not meet a condition: SMV's INVAR.

        This assumes the condition. To check it, use `property`.

        Args:
            condition: A Boolean expression, without inputs or next values.

        Example:
            >>> system = System()
            >>> system.invar(system.integer("n", 0, 9) != 5)
        """
        self._constrain("INVAR", condition)

    def trans(self, condition: Operand) -> None:
        """Leaves out of the model the steps that do not meet a condition: SMV's TRANS.

        Args:
            condition: A Boolean expression, which may read inputs and `Expression.next`.

        Example:
            >>> system = System()
            >>> n = system.integer("n", 0, 9)
            >>> system.trans(n.next >= n)
        """
        self._constrain("TRANS", condition)

    def fairness(self, condition: Operand) -> None:
        """Counts a path as fair only if it meets a condition infinitely often: SMV's JUSTICE.

        CTL and LTL properties speak of the fair paths only.

        Args:
            condition: A Boolean expression, which may read inputs and a process's `running`.

        Example:
            >>> system = System()
            >>> system.fairness(~system.boolean("lost", input=True))
        """
        self._constrain("FAIRNESS", condition)

    def compassion(self, request: Operand, response: Operand) -> None:
        """Adds strong fairness: SMV's COMPASSION.

        Args:
            request, response: Conditions as for `fairness`. A fair path that meets the request
                infinitely often also meets the response infinitely often.

        Example:
            >>> system = System()
            >>> system.compassion(system.boolean("sent"), system.boolean("received"))
        """
        self._constrain("COMPASSION", request, response)

    def property(self, name: str, formula: Operand) -> None:
        """Adds a property, which `check` decides for the built model.

        Args:
            name: What reports call the property.
            formula: A formula made with `LTL` or `CTL`. A plain condition is an invariant.

        Raises:
            UsageError: Another property has the name.
            InputError: The formula is not Boolean, or it is CTL and reads an input or a next value.

        Example:
            >>> import symgraph
            >>> system = System()
            >>> system.property("small", system.integer("n", 0, 9) < 9)
            >>> symgraph.check(system.build())[0].verdict
            'fails'
        """
        require(name, str, "a property's name")
        if name in self._property_names:
            raise UsageError(f"another property is named '{name}'; choose a different name")
        expression = self._script.as_expression(formula)
        heading = Property(_KIND_BY_LOGIC[expression._logic], str(expression), name)
        parsed = self._as_parsed(expression)
        compiled = compile_property(self._script.evaluator, heading, [parsed], _MAIN)
        place = self._script.location(parsed.offset)
        written = as_written(expression, heading.text)
        self._builder.properties.append(replace(compiled, written=(written,), location=place))
        self._property_names.add(name)

    def build(self, *, validate: bool = True) -> BaseModel:
        """Returns the model so far. Later calls on the system do not change that model.

        Args:
            validate: Whether to look now for an expression that can be undefined, such as a value
                out of range, as `load` does. Otherwise each analysis does so.

        Returns:
            A model, which every analysis takes.

        Raises:
            InputError: Assignments are circular, or an expression can be undefined. It names the
                line of Python that made them.

        Example:
            >>> System("lift").build().name
            'lift'

        Cost:
            It copies the circuit. Validation may have to search the reachable states.
        """
        shared = self._builder.model(self._name)
        names = Names(dict(self._names.terms), dict(self._names.constants))
        faults, source_map = shared.faults.copy(), shared.source_map.copy()
        model = replace(shared.extendable(), names=names, faults=faults, source_map=source_map)
        # A hazard is a case in which an expression has no value, and which no run may reach.
        return (rule_out_hazards(model) if validate else model).frozen()

    def _require_new_name(self, name: str) -> None:
        """Refuses a name that is declared already, or that no expression could spell."""
        require(name, str, "a name")
        if not name or not name.isprintable() or any(sign in name for sign in '"[]'):
            raise UsageError(
                f"{name!r} cannot be a name: it is empty, or has a quote, a bracket or a control "
                "character"
            )
        if name in self._names.terms or name in self._names.constants:
            raise UsageError(f"'{name}' is already declared; choose a different name")

    def _bind(self, name: str, term: Term) -> Expression:
        """Declares a name for a compiled value, and returns the name as an expression."""
        self._names.terms[name] = term
        return Expression(self._script, term, [quoted(name, is_path=True)], operator="name")

    def _declare_symbols(self, values: Sequence[str | int], variable_name: str) -> None:
        """Declares the strings among a variable's values, and refuses one that is ambiguous."""
        for value in values:
            if isinstance(value, str) and value not in self._names.constants:
                self._require_new_name(value)
                if value == variable_name or value.lstrip("-").isdecimal():
                    raise UsageError(
                        f"the value '{value}' would be taken for a variable or a number"
                    )
        self._builder.declare_symbols(values)

    def _declare(
        self, name: str, type_: Type, init: object, is_input: bool, is_frozen: bool, shape: Shape
    ) -> Expression:
        """Declares a variable of any type, or an array of them, with its initial value."""
        self._require_new_name(name)
        dimensions = _dimensions(shape)
        if is_input and (is_frozen or init is not None):
            raise UsageError("an input is chosen in each step, so it is not frozen and has no init")
        role: Role = "frozen" if is_frozen else "state"
        if is_input:
            role = "input"
        circuit = self._builder.circuit
        names = element_names(name, dimensions)
        variables = [Variable.declare(circuit, element, type_, role) for element in names]
        term = array_of([variable_term(circuit, variable) for variable in variables], dimensions)
        # The name is bound last, so that it stays free if `init` is refused.
        if init is not None:
            self._assign("init", Expression(self._script, term, [quoted(name, is_path=True)]), init)
        self._builder.variables += variables
        return self._bind(name, term)

    def _as_parsed(self, expression: Expression) -> parser.ParsedExpression:
        """Returns an expression as if the SMV reader had parsed it, on the caller's line."""
        offset = self._script.caller_offset()
        return parser.ParsedExpression(
            self._script, [("term", 0, expression._term, offset)], offset
        )

    def _assign(self, moment: Moment, target: Operand, value: object, process: int = 0) -> None:
        """Assigns a value to a variable. An array's elements are assigned one by one."""
        target = self._script.as_expression(target)
        is_array_value = isinstance(value, Expression) and isinstance(value._term.value, Array)
        if isinstance(target._term.value, Array) and not is_array_value:
            values = value if isinstance(value, list | tuple) else [value] * len(target)
            if len(values) != len(target):
                raise UsageError(f"{target} has {len(target)} elements, not {len(values)}")
            for element, element_value in zip(target, values, strict=True):
                self._assign(moment, element, element_value, process)
            return
        expression = self._script.as_expression(value, target._term)  # type: ignore[arg-type]
        variable = target._term.variable
        # An integer for a Boolean is a type error, and gets that message below.
        type_ = variable.type if variable and variable.type != BooleanType() else None
        if variable and type_ and type(value) is int and type_.encode(value) is None:
            raise UsageError(f"{value} is outside {type_}, the type of '{variable.name}'")
        line = syntax.Assign(moment, self._as_parsed(target), self._as_parsed(expression))
        self._builder.assign(line, _MAIN, process)

    def _constrain(self, keyword: str, *conditions: Operand) -> None:
        """Adds conditions as SMV's section `keyword`, such as INVAR, does.

        Errors use the keyword in lower case, which is the name of the method that the user called.
        """
        expressions = list(map(self._script.as_expression, conditions))
        if any(expression._logic for expression in expressions):
            raise UsageError("a temporal formula is a property, and no constraint; use property")
        parsed = list(map(self._as_parsed, expressions))
        section = syntax.Constraint(keyword, parsed, parsed[0].offset)
        self._builder.constrain(section, _MAIN, role=keyword.lower())


def _dimensions(shape: Shape) -> list[range]:
    """Returns the indexes of each dimension of a shape, and refuses one that no array may have."""
    lengths = [shape] if isinstance(shape, int) else list(shape)
    are_positive = all(type(length) is int and length > 0 for length in lengths)
    if not are_positive or prod(lengths) > input_limits.MEMBERS:
        limit = input_limits.MEMBERS
        raise UsageError(f"an array has 1 to {limit} elements, not the shape {shape}")
    return [range(length) for length in lengths]
