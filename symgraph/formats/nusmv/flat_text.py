"""Writes an SMV program as one module, with its expressions as written but for their full names."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator

from symgraph.expressions.lexer import PADDING, Tokens, is_name
from symgraph.expressions.parser import ParsedExpression
from symgraph.formats.smv import syntax
from symgraph.formats.smv.hierarchy import Instance
from symgraph.formats.smv.reader import Flattened
from symgraph.formats.smv.writer import SECTION_OF_ROLE
from symgraph.model.model import SELECTOR
from symgraph.model.names import Array, Scope, Term

_KEYWORDS = {"ctl": "CTLSPEC", "ltl": "LTLSPEC", "psl": "PSLSPEC", "invariant": "INVARSPEC"}


def flat_text(flat: Flattened) -> str:
    """Returns the program's text. Processes become a case split on an input."""
    return "".join(f"{line}\n" for line in _Writer(flat).lines())


class _Writer:
    def __init__(self, flat: Flattened) -> None:
        self._flat, self._model, self._terms = flat, flat.model, flat.model.names.terms
        self._defines = set(flat.model.source_map.defines)
        # For each variable of a model with processes, its next value in each that assigns it.
        self._updates = defaultdict[str, dict[int, str]](dict)

    def lines(self) -> Iterator[str]:
        yield "MODULE main"
        model = self._model
        processes = [f'"{process.name}"' for process in model.processes]
        if model.selector:
            yield f"IVAR {SELECTOR} : {{{', '.join(processes)}}};"
            for process, value in zip(model.processes, processes, strict=True):
                running = f"{process.name}.running".removeprefix("main.")
                yield f"DEFINE {running} := {SELECTOR} = {value};"
        for instance in self._flat.instances:
            for item in instance.declarations:
                yield from self._declaration(item, instance)
        for name, values in self._updates.items():
            cases = (f"{SELECTOR} = {processes[k]} : {value}; " for k, value in values.items())
            yield f"ASSIGN next({name}) := case {''.join(cases)}TRUE : {name}; esac;"

    def _declaration(self, item: syntax.Declaration, instance: Instance) -> Iterator[str]:
        scope = instance.scope
        match item:
            case syntax.VariableDeclaration():
                name = self._declared(item.name, scope)
                yield f"{SECTION_OF_ROLE[item.role]} {name} : {_type_of(self._terms[name])};"
            case syntax.Define():
                body = self._text(item.body, scope)
                yield f"DEFINE {self._declared(item.name, scope)} := {body};"
            case syntax.InstanceDeclaration():
                for name, argument in self._flat.arguments_of(item, scope).items():
                    if name in self._terms and self._alias(name) is None:
                        yield f"DEFINE {name} := {self._text(argument, scope)};"
            case syntax.Assign():
                target, value = self._text(item.target, scope), self._text(item.value, scope)
                if len(assigned := self._flat.assigned_by(item, scope)) == 1:
                    target = assigned[0].name
                if item.moment == "next" and self._model.selector:
                    self._updates[target][instance.process] = value
                else:
                    target = target if item.moment == "always" else f"{item.moment}({target})"
                    yield f"ASSIGN {target} := {value};"
            case syntax.Constraint():
                text = ", ".join(self._text(each, scope) for each in item.expressions)
                yield f"{item.keyword} ({text})"
            case syntax.Constants():
                yield f"CONSTANTS {', '.join(item.names)};"
            case syntax.Specification():
                yield self._specification(item, scope)

    def _specification(self, item: syntax.Specification, scope: Scope) -> str:
        heading = item.heading
        name = f"NAME {scope.member(heading.name)} := " if heading.name else ""
        if item.context:
            scope = Scope(self._text(item.context, scope))
        texts = [self._text(each, scope) for each in item.expressions]
        if heading.kind == "compute":
            return f"COMPUTE {name}{'MAX' if heading.longest else 'MIN'} [{', '.join(texts)}];"
        text = self._renamed(item.tokens, scope).rstrip("; ") if item.tokens else texts[0]
        return f"{_KEYWORDS[heading.kind]} {name}{text};"

    def _text(self, expression: ParsedExpression, scope: Scope) -> str:
        assert expression.tokens
        return self._renamed(expression.tokens.stream_of(expression.positions), scope)

    def _renamed(self, tokens: Tokens, scope: Scope) -> str:
        """Returns the tokens' text, with each name that the scope declares in full."""
        texts, words = tokens.texts, tokens.spaced(0, len(tokens.texts) - PADDING)
        for start, text in enumerate(texts[: len(words)]):
            is_head = (is_name(text) or text == "self") and (not start or texts[start - 1] != ".")
            if is_head and texts[start + 1] != "(":
                end = start + 1
                while texts[end] == ".":
                    end += 2
                name = self._full("".join(texts[start:end]), scope)
                words[start:end] = [
                    words[start].removesuffix(text) + name,
                    *[""] * (end - start - 1),
                ]
        return "".join(words)

    def _alias(self, name: str) -> str | None:
        """Returns the instance, variable or array that a parameter stands for, if it is one."""
        term = self._terms.get(name)
        if not term or name in self._defines:
            return None
        if isinstance(term.value, Scope):
            return term.value.path
        first, depth = term, 0
        while isinstance(first.value, Array):
            first, depth = first.value.elements[0], depth + 1
        if not first.variable:
            return None
        whole = first.variable.name.rsplit("[", depth)[0]
        is_that_array = whole in self._terms and self._terms[whole].value is term.value
        return whole if is_that_array or not depth else None

    def _full(self, written: str, scope: Scope) -> str:
        head, *fields = written.split(".")
        name = scope.path if head == "self" else scope.member(head)
        if head != "self" and name not in self._terms and scope.member(written) not in self._terms:
            return written
        for field in fields:
            owner = self._alias(name)
            name = Scope(name if owner is None else owner).member(field)
        return self._alias(name) or name

    def _declared(self, written: str, scope: Scope) -> str:
        return self._full(written, scope) if "." in written else scope.member(written)


def _type_of(term: Term) -> str:
    dimensions = ""
    while isinstance(term.value, Array):
        low, elements = term.value
        dimensions += f"array {low}..{low + len(elements) - 1} of "
        term = elements[0]
    assert term.variable
    return f"{dimensions}{term.variable.type}"
