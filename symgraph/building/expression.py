"""Typed expressions with Python's operators.

Each expression is compiled into its system's circuit at once, so a type error is raised on the line
that makes the expression. The result is a term: the value as a circuit, with the fault, which is
the condition under which there is no value (as in a division by zero). A term's value is a Python
`int` if the expression is Boolean.

An expression's text in SMV is kept as pieces, which are strings and subexpressions, and is put
together only on demand.
"""

from __future__ import annotations

import os
import sys
from collections.abc import Callable, Iterable, Iterator, Sequence, Set
from numbers import Integral
from typing import Any, NoReturn, TypeAlias

from symgraph.errors import InputError, Location, UsageError
from symgraph.expressions.evaluator import LOGICS, Evaluator
from symgraph.expressions.quoting import quoted
from symgraph.expressions.term_builder import TermBuilder, describe
from symgraph.expressions.text import BuiltExpression
from symgraph.expressions.wording import Wording
from symgraph.logic import integers
from symgraph.logic.aig import Circuit
from symgraph.logic.integers import Integer
from symgraph.model.faults import Faults
from symgraph.model.names import Array, Names, Term
from symgraph.model.values import Word
from symgraph.model.variables import EnumerationType, Variable
from symgraph.source import Source, suggestion

# A set or a range is a choice among its members.
Operand: TypeAlias = "Expression | bool | int | str | range | Set[Any]"
_PACKAGE = os.path.dirname(os.path.dirname(__file__)) + os.sep
# Shared subexpressions can make a text exponentially long. A higher limit admits larger formulas,
# and takes more memory before it refuses one. It is a rough choice that no benchmark has tuned.
_LONGEST_TEXT = 10_000_000
# The most characters of text that `repr` shows: about two lines of a terminal.
_LONGEST_REPR = 200
# The arithmetic operators, which count a Boolean operand as 0 or 1, as Python does.
_ON_NUMBERS = frozenset(("+", "-", "*", "/", "mod", "unary -"))
# In these an integer is a position or a distance, and does not take the type of the other operand.
_WITH_POSITIONS = frozenset(("index", "[:]", "<<", ">>"))
# The SMV text of each operator that is not written `(a op b)` or `(op a)`. A `$` is an operand.
_FORMS = {"?": "($ ? $ : $)", "index": "$[$]", "[:]": "$[$:$]", "unary -": "(- $)", "!": "!$"}
_FORMS |= {"EU": "E [$ U $]", "AU": "A [$ U $]"}
_NO_TRUTH = (
    "an expression has no truth value in Python: write &, | and ~ for and, or and not, "
    "symgraph.ite for if, symgraph.all_of and any_of for all and any, and brackets round each "
    "comparison, as in (0 < x) & (x < 9)"
)


class _PythonWording(Wording):
    """Words type errors with the operators that the Python program has."""

    spellings = (
        {"=": "==", "!": "~", "xor": "^", "/": "//", "mod": "%", "unary -": "-", "union": "{ }"}
        | {"index": "[ ]", "[:]": "[ : ]", "?": "ite", "->": "implies", "in": "is_in"}
        | {"toint": "to_integer"}
    )
    boolean_hint = "; booleans are True and False, not 1 and 0, and n != 0 makes one of an integer"

    def hint(self, operator: str, types: str) -> str:
        if operator in ("&", "|"):
            return "; & and | bind tighter than a comparison, so that needs brackets"
        return ""


class Script(Source):
    """The user's Python program, as the source of a system. It builds the system's expressions.

    The evaluator reports an error at an offset in a source. Here an offset is an index into a list
    of the program's lines that have called symgraph.

    A script that `is_constant` belongs to no system. It builds expressions without variables, such
    as `all_of([])`, which can be used in any system.
    """

    def __init__(self, is_constant: bool = False) -> None:
        super().__init__("", "")
        self.is_constant = is_constant
        self.evaluator = Evaluator(TermBuilder(Circuit(), Faults()), Names(), _PythonWording())
        self._places: list[Location] = []

    def caller_offset(self) -> int:
        """Returns a new offset for the line of the user's program that has called symgraph."""
        frame = sys._getframe()
        while frame.f_back and frame.f_code.co_filename.startswith(_PACKAGE):
            frame = frame.f_back
        self._places.append(Location(frame.f_code.co_filename, frame.f_lineno, 1))
        return len(self._places) - 1

    def location(self, offset: int) -> Location:
        """Returns the line that an offset stands for. A negative one is the line that runs now."""
        return self._places[offset if offset >= 0 else self.caller_offset()]

    def as_expression(self, value: Operand, beside: Term | None = None) -> Expression:
        """Returns a Python value as an expression of this script.

        `beside` is the term that the value is combined with or assigned to. If that term is a word,
        an integer becomes a word of the same type. If it is an enumeration's variable, a string
        must be one of its values.
        """
        if isinstance(value, Expression):
            if value._script is self:
                return value
            if not value._script.is_constant or value._term.fault:
                raise UsageError(f"{value} belongs to another system, and cannot be used in this")
            return Expression(self, value._term, value._pieces, value._logic, value._operator)
        if isinstance(value, bool):
            return Expression(self, Term(int(value)), [str(value).upper()], operator="constant")
        word = beside.value if beside and isinstance(beside.value, Word) else None
        if isinstance(value, int | Integral):
            return self._number(int(value), word)
        if isinstance(value, str):
            return self._symbol(value, beside.variable if beside else None)
        if isinstance(value, range) and value.step == 1 and not word:
            return self.apply("..", value.start, value.stop - 1)
        if isinstance(value, range | Set) and value:
            members = sorted((self.as_expression(member, beside) for member in value), key=str)
            return self._compile("union", members, "{" + ", ".join("$" for _ in members) + "}")
        raise UsageError(f"{value!r} is no expression, Boolean, integer, symbol or set of those")

    def _number(self, value: int, word: Word | None) -> Expression:
        """Returns an integer as an expression: of the type of `word`, if there is one."""
        text = f"({value})" if value < 0 else str(value)
        number = Expression(self, Term(integers.constant(value)), [text])
        if word:
            return self.call("swconst" if word.signed else "uwconst", number, len(word.bits))
        return number

    def _symbol(self, symbol: str, variable: Variable | None) -> Expression:
        """Returns a symbolic constant. If it meets a `variable`, that must have it as a value."""
        constants = self.evaluator.names.constants
        type_ = variable.type if variable else None
        allowed = type_.values if isinstance(type_, EnumerationType) else constants
        if symbol not in allowed:
            owner = f"'{variable.name}'" if variable else "any enumeration"
            hint = suggestion(symbol, map(str, allowed))
            if not hint and not symbol.isidentifier():
                hint = "; a system takes expressions, not their text"
            raise UsageError(f"'{symbol}' is no value of {owner}{hint}")
        return Expression(self, constants[symbol], [quoted(symbol, is_path=True)])

    def apply(self, operator: str, *operands: Operand) -> Expression:
        """Returns an operator of SMV on operands. Python values take an expression's type."""
        # A constant script hands the work to the system that an operand belongs to, if any does.
        script = script_of(*operands) if self.is_constant else self
        if script is not self and not script.is_constant:
            return script.apply(operator, *operands)
        beside = None
        if operator not in _WITH_POSITIONS:
            peers = operands[1:] if operator == "?" else operands
            beside = next((peer._term for peer in peers if isinstance(peer, Expression)), None)
        expressions = [self.as_expression(operand, beside) for operand in operands]
        if operator in _ON_NUMBERS:
            expressions = [
                self.call("toint", operand) if type(operand._term.value) is int else operand
                for operand in expressions
            ]
        usual_form = f"($ {operator} $)" if len(operands) == 2 else f"({operator} $)"
        return self._compile(operator, expressions, _FORMS.get(operator, usual_form))

    def call(self, function: str, *operands: Operand) -> Expression:
        """Returns a built-in function of SMV, such as `abs`, on operands."""
        form = function + "(" + ", ".join("$" for _ in operands) + ")"
        return self._compile(function, [*map(self.as_expression, operands)], form)

    def _compile(self, operator: str, operands: Sequence[Expression], form: str) -> Expression:
        """Compiles an operator on expressions. Its text is `form`, with an operand for each `$`."""
        logics = {LOGICS.get(operator, ""), *(operand._logic for operand in operands)} - {""}
        if len(logics) > 1:
            raise UsageError("a formula is either CTL or LTL, not both")
        logic = max(logics, default="")
        terms = [operand._term for operand in operands]
        try:
            # The offset -1 stands for the line of the user's program that runs now.
            term = self.evaluator.apply((operator, len(terms), None, -1), terms, self, logic)
        except InputError as error:
            raise UsageError(error.message) from None
        start, *texts_after = form.split("$")
        pieces: list[str | Expression] = [start]
        for operand, text_after in zip(operands, texts_after, strict=True):
            pieces += operand, text_after
        return Expression(self, term, pieces, logic, operator)


def script_of(*operands: Operand) -> Script:
    """Returns the script of the first operand that belongs to a system, or else a constant one."""
    for operand in operands:
        for member in operand if isinstance(operand, Set) else [operand]:
            if isinstance(member, Expression) and not member._script.is_constant:
                return member._script
    return Script(is_constant=True)


def _infix(operator: str, reflected: bool = False) -> Callable[[Expression, Operand], Expression]:
    """Returns the special method of a binary operator. A `reflected` one is like `__radd__`."""

    def method(self: Expression, other: Operand) -> Expression:
        operands = (other, self) if reflected else (self, other)
        return self._script.apply(operator, *operands)

    return method


class Expression(BuiltExpression):
    """A value that depends on a system's variables, or a temporal formula about them.

    The declarations of a `System` return expressions, and Python's operators combine them with each
    other and with Python's Booleans, integers, and strings for symbols:

    - `&`, `|`, `^` and `~`, on Booleans and formulas, and bit by bit on words;
    - `==`, `!=`, `<`, `<=`, `>` and `>=`, which need brackets beside `&` and `|`;
    - `+`, `-`, `*`, `//`, `%` and `abs`, as in Python on integers, while words wrap round;
    - `<<` and `>>`, on words;
    - `[]`, `len` and iteration, for an array's elements and a word's bits, the lowest first.

    `str` gives the expression in SMV's syntax, and it can be passed wherever such text can.

    Raises:
        UsageError: The types do not suit an operator, or Python asks for a truth value, as `and`,
            `or`, `not`, `if` and `0 < x < 9` do.

    Example:
        >>> import symgraph
        >>> n = symgraph.System().integer("n", 0, 9)
        >>> print((n % 2 == 0) & ~(n > 6))
        ((n mod 2) = 0) & !(n > 6)
    """

    __slots__ = ("_length", "_logic", "_operator", "_pieces", "_script", "_term")

    def __init__(
        self,
        script: Script,
        term: Term,
        parts: Sequence[str | Expression],
        logic: str = "",
        operator: str = "",
    ) -> None:
        self._script = script
        self._term = term
        self._pieces = parts  # of its text
        self._logic = logic  # "ctl" or "ltl" if it has a temporal operator
        self._operator = operator  # the outermost, as in postfix code
        self._length: int = sum(
            len(piece) if isinstance(piece, str) else piece._length for piece in parts
        )

    def __str__(self) -> str:
        """Returns the expression in SMV's syntax, without its outermost brackets."""
        if self._length > _LONGEST_TEXT:
            raise UsageError("this expression is too long as text; name its parts with define")
        texts = []
        stack = list(reversed(self._pieces))
        while stack:
            piece = stack.pop()
            if isinstance(piece, str):
                texts.append(piece)
            else:
                stack += reversed(piece._pieces)
        text = "".join(texts)
        return text[1:-1] if texts[0].startswith("(") else text

    def __repr__(self) -> str:
        return f"<{describe(self._term)} {self if self._length < _LONGEST_REPR else '...'}>"

    def __bool__(self) -> NoReturn:
        raise UsageError(_NO_TRUTH)

    __hash__ = object.__hash__
    __eq__, __ne__ = _infix("="), _infix("!=")  # type: ignore[assignment]
    __lt__, __le__, __gt__, __ge__ = _infix("<"), _infix("<="), _infix(">"), _infix(">=")
    __and__, __rand__ = _infix("&"), _infix("&", reflected=True)
    __or__, __ror__ = _infix("|"), _infix("|", reflected=True)
    __xor__, __rxor__ = _infix("xor"), _infix("xor", reflected=True)
    __add__, __radd__ = _infix("+"), _infix("+", reflected=True)
    __sub__, __rsub__ = _infix("-"), _infix("-", reflected=True)
    __mul__, __rmul__ = _infix("*"), _infix("*", reflected=True)
    __lshift__, __rshift__ = _infix("<<"), _infix(">>")

    def __invert__(self) -> Expression:
        return self._script.apply("!", self)

    def __neg__(self) -> Expression:
        return self._script.apply("unary -", self)

    def __pos__(self) -> Expression:
        return self

    def __abs__(self) -> Expression:
        return self._script.call("abs", self)

    def __mod__(self, other: Operand) -> Expression:
        """Returns Python's remainder, which has the divisor's sign. SMV's has the dividend's."""
        remainder = self._script.apply("mod", self, other)
        if _can_round_differently(self, other):
            # `(a mod b + b) mod b` has the sign of `b`.
            return self._script.apply("mod", remainder + other, other)
        return remainder

    def __rmod__(self, other: Operand) -> Expression:
        return self._script.as_expression(other, self._term) % self

    def __floordiv__(self, other: Operand) -> Expression:
        """Returns Python's quotient, which is rounded down. SMV's is rounded toward zero."""
        # Without Python's remainder the division is exact, so the rounding does not matter.
        dividend = self - self % other if _can_round_differently(self, other) else self
        return self._script.apply("/", dividend, other)

    def __rfloordiv__(self, other: Operand) -> Expression:
        return self._script.as_expression(other, self._term) // self

    def __truediv__(self, other: Operand) -> NoReturn:
        raise UsageError("there are no fractions; // divides whole numbers")

    def __len__(self) -> int:
        """Returns the number of an array's elements, or of a word's bits."""
        value = self._term.value
        if isinstance(value, Array | Word):
            return len(value.elements if isinstance(value, Array) else value.bits)
        raise UsageError(f"{self!r} is neither an array nor a word, so it has no elements or bits")

    def __iter__(self) -> Iterator[Expression]:
        return map(self.__getitem__, range(len(self)))

    def __getitem__(self, index: Operand | slice) -> Expression:
        """Returns an array's element, a word's bit as a Boolean, or a word's slice as a word."""
        script, size = self._script, len(self)
        index = int(index) if isinstance(index, Integral) else index
        if isinstance(index, int):
            if not -size <= index < size:
                raise UsageError(f"{self!r} has the indexes 0 to {size - 1}, but not {index}")
            index %= size
        if isinstance(self._term.value, Array) and not isinstance(index, slice):
            return script.apply("index", self, index)
        if isinstance(index, int):
            return script.call("bool", self[index : index + 1])
        if not (isinstance(index, slice) and index.step in (None, 1)):
            raise UsageError("a word takes a constant index, or a slice without a step")
        low, high, _ = index.indices(size)
        return script.apply("[:]", self, high - 1, low)

    @property
    def next(self) -> Expression:
        """The expression's value after the step, for `System.trans` and `System.next`.

        Raises:
            UsageError: The expression reads an input, or has a `next` already.

        Example:
            >>> import symgraph
            >>> n = symgraph.System().integer("n", 0, 9)
            >>> print(n.next > n)
            next(n) > n
        """
        return self._script.call("next", self)

    def implies(self, other: Operand) -> Expression:
        """Returns the implication from this condition or formula to another.

        Args:
            other: A Boolean expression, a formula or a Python Boolean.

        Returns:
            The expression `self -> other`.

        Example:
            >>> import symgraph
            >>> request, grant = map(symgraph.System().boolean, ["request", "grant"])
            >>> print(grant.implies(request))
            grant -> request
        """
        return self._script.apply("->", self, other)

    def is_in(self, values: Iterable[Operand]) -> Expression:
        """Returns the condition that the expression has one of some values.

        Args:
            values: A list, a set or a range, of Python values or expressions.

        Returns:
            A Boolean expression, which is FALSE if there are no values.

        Raises:
            UsageError: `values` is a single value, or has values of another type.

        Example:
            >>> import symgraph
            >>> light = symgraph.System().enum("light", ["red", "amber", "green"])
            >>> print(light.is_in(["red", "amber"]))
            light in {amber, red}
        """
        if isinstance(values, str) or not isinstance(values, Iterable):
            raise UsageError(f"is_in takes a list, a set or a range, not {values!r}")
        members = values if isinstance(values, range) else set(values)
        return (
            self._script.apply("in", self, members)
            if members
            else self._script.as_expression(False)
        )

    def to_integer(self) -> Expression:
        """Returns a Boolean as 0 or 1, or a word as the number that it stands for.

        Returns:
            An integer expression, whose arithmetic does not wrap round.

        Example:
            >>> import symgraph
            >>> byte = symgraph.System().word("byte", 8)
            >>> print(byte.to_integer() + 256)
            toint(byte) + 256
        """
        return self._script.call("toint", self)


def _can_round_differently(dividend: Expression, divisor: Operand) -> bool:
    """Tells whether SMV's division can differ from Python's: on integers that can be negative."""
    values = (
        dividend._term.value,
        dividend._script.as_expression(divisor, dividend._term)._term.value,
    )
    are_numbers = all(isinstance(value, int | Integer) for value in values)
    return are_numbers and any(isinstance(value, Integer) and value.low < 0 for value in values)
