"""Parses an SMV file into modules of declarations, by recursive descent down to expressions."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from typing import TypeVar

from symgraph import input_limits
from symgraph.expressions.lexer import END, NUXMV_SECTIONS, SECTIONS, Tokens, is_name
from symgraph.expressions.parser import PRECEDENCE, ParsedExpression, parse_expression, parse_name
from symgraph.formats.smv import syntax
from symgraph.model.faults import Moment
from symgraph.model.model import Kind, Property
from symgraph.model.variables import BooleanType, EnumerationType, Role
from symgraph.source import Source, suggestion

_ROLES: dict[str, Role] = {"VAR": "state", "IVAR": "input", "FROZENVAR": "frozen"}
_KINDS: dict[str, Kind] = {
    "INVARSPEC": "invariant",
    "SPEC": "ctl",
    "CTLSPEC": "ctl",
    "LTLSPEC": "ltl",
    "PSLSPEC": "psl",
    "COMPUTE": "compute",
}
_WORD = ("word", "Word")
_Item = TypeVar("_Item")


def parse_modules(source: Source) -> dict[str, syntax.Module]:
    """Returns the modules of a file, by their names."""
    tokens = Tokens(source)
    modules: dict[str, syntax.Module] = {}
    while tokens.peek() != END or not modules:
        tokens.expect("MODULE")
        offset, name = tokens.offset, tokens.take_name("a module's name")
        if name in modules:
            line = source.location(modules[name].offset).line
            raise source.error(offset, f"the module '{name}' is already declared on line {line}")
        parameters = _read_list(tokens, Tokens.take_name, ")") if tokens.accept("(") else []
        module = modules[name] = syntax.Module(name, offset, parameters)
        while tokens.peek() not in (END, "MODULE"):
            module.declarations += _read_section(tokens)
    return modules


def _read_list(tokens: Tokens, item: Callable[[Tokens], _Item], closer: str) -> list[_Item]:
    """Reads items with commas between them, and the `closer` after them."""
    if tokens.accept(closer):
        return []
    items = [item(tokens)]
    while tokens.accept(","):
        items.append(item(tokens))
    tokens.expect(closer)
    return items


def _section_goes_on(tokens: Tokens) -> bool:
    """Tells whether the current token still belongs to the section that is being read."""
    # `INIT : boolean` is a declaration with a reserved name, and gets that error.
    starts_a_section = tokens.peek() in SECTIONS and tokens.peek(1) not in (":", ":=")
    return tokens.peek() != END and not starts_a_section


def _section_hint(word: str) -> str:
    """Returns the end of a message that offers the section which a word may have meant."""
    # INVAR is the nearer word, but it would assume what the user means to check.
    if word.upper().startswith(("INVARIANT", "ASSERT")):
        return "; INVARSPEC checks an invariant, and INVAR assumes one"
    return suggestion(word, SECTIONS)


def _read_section(tokens: Tokens) -> Iterator[syntax.Declaration]:
    """Reads one section, from its keyword on, and yields its declarations."""
    if tokens.peek() not in SECTIONS:
        raise tokens.unexpected("an operator or a section", _section_hint(tokens.peek()))
    offset, keyword = tokens.offset, tokens.take()
    if keyword in _ROLES or keyword in ("DEFINE", "MDEFINE", "ASSIGN"):
        while _section_goes_on(tokens):
            _refuse_misspelt_section(tokens)
            if keyword in _ROLES:
                yield _read_variable(tokens, _ROLES[keyword])
            elif keyword == "ASSIGN":
                yield _read_assignment(tokens)
            else:
                yield _read_define(tokens)
            tokens.expect(";")
    elif keyword == "CONSTANTS":
        yield syntax.Constants(_read_list(tokens, parse_name, ";"))
    elif keyword == "ISA":
        offset = tokens.offset
        yield syntax.Isa(tokens.take_name("a module's name"), offset)
    else:
        if keyword in _KINDS:
            yield read_specification(tokens, _KINDS[keyword])
        elif keyword == "COMPASSION":
            yield syntax.Constraint(keyword, _read_pair(tokens, "(", ")"), offset)
        else:
            yield syntax.Constraint(keyword, [parse_expression(tokens)], offset)
        tokens.accept(";")


def _refuse_misspelt_section(tokens: Tokens) -> None:
    """Refuses a word that starts no declaration, and looks like the keyword of a section."""
    word = tokens.peek()
    looks_like_one = word.isupper() or word.upper() in SECTIONS
    starts_item = tokens.peek(1) in (":", ":=", ".", "[") or word == "init"
    if word in NUXMV_SECTIONS and not starts_item:
        raise tokens.unexpected("a declaration")
    hint = _section_hint(word) if looks_like_one and not starts_item else ""
    if hint:
        raise tokens.error(f"'{word}' is not a section{hint}")


def _read_pair(tokens: Tokens, opener: str, closer: str) -> list[ParsedExpression]:
    """Reads two expressions in brackets, with a comma between them."""
    tokens.expect(opener)
    first = parse_expression(tokens)
    tokens.expect(",")
    second = parse_expression(tokens)
    tokens.expect(closer)
    return [first, second]


def _read_variable(tokens: Tokens, role: Role) -> syntax.Declaration:
    """Reads `name : type`, which declares a variable, an array or an instance of a module."""
    if tokens.peek() in ("init", "next") and tokens.peek(1) == "(":
        raise tokens.error("an assignment belongs in a section that starts with ASSIGN")
    offset, name = tokens.offset, parse_name(tokens)
    tokens.expect(":")
    dimensions = _read_dimensions(tokens)
    if tokens.peek() in ("integer", "real") and tokens.peek(1) == ";":
        raise tokens.error(f"'{tokens.peek()}' is an infinite type; use a range such as 0..255")
    is_process = tokens.accept("process")
    if not is_process and not _starts_an_instance(tokens):
        return syntax.VariableDeclaration(name, offset, role, dimensions, _read_type(tokens))
    if dimensions or role != "state":
        place = "an array" if dimensions else "IVAR or FROZENVAR"
        raise tokens.error(f"'{tokens.peek()}' is not a type, and {place} cannot hold a module")
    module = tokens.take_name("a module's name")
    arguments = _read_list(tokens, parse_expression, ")") if tokens.accept("(") else []
    return syntax.InstanceDeclaration(name, offset, module, arguments, is_process)


def _read_dimensions(tokens: Tokens) -> list[ParsedExpression | syntax.WordSyntax]:
    """Reads each `array indexes of` that starts a type, and returns the indexes."""
    dimensions: list[ParsedExpression | syntax.WordSyntax] = []
    while tokens.accept("array"):
        if tokens.peek() == "of" or (tokens.peek(), tokens.peek(1)) == ("integer", "of"):
            raise tokens.error(
                "an unbounded array is not supported; give it indexes such as 0..3 or word[2]"
            )
        if len(dimensions) == input_limits.ARRAY_DIMENSIONS:
            raise tokens.error(f"an array may have at most {len(dimensions)} dimensions")
        dimensions.append(_read_word_type(tokens) or _read_range(tokens))
        tokens.expect("of")
    return dimensions


def _starts_an_instance(tokens: Tokens) -> bool:
    """Tells whether a module's name comes next, and not a type such as `N..9` or `signed word`."""
    following = tokens.peek(1)
    if not is_name(tokens.peek()) or following in _WORD:
        return False
    if following == "(":
        return not _starts_a_range(tokens)
    return following in (";", END) or following in SECTIONS or is_name(following)


def _starts_a_range(tokens: Tokens) -> bool:
    """Tells whether an operator follows the call that starts here, as in `pow(2, 3)..9`."""
    ahead, depth = 2, 1  # just past the name and its `(`
    while depth and tokens.peek(ahead) != END:
        depth += {"(": 1, ")": -1}.get(tokens.peek(ahead), 0)
        ahead += 1
    return tokens.peek(ahead) in PRECEDENCE


def _read_type(tokens: Tokens) -> syntax.TypeSyntax:
    """Reads a type that is neither an array nor a module."""
    if tokens.accept("boolean"):
        return BooleanType()
    if tokens.accept("{"):
        return _read_enumeration(tokens)
    return _read_word_type(tokens) or _read_range(tokens)


def _read_word_type(tokens: Tokens) -> syntax.WordSyntax | None:
    """Reads the type of a word, if one starts here."""
    if not (tokens.peek(1) in _WORD or (tokens.peek() in _WORD and tokens.peek(1) == "[")):
        return None
    signed = tokens.accept("signed")
    if not signed:
        tokens.accept("unsigned")
    if not tokens.accept("Word"):
        tokens.expect("word")
    tokens.expect("[")
    width = parse_expression(tokens)
    tokens.expect("]")
    return syntax.WordSyntax(width, signed)


def _read_enumeration(tokens: Tokens) -> EnumerationType:
    """Reads the members of an enumeration, after its `{`, and the closing brace."""
    members: dict[int | str, None] = {}
    while True:
        if tokens.peek() in ("TRUE", "FALSE"):
            raise tokens.error("an enumeration cannot hold TRUE or FALSE; use 'boolean'")
        start = tokens.position
        is_named = tokens.peek()[:1].isidentifier() or is_name(tokens.peek())
        member = parse_name(tokens) if is_named else tokens.take_integer()
        if member in members:
            raise tokens.error(f"'{member}' occurs twice in this enumeration", start)
        members[member] = None
        if not tokens.accept(","):
            tokens.expect("}")
            return EnumerationType(tuple(members))


def _read_range(tokens: Tokens) -> ParsedExpression:
    """Reads a type that must be a range, `low..high`."""
    expression = parse_expression(tokens)
    if expression.code[-1][0] != "..":  # the code is postfix, so its last operator is outermost
        raise expression.error("expected a type, such as boolean, 0..7, {a, b} or word[8]")
    return expression


def _read_define(tokens: Tokens) -> syntax.Define:
    """Reads `name := expression`."""
    offset, name = tokens.offset, parse_name(tokens)
    tokens.expect(":=")
    return syntax.Define(name, offset, parse_expression(tokens))


def _read_assignment(tokens: Tokens) -> syntax.Assign:
    """Reads `x := value`, `init(x) := value` or `next(x) := value`."""
    moment: Moment = "always"
    if tokens.peek() in ("init", "next"):
        moment = "init" if tokens.take() == "init" else "next"
        tokens.expect("(")
    target = parse_expression(tokens)
    outermost_operator, _, _, operator_offset = target.code[-1]
    if moment != "always":
        tokens.expect(")")
    elif outermost_operator == "=":
        raise tokens.source.error(operator_offset, "an assignment is written ':=', not '='")
    tokens.expect(":=")
    return syntax.Assign(moment, target, parse_expression(tokens))


def read_specification(tokens: Tokens, kind: Kind) -> syntax.Specification:
    """Reads a property after its keyword, with its `NAME` and its `IN` if it has them."""
    offset, name = tokens.offset, None
    location = tokens.source.location(tokens.offsets[tokens.position - 1])
    if tokens.accept("NAME"):
        name = parse_name(tokens)
        tokens.expect(":=")
    start = tokens.position
    longest = tokens.peek() == "MAX"
    expressions = []
    if kind == "psl":
        # PSL cannot be parsed until the model's names are known, so only find where it ends.
        while _section_goes_on(tokens) and tokens.peek() != "IN":
            tokens.take()
    elif kind != "compute":
        expressions = [parse_expression(tokens)]
    elif tokens.accept("MIN") or tokens.accept("MAX"):
        expressions = _read_pair(tokens, "[", "]")
    else:
        raise tokens.unexpected("MIN or MAX")
    text = "".join(tokens.spaced(start, tokens.position)).rstrip("; ")
    heading = Property(kind, text, name, longest=longest, location=location)
    psl = tokens.stream_of(range(start, tokens.position)) if kind == "psl" else None
    context = parse_expression(tokens) if tokens.accept("IN") else None
    return syntax.Specification(heading, offset, expressions, context, psl)
