"""What `solve` puts into words: the question that it answers, and an automaton's word."""

from __future__ import annotations

import json
from itertools import starmap

from symgraph.analyses.solve.request import Request
from symgraph.evidence.closed_loop import Terms
from symgraph.evidence.witness import Witness
from symgraph.model.explicit import AnyModel
from symgraph.model.model import Model

# For each kind of question. `{}` is "some" or "every".
_QUESTIONS = {
    "path": "Does {} initial state have a path that meets the objective?",
    "game": "Can the controller force the objective from {} initial state?",
    "GR(1) game": "Can the controller force the objective from {} initial state?",
    "safety game": "Can the controller avoid the bad states from {} initial state?",
    "parity game": "Does the even player win from {} initial state?",
    "MDP": "Can the objective be met with probability 1 from {} initial state?",
}


FAIR_PLAY = (
    "the model declares fairness, so only a fair play wins; --fair-opponent makes it an assumption"
)


def question_in_words(model: AnyModel, kind: str, request: Request, terms: Terms) -> str:
    """Returns the question that `initial_wins` answers."""
    if kind == "GR(1) game" and isinstance(model, Model) and model.specification:
        every = ", with every initial state winning" if request.every_initial else ""
        return f"Is the specification realizable{every}?"
    if request.failures:
        return "Does every infinite fair path from every initial state meet the objective?"
    question = _QUESTIONS["safety game" if kind == "GR(1) game" and terms == Terms() else kind]
    if terms.assume or terms.fair_opponent:
        question = question.replace("?", ", if the opponent meets the assumptions?")
    if kind == "path" and not request.objective:
        question = "Does {} initial state accept a word?"
    return question.format("every" if request.every_initial else "some")


def word_of(run: Witness) -> str:
    """Returns the word that a run reads, in the notation of Spot: `a & !b; cycle{!a & b}`."""

    def literal(name: str, value: object) -> str:
        quoted = name if name.isidentifier() else json.dumps(name, ensure_ascii=False)
        return quoted if value else f"!{quoted}"

    letters = [" & ".join(starmap(literal, letter.items())) or "1" for letter in run.inputs]
    loop = "; ".join(letters[run.loop_start :])
    return "; ".join([*letters[: run.loop_start], f"cycle{{{loop}}}"])
