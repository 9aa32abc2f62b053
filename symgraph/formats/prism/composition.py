"""Works out which commands happen together, from `system ... endsystem` or by default.

A *move* is a set of modules that step together, each with one of its commands for an action of its
own. The action that it shows may have been renamed, or hidden, which makes it "".
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Collection, Iterable, Iterator, Mapping
from functools import reduce
from itertools import product

from symgraph import input_limits
from symgraph.expressions.prism.tokens import Tokens, is_label
from symgraph.model.program import Instruction
from symgraph.source import Source, suggestion

# Pairs of a module and one of its own actions.
Move = tuple[tuple[str, str], ...]
# The moves for each action of an alphabet. An action that is always blocked has none.
Moves = dict[str, list[Move]]
# Postfix code, whose operands are modules and named systems.
Composition = list[Instruction]

_PRECEDENCE = {"(": 0, "|||": 1, "||": 2, "|[": 3}


def parse_system(tokens: Tokens, systems: dict[str, Composition]) -> None:
    """Adds the system that follows its keyword. One without a name goes first."""
    is_named = is_label(tokens.peek()) and tokens.peek(1) not in ("|", "/", "{", "endsystem")
    if (tokens.peek() if is_named else "") in systems:
        raise tokens.error("this system is given twice")
    name = tokens.take() if is_named else ""
    others = {} if name else {each: systems.pop(each) for each in [*systems]}
    systems |= {name: list(_postfix(tokens)), **others}
    tokens.require("endsystem")


def _postfix(tokens: Tokens) -> Iterator[Instruction]:
    pending: list[Instruction] = []

    def instruction(operator: str, arity: int = 0, argument: object = None) -> Instruction:
        return Instruction(operator, arity, argument, offset, (offset, tokens.end))

    def reduced(precedence: int) -> Iterator[Instruction]:
        while pending and _PRECEDENCE[pending[-1].operator] >= precedence:
            yield pending.pop()

    while True:
        offset = tokens.offset
        if tokens.accept("("):
            pending.append(instruction("("))
            continue
        name = tokens.take() if is_label(tokens.peek()) else tokens.name("a module")
        yield instruction("name", 0, name)
        while True:
            offset = tokens.offset
            if tokens.accept("/", "{"):
                yield instruction("rename", 1, _actions(tokens, "}"))
            elif tokens.accept("{"):
                yield instruction("rename", 1, _actions(tokens, "}", are_renamed=True))
            else:
                if tokens.peek() != "|":
                    yield from reduced(1)
                if tokens.peek() == "|" or not pending:
                    break
                tokens.require(")")
                pending.pop()
        if tokens.accept("|", "["):
            operator = instruction("|[", 2, _actions(tokens, "]"))
            tokens.require("|")
        elif tokens.accept("|", "|"):
            operator = instruction("|||", 2, ()) if tokens.accept("|") else instruction("||", 2)
        else:
            return
        yield from reduced(_PRECEDENCE[operator.operator])
        pending.append(operator)


def _actions(tokens: Tokens, closer: str, are_renamed: bool = False) -> dict[str, str]:
    """Takes a list of actions, and returns the new name of each, or "" if none are given."""
    actions: dict[str, str] = {}
    while not actions or tokens.accept(","):
        action = tokens.name("an action")
        if are_renamed and not tokens.accept("<", "-"):
            raise tokens.expected("'<-'")
        actions[action] = tokens.name("an action") if are_renamed else ""
    tokens.require(closer)
    return actions


def _in_parallel(left: Moves, right: Moves, shared: Collection[str] | None = None) -> Moves:
    """Synchronises on the `shared` actions, or by default on those that both sides have."""
    shared = (left.keys() & right.keys()) - {""} if shared is None else shared
    moves = {}
    for action in left | right:
        a, b = left.get(action, []), right.get(action, [])
        if action in shared and len(a) * len(b) > input_limits.MEMBERS:
            raise OverflowError
        moves[action] = [x + y for x, y in product(a, b)] if action in shared else a + b
    return moves


def _renamed(moves: Moves, renaming: Mapping[str, str]) -> Moves:
    renamed = defaultdict[str, list[Move]](list)
    for action, each in moves.items():
        renamed[renaming.get(action, action)] += each
    return dict(renamed)


def moves_of(
    source: Source, alphabets: Mapping[str, Iterable[str]], systems: Mapping[str, Composition]
) -> Moves:
    """Returns the moves of the first system, or else of all modules in parallel."""
    unused: dict[str, Moves] = {
        module: {action: [((module, action),)] for action in alphabet}
        for module, alphabet in alphabets.items()
    }
    if not systems:
        return reduce(_in_parallel, unused.values())
    first, *_ = systems
    unused_systems = {name: code for name, code in systems.items() if name != first}
    stack: list[Moves] = []
    waiting = systems[first][::-1]
    while waiting:
        operator, _, argument, offset, _ = waiting.pop()
        if operator == "rename":
            stack.append(_renamed(stack.pop(), argument))
        elif operator != "name":
            try:
                stack[-2:] = [_in_parallel(stack[-2], stack[-1], argument)]
            except OverflowError:
                raise source.error(offset, "too many sets of modules can synchronise") from None
        elif argument in unused_systems:
            waiting += unused_systems.pop(argument)[::-1]
        elif argument in unused:
            stack.append(unused.pop(argument))
        elif argument in alphabets or argument in systems:
            raise source.error(offset, f"{argument} is in the system twice")
        else:
            hint = suggestion(argument, [*alphabets, *systems])
            raise source.error(offset, f"there is no module {argument}{hint}")
    if unused:
        raise source.error(offset, f"the system leaves out the module {next(iter(unused))}")
    return stack[0]
