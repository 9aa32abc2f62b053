"""Chooses the variables and signals that a trace shows, and gives a witness its signals.

A *signal* is a DEFINE, a circuit's named wire, or an attribute of an explicit model's vertices. By
default a trace shows those that its property or objective reads, and a simulation the model's
outputs too. The user may choose others, with *patterns*: names in which `*` stands for any text. A
name also covers an array's elements and a module instance's members.
"""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from functools import cached_property

from symgraph.errors import UsageError
from symgraph.evidence.trace_values import TraceValues
from symgraph.evidence.witness import Objective, Valuation, Witness, cheap_part, lazy_witness
from symgraph.expressions.parser import parse_text
from symgraph.expressions.properties import ModelExtension
from symgraph.expressions.text import Texts, texts_of
from symgraph.model.cone_of_influence import ConeOfInfluence
from symgraph.model.explicit import VERTEX, AnyModel, Automaton, ExplicitModel
from symgraph.model.explicit_to_symbolic import infer_type
from symgraph.model.model import Model, Property
from symgraph.model.names import Term
from symgraph.model.signals import Signals, literals_in
from symgraph.source import Source, suggestion


class Shown:
    """What the traces of one model show: what the `patterns` choose, or without any the default.

    `chosen` has the names that the patterns match, of variables and signals alike. A pattern that
    matches nothing is a `UsageError`.
    """

    def __init__(self, model: AnyModel, patterns: Texts = ()) -> None:
        self._model = model
        self._others: dict[str, Term] = {}
        self.chosen = dict.fromkeys(
            name for text in texts_of(patterns) for name in self._matching(text)
        )

    @cached_property
    def _signals(self) -> Signals:
        assert isinstance(self._model, Model)
        return Signals(self._model)

    @cached_property
    def _variable_names(self) -> dict[str, None]:
        """The names of the variables, and of the buses that some of them form."""
        model = self._model
        if isinstance(model, Model):
            return dict.fromkeys([*(variable.name for variable in model.variables), *model.buses])
        return dict.fromkeys(
            [VERTEX, *(model.propositions if isinstance(model, Automaton) else ())]
        )

    def _matching(self, text: str) -> list[str]:
        """Returns the names that a pattern matches, or that several with commas between them do."""
        model = self._model
        signals = model.attributes if isinstance(model, ExplicitModel) else self._signals.all
        names = [*self._variable_names, *signals]
        matches = []
        for pattern in [text] if text in names else map(str.strip, text.split(",")):
            found = _matches(pattern, names) or _matches(pattern.replace('"', ""), names)
            if not found and isinstance(model, Model) and pattern in model.names.terms:
                # This is no signal, but has a value all the same, as a parameter or `o3` has.
                self._others |= (others := self._signals.named([pattern]))
                found = list(others)
            if not found:
                hint = suggestion(pattern, names) or "; '*' shows all that there are"
                raise UsageError(f"no variable, DEFINE or wire to show is called '{pattern}'{hint}")
            matches += found
        return matches

    def with_signals(self, witness: Witness) -> Witness:
        """Returns the witness with the values of the signals that are shown."""
        model = self._model
        if self.chosen:
            witness = replace(witness, signals_are_chosen=True)
        if isinstance(model, ExplicitModel):
            return replace(witness, signals=self._attributes(model, witness))
        signals = self._chosen_signals() if self.chosen else self._read_by(witness.claim)

        def completed(trace: Witness) -> Witness:
            return replace(trace, signals=TraceValues(model, trace).signal_rows(signals))

        part = cheap_part(witness)
        # The part has only the property's cone of influence, and what was chosen may lie outside.
        if part is witness or self.chosen:
            return completed(witness)
        return lazy_witness(completed(part), lambda: completed(witness))

    def _chosen_signals(self) -> dict[str, Term]:
        known = self._signals.all | self._others
        return {name: known[name] for name in self.chosen if name in known}

    def _read_by(self, claim: Property | Objective | None) -> dict[str, Term]:
        read = self._signals.read_by(*self._subject_of(claim))
        return read if claim else self._signals.outputs() | read

    def _subject_of(self, claim: Property | Objective | None) -> tuple[list[str], list[int]]:
        """Returns the names in a claim's text, and the literals of a claim that has no text.

        A run without a claim is about all the model's properties.
        """
        model = self._model
        assert isinstance(model, Model)
        if isinstance(claim, Objective):
            extension = ModelExtension(model)
            return [name for text in claim.conditions() for name in extension.names_in(text)], []
        claims = [claim] if claim else model.properties
        names = [name for each in claims for formula in each.written for name in formula.names]
        return names, [
            literal for each in claims if not each.written for literal in each.literals()
        ]

    def _attributes(self, model: ExplicitModel, witness: Witness) -> tuple[Valuation, ...]:
        """Returns, for each vertex of a path, its attributes that are shown."""
        names: Iterable[str] = self.chosen
        if not self.chosen and witness.claim:
            names = _names_in(witness.claim)
        attributes = model.attributes
        columns = {name: infer_type(attributes[name])[1] for name in names if name in attributes}
        if not columns:
            return tuple({} for _ in witness.states)
        # A property's witness has each vertex as the symbolic model names it.
        symbols = enumerate(infer_type(model.vertices)[1])
        position_of = model.position | {symbol: position for position, symbol in symbols}
        positions = (position_of[state[VERTEX]] for state in witness.states)
        return tuple({name: columns[name][position] for name in columns} for position in positions)

    @cached_property
    def _influence(self) -> ConeOfInfluence:
        assert isinstance(self._model, Model)
        return ConeOfInfluence(self._model)

    def by_relevance(self, claim: Property | Objective | None) -> Iterator[list[str]]:
        """Yields names in groups, the most relevant to a claim first.

        Those are what it mentions, the variables that it reads, the signals between the two, and
        then the variables that affect it in one step more each. A name may come more than once.
        """
        model = self._model
        if isinstance(model, ExplicitModel):
            yield [VERTEX, *model.attributes]
            return
        names, literals = self._subject_of(claim)
        mentioned = self._signals.named(names)
        literals += (literal for term in mentioned.values() for literal in literals_in(term))
        rings = ([variable.name for variable in ring] for ring in self._influence.rings(literals))
        yield list(mentioned)
        yield next(rings, [])
        yield list(self._read_by(claim))
        yield from rings


def _matches(pattern: str, names: Sequence[str]) -> list[str]:
    """Returns the names that a pattern matches, whole or up to a field or an index."""
    # Each piece is taken at its first place, and only the last may be moved, so nothing backtracks.
    first, *pieces = map(re.escape, pattern.split("*"))
    middle = "".join(f"(?>.*?{piece})" for piece in pieces[:-1])
    last = f".*{pieces[-1]}" if pieces else ""
    return list(filter(re.compile(rf"{first}{middle}{last}(?:[.\[]|\Z)", re.DOTALL).match, names))


def _names_in(claim: Property | Objective) -> list[str]:
    """Returns the names in a claim about an explicit model."""
    if isinstance(claim, Property):
        return [name for formula in claim.written for name in formula.names]
    codes = (parse_text(Source("<objective>", text)).code for text in claim.conditions())
    return [name.strip('"') for code in codes for kind, _, name, _ in code if kind == "name"]
