"""Turns a program's commands into the processes of a model, and declares the inputs for those.

There is a process for each command without an action, one for each set of modules that synchronise
on an action, and one that loops where no other is enabled. The input `action` picks the process.
`m.command` picks among the commands that module m has for the action, where several may be enabled.
Chance picks a branch: by `m.branch`, or by `branch` if only one module moves.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Container, Iterator, Mapping, Sequence
from itertools import combinations
from typing import NamedTuple

from symgraph.formats.prism.commands import Command
from symgraph.formats.prism.composition import Moves
from symgraph.logic import bitvectors
from symgraph.logic.aig import FALSE, TRUE, Circuit
from symgraph.model.faults import Faults
from symgraph.model.model import Assignment, Process
from symgraph.model.variables import EnumerationType, RangeType, Variable


class _Party(NamedTuple):
    """The commands by which one module may take part in a step, and the inputs that pick."""

    commands: Sequence[Command]
    command_input: str | None
    branch_input: str


class Steps:
    """The `processes` of a program, its `selector`, and the inputs for `choices` and for `chance`.

    `commands` has those of each module and action. The inputs get no name that is `taken`.
    """

    def __init__(
        self,
        circuit: Circuit,
        faults: Faults,
        commands: Mapping[tuple[str, str], Sequence[Command]],
        moves: Moves,
        taken: Container[str],
    ) -> None:
        self._circuit, self._faults, self._commands, self._taken = circuit, faults, commands, taken
        steps = [*self._steps(moves)]
        *names, idle = _numbered([*(name for name, _ in steps), "deadlock"])
        self.selector = self._input("action", EnumerationType((*names, idle)))
        self.choices, self.chance = self._inputs([party for _, each in steps for party in each])
        self.is_deadlock = circuit.any(self._check(parties) for _, parties in steps) ^ 1
        self.processes = (
            *(
                self._process(name, parties)
                for name, (_, parties) in zip(names, steps, strict=True)
            ),
            Process(idle, (), circuit.and_(self.is_deadlock, self._nothing_chosen(()))),
        )

    def _input(self, name: str, type_: EnumerationType | RangeType) -> Variable:
        while name in self._taken:
            name = f"_{name}"
        return Variable.declare(self._circuit, name, type_, "input")

    def _steps(self, moves: Moves) -> Iterator[tuple[str, list[_Party]]]:
        """Yields a name and the parties for each process."""
        for action, move in ((shown, each) for shown in moves for each in moves[shown]):
            module, own_action = move[0]
            if not own_action:
                for command in self._commands[module, own_action]:
                    yield f"{module}.{command.number}", [_Party([command], None, "branch")]
                continue
            parties = []
            for module, own_action in move:
                commands = self._commands[module, own_action]
                chooser = f"{module}.command" if self._may_overlap(commands) else None
                parties.append(
                    _Party(commands, chooser, f"{module}.branch" if move[1:] else "branch")
                )
            yield action or own_action, parties

    def _may_overlap(self, commands: Sequence[Command]) -> bool:
        """Tells whether two guards lack an evident contradiction, such as `s=0` and `s=1` have."""
        guards = [command.is_enabled for command in commands if command.is_enabled != FALSE]
        conjuncts = [{guard, *self._circuit.conjuncts([guard])} for guard in guards]
        return any(
            all(literal ^ 1 not in b for literal in a) for a, b in combinations(conjuncts, 2)
        )

    def _inputs(self, parties: Sequence[_Party]) -> tuple[dict[str, Variable], dict[str, Variable]]:
        """Declares the inputs that pick commands, and those that pick branches, from 1 up."""
        commands, branches = Counter[str](), Counter[str]()
        for party in parties:
            if party.command_input:
                commands |= {party.command_input: len(party.commands)}
            branches |= {party.branch_input: max(len(each.branches) for each in party.commands)}
        return (
            {name: self._input(name, RangeType(0, most)) for name, most in commands.items()},
            {name: self._input(name, RangeType(1, n)) for name, n in branches.items() if n > 1},
        )

    def _check(self, parties: Sequence[_Party]) -> int:
        """Forbids the faults of a step, and returns the literal that the step is enabled."""
        circuit = self._circuit
        ready = [circuit.any(command.is_enabled for command in each.commands) for each in parties]
        for index, party in enumerate(parties):
            if any(faults := [command.fault for command in party.commands]):
                others = circuit.all(ready[:index] + ready[index + 1 :])
                self._faults.forbid(self._faults.any(circuit, faults, others))
        return circuit.all(ready)

    def _nothing_chosen(self, parties: Sequence[_Party]) -> int:
        """Returns the literal that other modules choose 0, so that no choice counts twice."""
        used = {party.command_input for party in parties}
        unused = (each for name, each in self.choices.items() if name not in used)
        return self._circuit.all(each.has_code(self._circuit, 0) for each in unused)

    def _process(self, name: str, parties: Sequence[_Party]) -> Process:
        guards, updates = [self._nothing_chosen(parties)], list[Assignment]()
        for party in parties:
            guard, written = self._part_of(party)
            guards.append(guard)
            for variable, cases in written.items():
                conditions, values = [*cases], [*cases.values(), variable.bits]
                value = bitvectors.select_first(self._circuit, conditions, values)
                updates.append(Assignment(variable, value))
        return Process(name, tuple(updates), self._circuit.all(guards))

    def _part_of(self, party: _Party) -> tuple[int, dict[Variable, dict[int, bitvectors.Bits]]]:
        """Returns what a module demands of a step, and the codes that it writes, by conditions."""
        circuit = self._circuit
        allowed, written = [], dict[Variable, dict[int, bitvectors.Bits]]()
        for number, command in enumerate(party.commands, 1):
            is_picked = command.is_enabled if party.commands[1:] else TRUE
            if party.command_input:
                is_picked = self.choices[party.command_input].has_code(circuit, number)
            outcomes = []
            for code, branch in enumerate(command.branches):
                is_drawn = TRUE
                if command.branches[1:]:
                    is_drawn = self.chance[party.branch_input].has_code(circuit, code)
                outcomes.append(circuit.and_(is_drawn, branch.is_possible))
                for variable, value in branch.values.items():
                    written.setdefault(variable, {})[circuit.and_(is_picked, is_drawn)] = value
            allowed.append(circuit.all([is_picked, command.is_enabled, circuit.any(outcomes)]))
        return circuit.any(allowed), written


def _numbered(names: Sequence[str]) -> tuple[str, ...]:
    """Tells equal names apart, as `send`, `send#2` and so on."""
    seen, unique = Counter[str](), []
    for name in names:
        seen[name] += 1
        unique.append(name if seen[name] == 1 else f"{name}#{seen[name]}")
    return tuple(unique)
