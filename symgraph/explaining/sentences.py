"""The words of an explanation."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from itertools import groupby

from symgraph.evidence.path_semantics import Timeline
from symgraph.model.variables import Constant, smv_text
from symgraph.model.written_formula import WrittenFormula

# These keep an explanation to a few short lines. The causes themselves are never cut.
_MOST_LINES, _MOST_RUNS, _MOST_VALUES, _LONGEST_TEXT = 9, 6, 5, 80
_EVENTUALLY = ("F", "AF", "eventually!")
# What a CTL operator with this value says of the paths from a state.
_OF_OTHER_PATHS = {
    ("EF", False): "no {path} from {state} reaches {0}",
    ("EX", False): "no {path} from {state} has {0} in its next state",
    ("EG", False): "no {path} from {state} keeps {0} for ever",
    ("EU", False): "no {path} from {state} keeps {0} until it reaches {1}",
    ("EF", True): "another {path} from {state} reaches {0}",
    ("EX", True): "another {path} from {state} has {0} in its next state",
    ("EG", True): "another {path} from {state} keeps {0} for ever",
    ("AF", True): "every {path} from {state} reaches {0}",
    ("AX", True): "every {path} from {state} has {0} in its next state",
    ("AG", True): "every {path} from {state} keeps {0} for ever",
    ("AU", True): "every {path} from {state} keeps {0} until it reaches {1}",
    ("AF", False): "another {path} from {state} never reaches {0}",
    ("AX", False): "another {path} from {state} lacks {0} in its next state",
    ("AG", False): "another {path} from {state} leaves {0}",
}


def quote(text: str) -> str:
    """Returns a piece of a formula in quotes, without the end of a very long one."""
    return f"'{text[:_LONGEST_TEXT]} ...'" if len(text) > _LONGEST_TEXT else f"'{text}'"


def because(values: Mapping[str, Constant], condition: str = "") -> str:
    """Returns the values that decide a condition in brackets, unless its text tells them."""
    texts = [f"{name} = {smv_text(value)}" for name, value in values.items()]
    is_told = [condition.replace(" ", "")] == [text.replace(" ", "") for text in texts]
    if not texts or condition in values or is_told:
        return ""
    more = ", ..." if len(texts) > _MOST_VALUES else ""
    return f" ({', '.join(texts[:_MOST_VALUES])}{more})"


def states_text(states: Sequence[int]) -> str:
    """Returns `state 4`, or for several states a text such as `states 1, 4 to 7`."""
    runs: list[str] = []
    for _, pairs in groupby(enumerate(states), lambda pair: pair[1] - pair[0]):
        run = [state for _, state in pairs]
        runs += [f"{run[0]} to {run[-1]}"] if len(run) > 2 else map(str, run)
    more = ", ..." if len(runs) > _MOST_RUNS else ""
    return f"state{'s' if len(states) > 1 else ''} {', '.join(runs[:_MOST_RUNS])}{more}"


def of_condition(text: str, value: bool, states: Sequence[int], timeline: Timeline) -> str:
    """Says in which states a condition has a value, and whether those are the whole loop."""
    loop = range(timeline.loop_start or 0, timeline.length)
    where = f"in {states_text(states)}"
    if timeline.loop and list(states[-len(loop) :]) == list(loop):
        is_one_run = states[0] == timeline.length - len(states)
        where = f"from state {states[0]} on, for ever" if is_one_run else f"{where}, so for ever"
    return f"{quote(text)} is {str(value).lower()} {where}"


def of_other_paths(
    written: WrittenFormula, index: int, value: bool, states: Sequence[int], is_fair: bool
) -> str:
    """Says what a CTL subformula's value means, where the trace alone cannot show it."""
    node = written.nodes[index]
    state = "this initial state" if list(states) == [0] else states_text(states)
    if form := _OF_OTHER_PATHS.get((node.operator, value)):
        operands = (quote(written.text_of(operand)) for operand in node.operands)
        return form.format(*operands, path="fair path" if is_fair else "path", state=state)
    return f"{quote(written.text_of(index))} is {str(value).lower()} in {state}, by its other paths"


def of_failing_part(written: WrittenFormula, index: int, value: bool, state: str) -> str:
    """Names the part of a formula that is to blame, and the state."""
    node = written.nodes[index]

    def awaited(index: int) -> str | None:
        """Returns the quoted operand, if the node with this index waits for it without a bound."""
        waiting = written.nodes[index]
        if waiting.operator in _EVENTUALLY and not (waiting.argument or value):
            return quote(written.text_of(waiting.operands[0]))
        return None

    if goal := awaited(index):
        return f"From {state} on, {goal} never comes true, not even on the loop"
    if node.operator == "->" and (goal := awaited(node.operands[1])):
        request = quote(written.text_of(node.operands[0]))
        return f"The request {request} in {state} is never answered by {goal} on the loop"
    subject = f"The part {quote(written.text_of(index))}"
    if index == written.root:
        subject = "The property"
    return f"{subject} is {str(value).lower()} in {state}"


def capped(lines: Sequence[str]) -> tuple[str, ...]:
    """Returns the first few lines, and the number of the others."""
    if len(lines) <= _MOST_LINES + 1:
        return tuple(lines)
    return (*lines[:_MOST_LINES], f"  and {len(lines) - _MOST_LINES} more conditions")
