"""The lexer of SMV, and the stream of tokens that its parsers read."""

from __future__ import annotations

import re
from itertools import accumulate

from symgraph import input_limits
from symgraph.errors import InputError
from symgraph.model.formulas import CTL_PREFIX, LTL_OPERATORS
from symgraph.source import Source

END = ""
# Every stream ends with this many END tokens, so that looking ahead needs no bounds check.
PADDING = 3
SECTIONS = frozenset(
    (
        *("MODULE", "VAR", "IVAR", "FROZENVAR", "DEFINE", "MDEFINE", "CONSTANTS", "ASSIGN", "ISA"),
        *("INIT", "INVAR", "TRANS", "FAIRNESS", "JUSTICE", "COMPASSION"),
        *("INVARSPEC", "SPEC", "CTLSPEC", "LTLSPEC", "PSLSPEC", "COMPUTE"),
    )
)
# The sections that only nuXmv has, with what each is for. A variable may have such a name.
NUXMV_SECTIONS = {
    "FUN": "uninterpreted functions; a FROZENVAR array can stand for one",
    "PRED": "predicates for abstraction; remove it, as no verdict depends on it",
    "PREDICATES": "predicates for abstraction; remove it, as no verdict depends on it",
    "MIRROR": "variables for abstraction; remove it, as no verdict depends on it",
    "URGENT": "timed models; count time in a bounded integer",
    "PARSYNTH": "parameter synthesis; check the property for given values of the parameters",
}
RESERVED = SECTIONS.union(
    CTL_PREFIX,
    LTL_OPERATORS,
    ("A", "E", "BU", "NAME", "IN", "TRUE", "FALSE", "case", "esac", "init", "next", "self"),
    ("mod", "union", "in", "xor", "xnor", "process", "array", "of", "boolean"),
)

_COMMENT = r"--[^\n]*|/--.*?(?:--/|\Z)"
# In this order: a name; short signs, also those of other languages; a quoted name; a word constant;
# a number; a comment; longer signs; any other character.
_TOKEN = re.compile(
    r"([A-Za-z_][A-Za-z0-9_$#-]*"
    r'|&&|\|\||==|<>|=>|//|[()&|;,]|"[^"\n]+"'
    r"|0[us]?[bBoOdDhH][0-9]*_[0-9a-fA-F_]*"
    r"|[0-9]+"
    rf"|{_COMMENT}|#[^\n]*"
    r"|<->|->|:=|::|\.\.|<<|>>|<=|>=|!=|\S)",
    re.DOTALL,
)
_LINE_MARKER = re.compile(r"#\s*(line\s+)?[0-9]")
_NAME_START = frozenset("ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz_")
# What people bring from other languages or paste from slides, and how SMV spells it.
_NOT_SMV = {
    **dict.fromkeys("\u2013\u2014", "-' or, to start a comment, '--"),
    "¬": "!",
    "\u2227": "&",
    "\u2228": "|",
    "→": "->",
    "↔": "<->",
    "…": "..",
    "≠": "!=",
    "≤": "<=",
    "≥": ">=",
    "~": "!",
    "%": "mod",
    "^": "xor",
    "&&": "&",
    "||": "|",
    "==": "=",
    "<>": "!=",
    "=>": "->",
    "//": "--",
    "□": "G",
    **dict.fromkeys("◇◊", "F"),
    "○": "X",
    "and": "&",
    "or": "|",
    "'": "next(x)",
    "W": "(p U q) | G p",
    "R": "V",
}
# More words of other languages. The parser takes such a word for a name, so it fails only at the
# token after the word.
_NOT_SMV_BEFORE = {"not": "!", "if": "condition ? value : otherwise"}


def is_quoted(token: str) -> bool:
    """Tells whether a token is a name in double quotes, which may have any characters."""
    return token[:1] == '"' and len(token) > 1


def is_name(token: str) -> bool:
    """Tells whether a token is a quoted name, or an identifier that is not reserved."""
    return token not in RESERVED if token[:1] in _NAME_START else is_quoted(token)


def is_number(token: str) -> bool:
    return token.isascii() and token.isdigit()


class Tokens:
    """A stream of tokens.

    `texts` has the tokens, and `offsets` has the character at which each starts in the source.
    `position` is the index of the current token in both lists.
    """

    def __init__(
        self, source: Source, lexed: tuple[list[str], list[int]] | None = None, end: int = 0
    ) -> None:
        """Splits the source into tokens, unless `lexed` has their texts and offsets already.

        With `lexed`, `end` is the offset in the source at which those tokens end.
        """
        self.source = source
        self.position = 0
        if lexed:
            self.texts, self.offsets = lexed
        else:
            # One split lexes a large file without a loop in Python. Its pieces are blanks and
            # tokens in turn, and a token starts where the pieces before it end.
            pieces = _TOKEN.split(source.text)
            self.texts = pieces[1::2]
            self.offsets = list(accumulate(map(len, pieces)))[:-1:2]
            if "--" in source.text or "#" in source.text:
                self._drop_comments()
            end = self.offsets[-1] + len(self.texts[-1]) if self.texts else 0
        self.offsets += [end] * PADDING
        self.texts += [END] * PADDING

    def _drop_comments(self) -> None:
        """Removes the comments and the preprocessor's line markers from the stream."""
        code_positions = []
        for position, text in enumerate(self.texts):
            if not text.startswith(("--", "/--", "#")):
                code_positions.append(position)
            elif text[0] == "/" and not text[3:].endswith("--/"):
                raise self.error("this comment is never closed with '--/'", position)
            elif text[0] == "#" and not self._is_line_marker(position):
                raise self.error("'#' starts only a preprocessor line; a comment is '--'", position)
        self.texts = [self.texts[position] for position in code_positions]
        self.offsets = [self.offsets[position] for position in code_positions]

    def _is_line_marker(self, position: int) -> bool:
        """Tells whether a token is a line such as `# 12 "lift.smv"`, which `cpp` leaves."""
        text, offset = self.source.text, self.offsets[position]
        before = text[text.rfind("\n", 0, offset) + 1 : offset]
        return bool(_LINE_MARKER.match(self.texts[position])) and not before.strip()

    @property
    def offset(self) -> int:
        """The offset of the current token in the source."""
        return self.offsets[self.position]

    def peek(self, ahead: int = 0) -> str:
        return self.texts[self.position + ahead]

    def take(self) -> str:
        self.position += 1
        return self.texts[self.position - 1]

    def accept(self, text: str) -> bool:
        """Takes the current token if it is `text`, and tells whether it was."""
        if self.peek() != text:
            return False
        self.position += 1
        return True

    def expect(self, text: str) -> None:
        """Takes the current token, which must be `text`."""
        if not self.accept(text):
            raise self.unexpected(f"'{text}'")

    def take_name(self, role: str = "a name") -> str:
        """Takes the current token, which must be a name. An error calls it `role`."""
        if not is_name(self.peek()):
            reserved = ", which is a reserved word" if self.peek() in RESERVED else ""
            raise self.unexpected(role, reserved)
        return self.take()

    def take_integer(self) -> int:
        """Takes an integer, which may have a sign."""
        sign = -1 if self.accept("-") else 1
        if sign > 0:
            self.accept("+")
        if not is_number(self.peek()):
            raise self.unexpected("an integer")
        if len(self.peek()) > input_limits.INTEGER_DIGITS:
            raise self.error(f"this number has more than {input_limits.INTEGER_DIGITS} digits")
        return sign * int(self.take())

    def stream_of(self, positions: range) -> Tokens:
        """Returns a new stream of the tokens at these positions."""
        span, last = slice(positions.start, positions.stop), positions.stop - 1
        end = self.offsets[last] + len(self.texts[last])
        return Tokens(self.source, (self.texts[span], self.offsets[span]), end)

    def spaced(self, start: int, stop: int) -> list[str]:
        """Returns a run of tokens, each with one space in front if the source has a gap there."""
        words, end = [], self.offsets[start]
        for position in range(start, stop):
            text, offset = self.texts[position], self.offsets[position]
            words.append(f" {text}" if offset > end else text)
            end = offset + len(text)
        return words

    def error(self, message: str, position: int | None = None) -> InputError:
        """Returns an error that points at the token at `position`, by default the current one."""
        offset = self.offset if position is None else self.offsets[position]
        return self.source.error(offset, message)

    def unexpected(self, wanted: str, remark: str = "") -> InputError:
        """Returns the error that the current token is not what was `wanted`.

        A habit from another language is answered with SMV's way to write it.
        """
        token = self.peek()
        before = self.peek(-1) if self.position else END
        if wanted == "an expression" and (token == "<>" or before + token == "[]"):
            return self.error("'[]' and '<>' are not SMV; write 'G' and 'F'")
        if token in NUXMV_SECTIONS:
            return self.error(
                f"nuXmv's section {token} is not supported. It is for {NUXMV_SECTIONS[token]}"
            )
        if before in _NOT_SMV_BEFORE:
            message = f"'{before}' is not SMV; write '{_NOT_SMV_BEFORE[before]}'"
            return self.error(message, self.position - 1)
        if token in _NOT_SMV:
            return self.error(f"'{token}' is not SMV; write '{_NOT_SMV[token]}'")
        shown = repr(token) if token else "the end of the text"
        message = f"expected {wanted}, but found {shown}{remark}"
        if wanted != "';'" or not self.position:
            return self.error(message)
        # A missing semicolon belongs after the last token, which may be lines away.
        return self.source.error(self.offsets[self.position - 1] + len(self.peek(-1)), message)
