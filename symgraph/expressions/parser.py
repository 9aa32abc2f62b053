"""The parser of SMV's expressions: Dijkstra's shunting-yard algorithm, which gives postfix code.

Postfix code is a parsed expression as a list of instructions, each operator after its operands:
`a & !b` is `a`, `b`, `!`, `&`. An operand goes straight to the code. An operator waits on a stack
until an operator that binds less tightly, or a closing bracket, shows that its operands are
complete.

"Bracket" here means any construct that opens and later closes: `( )`, `{ }`, `[ ]`, a function's
arguments, `case ... esac`, `A [ p U q ]`, and the `?` and `:` of a conditional. Open brackets wait
on a stack too, so no depth of nesting makes the parser recurse.
"""

from __future__ import annotations

import re
from dataclasses import dataclass
from typing import Any, NamedTuple

from symgraph import input_limits
from symgraph.errors import ArgumentError, InputError
from symgraph.expressions.lexer import END, RESERVED, SECTIONS, Tokens, is_name, is_number
from symgraph.expressions.operators import word_width
from symgraph.logic import bitvectors
from symgraph.model.formulas import CTL_PREFIX, LTL_PREFIX, Bounds
from symgraph.model.values import Word
from symgraph.source import Source

# An operator, its number of operands, its argument, and its offset in the source. The argument is a
# name, a constant or time bounds; for `case` it has the offset of each operand, and for `?` that of
# the colon.
Instruction = tuple[str, int, Any, int]

_LOOSEST_FIRST = (
    *(("->",), ("<->",), ("?",), ("|", "xor", "xnor"), ("&",), ("U", "V", "S", "T")),
    (*CTL_PREFIX, *LTL_PREFIX),
    *(("=", "!=", "<", ">", "<=", ">="), ("in",), ("union",), ("..",), ("<<", ">>")),
    *(("+", "-"), ("*", "/", "mod"), ("::",), ("!", "unary -")),
)
PRECEDENCE = {op: level for level, group in enumerate(_LOOSEST_FIRST, 1) for op in group}
_PREFIX = frozenset((*CTL_PREFIX, *LTL_PREFIX, "!"))
_INFIX = frozenset(PRECEDENCE) - _PREFIX
# The built-in functions and how many arguments each takes. None stands for any number.
_ARITY = {
    **dict.fromkeys(("next", "abs", "toint", "bool", "word1", "signed", "unsigned", "sizeof"), 1),
    **dict.fromkeys(("min", "max", "extend", "resize", "swconst", "uwconst"), 2),
    "pow": 2,
    "READ": 2,
    "WRITE": 3,
    "CONSTARRAY": 2,
    "count": None,
}
_STARTS_A_TYPE = frozenset(("typeof", "array", "boolean", "word", "Word", "signed", "unsigned"))
_BASES = {"b": 2, "o": 8, "d": 10, "h": 16}
_TEMPORAL_OPERATOR = re.compile("[AE]?[XFG]")
# A word constant has a sign letter, a base letter, a width and digits, as in `0ud8_42`.
_WORD_CONSTANT = re.compile(r"0([us]?)(.)([0-9]*)_(.*)")


class ParsedExpression(NamedTuple):
    """A parsed expression: its postfix code, and where it starts in its source.

    One that was read from text has the stream of `tokens`, and its own `positions` in that.
    """

    source: Source
    code: list[Instruction]
    offset: int
    tokens: Tokens | None = None
    positions: range = range(0)

    def error(self, message: str) -> InputError:
        return self.source.error(self.offset, message)


@dataclass(slots=True)
class Bracket:
    """A construct that has opened and not yet closed.

    `kind` is mostly the opening token, such as "(", "case" or a function's name. `operands` counts
    the operands that are complete so far. `bounds` are the time bounds of `A [ p BU 1..3 q ]`.
    `starts` has the offset of each operand of a `case`.
    """

    kind: str
    offset: int
    operands: int = 0
    bounds: Bounds | None = None
    starts: list[int] | None = None


def parse_expression(tokens: Tokens, precedence: dict[str, int] = PRECEDENCE) -> ParsedExpression:
    """Reads the longest expression that starts at the current token."""
    return Parser(tokens, precedence).parse()


def parse_text(source: Source) -> ParsedExpression:
    """Reads a source that is one expression."""
    tokens = Tokens(source)
    expression = parse_expression(tokens)
    tokens.accept(";")
    if tokens.peek() != END:
        raise tokens.unexpected("an operator")
    return expression


def parse_name(tokens: Tokens) -> str:
    """Reads a name with its fields and literal indexes, such as `a.b[2].c`."""
    name = tokens.take() if tokens.peek() == "self" else tokens.take_name()
    while True:
        if tokens.accept("."):
            name += "." + (tokens.take() if is_number(tokens.peek()) else tokens.take_name())
        elif tokens.peek() == "[" and _is_literal_index(tokens):
            tokens.take()
            name += f"[{tokens.take_integer()}]"
            tokens.take()
        else:
            return name


def _is_literal_index(tokens: Tokens) -> bool:
    """Tells whether the `[` that is the current token holds just an integer."""
    ahead = 2 if tokens.peek(1) == "-" else 1
    return is_number(tokens.peek(ahead)) and tokens.peek(ahead + 1) == "]"


def _spacing_hint(name: str) -> str:
    """Returns the advice to write `G F`, if a name is temporal operators run together."""
    operators = _TEMPORAL_OPERATOR.findall(name)
    if len(operators) > 1 and "".join(operators) == name and name not in RESERVED:
        return f"; write '{' '.join(operators)}'"
    return ""


class Parser:
    """Parses one expression. A dialect, such as PSL, overrides how some tokens are read."""

    # The tokens that `_read_dialect_operator` gets to see before SMV's rules do.
    _dialect_operators = frozenset[str]()

    def __init__(self, tokens: Tokens, precedence: dict[str, int]) -> None:
        self._precedence = precedence
        self._tokens = tokens
        self._code: list[Instruction] = []
        # Operators that wait for their right operand, each with its precedence. The entry (0, None)
        # marks an open bracket, and one such entry lies at the bottom of the stack.
        self._waiting: list[tuple[int, Instruction | None]] = [(0, None)]
        self._brackets: list[Bracket] = []

    def parse(self) -> ParsedExpression:
        """Reads operands and operators in turn, until no operator follows."""
        tokens, start = self._tokens, self._tokens.position
        while True:
            while not self._read_operand():
                pass  # that was a prefix operator or an opening bracket
            if not self._read_operator():
                self._emit_waiting(1)
                offset, positions = tokens.offsets[start], range(start, tokens.position)
                return ParsedExpression(tokens.source, self._code, offset, tokens, positions)

    def _emit_waiting(self, precedence: int) -> None:
        """Moves the waiting operators that bind at least this tightly to the code.

        Precedence 1 moves all of them, back to the innermost open bracket.
        """
        waiting = self._waiting
        while waiting[-1][0] >= precedence:
            instruction = waiting.pop()[1]
            assert instruction
            self._code.append(instruction)

    def _open_bracket(self, kind: str, offset: int, operands: int = 0) -> None:
        self._brackets.append(Bracket(kind, offset, operands))
        self._waiting.append((0, None))

    def _close_bracket(self) -> None:
        self._brackets.pop()
        self._waiting.pop()

    def _read_operand(self) -> bool:
        """Reads an operand, or the start of one, and tells whether the operand is complete."""
        # This runs for every other token of a file, so it indexes the stream without its methods.
        tokens = self._tokens
        position = tokens.position
        text, offset = tokens.texts[position], tokens.offsets[position]
        following = tokens.texts[position + 1] if text else END
        if text in _STARTS_A_TYPE and self._awaits_type():
            return self._read_type()
        if text in ("(", "{", "[", "case"):
            self._open_bracket(text, offset)
            if text == "case":
                self._brackets[-1].starts = [tokens.offsets[position + 1]]
        elif (following == "(" and text in _ARITY) or (following == "[" and text in ("A", "E")):
            self._open_bracket(text, offset)
            position += 1  # the opener is two tokens, as in `abs(` or `A [`
        elif is_name(text) or text == "self":
            if following == "(":
                raise tokens.error(f"'{text}' is not a function{_spacing_hint(text)}")
            if is_name(following) and (hint := _spacing_hint(text)):
                raise tokens.error(f"'{text}' is not an operator{hint}")
            if following in (".", "["):
                text = parse_name(tokens)
            else:
                tokens.position += 1
            self._code.append(("name", 0, text, offset))
            return True
        elif text in _PREFIX or text == "-":
            tokens.position += 1
            operator = "unary -" if text == "-" else text
            instruction = (operator, 1, self._read_bounds(operator), offset)
            self._waiting.append((self._precedence[operator], instruction))
            return False
        else:
            self._code.append(self._read_constant(text, offset))
            return True
        tokens.position = position + 1
        return False

    def _awaits_type(self) -> bool:
        """Tells whether a type comes next, as it does at the start of `CONSTARRAY(`."""
        if not self._brackets:
            return False
        bracket = self._brackets[-1]
        return bracket.kind == "array of" or (bracket.kind, bracket.operands) == ("CONSTARRAY", 0)

    def _read_type(self) -> bool:
        """Reads a type, or the start of one, and tells whether the type is complete.

        Postfix code has no instructions for types as such. The code of a type computes an arbitrary
        value of that type, such as FALSE for `boolean`, and only the type of that value is used.
        """
        tokens = self._tokens
        offset, text = tokens.offset, tokens.take()
        if text == "boolean":
            self._code.append(("constant", 0, 0, offset))
            return True
        if text == "array":
            self._open_bracket("array of", offset)
        elif text == "typeof":
            tokens.expect("(")
            self._open_bracket("(", offset)
        else:
            if text in ("signed", "unsigned") and not tokens.accept("Word"):
                tokens.expect("word")
            tokens.expect("[")
            self._open_bracket("signed word" if text == "signed" else "unsigned word", offset)
        return False

    def _read_constant(self, text: str, offset: int) -> Instruction:
        """Reads a Boolean, an integer or a word constant, and returns its instruction."""
        tokens = self._tokens
        if text in ("TRUE", "FALSE"):
            return "constant", 0, int(tokens.take() == "TRUE"), offset
        if is_number(text) or text == "+":
            number = tokens.take_integer()
            if tokens.peek() == ".":
                message = "real numbers are not supported; scale them to integers"
                raise tokens.source.error(offset, message)
            return "integer", 0, number, offset
        if match := _WORD_CONSTANT.match(text):
            word = self._word_constant(*match.groups())
            tokens.take()
            return "constant", 0, word, offset
        raise tokens.unexpected("an expression", self._operand_hint(text))

    def _operand_hint(self, text: str) -> str:
        """Returns the likely reason why `text` stands where an operand should."""
        if text in SECTIONS and self._brackets and self._brackets[-1].kind == "case":
            return "; is an 'esac' missing?"
        if text in ("A", "E") and self._tokens.peek(1) == "(":
            return f"; until is written {text} [ p U q ]"
        return ", which is a reserved word" if text in RESERVED else ""

    def _word_constant(self, sign: str, base_letter: str, width_digits: str, digits: str) -> Word:
        """Returns the word that the pieces of a constant such as `0ud8_42` spell."""
        error = self._tokens.error
        base = _BASES[base_letter.lower()]
        digits = digits.replace("_", "")
        if base == 10 and not width_digits:
            raise error("a decimal word constant needs a width, as in 0ud8_42")
        try:
            value = int(digits, base)
            # Without a width, each digit gives log2(base) bits.
            width = word_width(int(width_digits or len(digits) * (base.bit_length() - 1)))
        except ValueError:
            raise error(f"this word constant does not have digits in base {base}") from None
        except ArgumentError as too_wide:
            raise error(str(too_wide)) from None
        # A signed decimal may be as large as 2^(width-1), since a minus sign may precede it.
        if value >> width or (sign == "s" and base == 10 and value > 1 << width - 1):
            raise error(f"this constant does not fit in {width} bits; give it a larger width")
        return Word(bitvectors.constant(value, width), sign == "s")

    def _read_bounds(self, operator: str) -> Bounds | None:
        """Reads the time bounds after a temporal operator, if it has any."""
        tokens = self._tokens
        start = tokens.position
        if operator in ("EBF", "ABF", "EBG", "ABG", "BU"):
            low = tokens.take_integer()
            tokens.expect("..")
            high = tokens.take_integer()
        elif operator in ("F", "G", "O", "H", "U", "S") and tokens.accept("["):
            low = tokens.take_integer()
            tokens.expect(",")
            high = tokens.take_integer()
            tokens.expect("]")
            if high > input_limits.LTL_BOUND:
                raise tokens.error(f"an LTL bound may be at most {input_limits.LTL_BOUND}", start)
        else:
            return None
        if not 0 <= low <= high:
            raise tokens.error("time bounds must start at 0 or later, and not end earlier", start)
        return low, high

    def _read_operator(self) -> bool:
        """Reads what follows a complete operand, and tells whether another operand must follow."""
        # Like `_read_operand`, this is a hot loop, so the common cases are written out in it.
        tokens, brackets = self._tokens, self._brackets
        while True:
            text, offset = tokens.texts[tokens.position], tokens.offsets[tokens.position]
            if text in self._dialect_operators:
                needs_operand = self._read_dialect_operator(text, offset)
                if needs_operand:
                    return True
                if needs_operand is not None:
                    continue
            if text in _INFIX and not (text == "U" and self._awaits_until()):
                tokens.position += 1
                precedence = self._precedence[text]
                # `->` and `? :` group to the right, so an earlier one of them goes on waiting.
                self._emit_waiting(precedence + 1 if text in ("->", "?") else precedence)
                if text == "?":
                    self._open_bracket(text, offset)
                else:
                    bounds = self._read_bounds(text) if text in ("U", "S") else None
                    self._waiting.append((precedence, (text, 2, bounds, offset)))
                return True
            if text == "[":
                tokens.position += 1
                self._open_bracket("index", offset, operands=1)
                return True
            if not brackets:
                return False
            self._emit_waiting(1)
            if text == ")" and brackets[-1].kind == "(":
                tokens.position += 1
                self._close_bracket()
                self._read_fields_after_brackets()
            elif self._read_separator(brackets[-1]):
                return True

    def _read_dialect_operator(self, text: str, offset: int) -> bool | None:
        """Lets a dialect read an operator, and tells whether an operand must follow it.

        None means that the dialect has read nothing, and that SMV's rules apply to the token.
        """
        return None

    def _read_fields_after_brackets(self) -> None:
        """Reads the fields after a name in brackets, since `(a).b` is `a.b`."""
        operator, _, name, offset = self._code[-1]
        while operator == "name" and self._tokens.accept("."):
            name += f".{self._tokens.take_name()}"
            self._code[-1] = operator, 0, name, offset

    def _awaits_until(self) -> bool:
        """Tells whether a `U` here belongs to CTL's `A [ p U q ]` or `E [ p U q ]`."""
        return bool(self._brackets) and self._brackets[-1].kind in ("A", "E")

    def _read_separator(self, bracket: Bracket) -> bool:
        """Reads the separator or the closer after an operand in a bracket.

        Tells whether another operand must follow. A closed bracket's operator joins the code.
        """
        tokens = self._tokens
        bracket.operands += 1
        operator = kind = bracket.kind
        operands = bracket.operands
        match kind:
            case "?":
                conditional = "?", 3, (tokens.offset,), bracket.offset
                tokens.expect(":")
                self._close_bracket()
                # After the `:`, the conditional is an operator that waits for its third operand.
                self._waiting.append((self._precedence["?"], conditional))
                return True
            case "case":
                ends_a_condition = operands % 2 == 1
                tokens.expect(":" if ends_a_condition else ";")
                if ends_a_condition or not tokens.accept("esac"):
                    assert bracket.starts
                    bracket.starts.append(tokens.offset)
                    return True
            case "A" | "E" if operands == 1:
                if tokens.accept("BU"):
                    bracket.bounds = self._read_bounds("BU")
                else:
                    tokens.expect("U")
                return True
            case "A" | "E":
                tokens.expect("]")
                operator += "BU" if bracket.bounds else "U"
            case "array of":
                if operands == 1:
                    tokens.expect("of")
                    return True
            case "signed word" | "unsigned word":
                tokens.expect("]")
            case "index":
                if operands == 2 and tokens.accept(":"):
                    return True
                tokens.expect("]")
                operator = "index" if operands == 2 else "[:]"
            case _:  # a function's arguments, a set or an array
                if kind != "(" and tokens.accept(","):
                    return True
                tokens.expect({"{": "}", "[": "]"}.get(kind, ")"))
                if (wanted := _ARITY.get(kind)) not in (None, operands):
                    message = f"'{kind}' takes {wanted} argument(s), not {operands}"
                    raise tokens.source.error(bracket.offset, message)
                operator = {"{": "union", "[": "array"}.get(kind, kind)
        self._close_bracket()
        if operator != "union" or operands > 1:  # `{x}` is just `x`
            self._code.append(
                (operator, operands, bracket.starts or bracket.bounds, bracket.offset)
            )
        return False
