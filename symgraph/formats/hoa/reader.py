"""Builds an automaton from the header and the body of a HOA file.

HOA is the Hanoi Omega-Automata format. A letter gives a truth value to every atomic proposition,
and a transition's label is a formula that says which letters it reads. A transition's marks are the
acceptance sets that it belongs to. `Inf(n)` asks a run to meet set n infinitely often, and `Fin(n)`
only finitely often. Labels are built as literals of a circuit, where `literal ^ 1` is the negation.
"""

from __future__ import annotations

from symgraph import input_limits
from symgraph.errors import InputError
from symgraph.formats.hoa.syntax import END, SECOND_AUTOMATON, Postfix, Tokens, unaborted_span
from symgraph.logic.aig import Circuit
from symgraph.model.automaton_game import NOT_PLAYED
from symgraph.model.explicit import Automaton, Transition
from symgraph.source import Source

# The most acceptance sets that a header may declare.
_MAX_SETS = 1 << 31
_REPEATABLE_ITEMS = ("Start:", "Alias:", "properties:")
_AFTER_THE_HEADER = ("--BODY--", "--END--", END)


def looks_like_hoa(source: Source) -> bool:
    start = source.text.lstrip()
    return start.startswith("HOA:") or (start.startswith("/*") and "HOA:" in start)


def read_hoa(source: Source) -> Automaton:
    """Reads a file with one automaton, which may not be alternating."""
    return _Reader(Tokens(source, *unaborted_span(source))).automaton()


class _Reader:
    """Reads one automaton. Each label becomes a literal of a circuit over the propositions.

    A `kind` is one of the three things that are numbered: "state", "proposition" and "set".
    """

    def __init__(self, tokens: Tokens) -> None:
        self._tokens = tokens
        self._circuit = Circuit()
        # The numbers of each kind must be below its limit. A count in the header replaces the
        # limit.
        self._limits = {
            "state": input_limits.LISTED_STATES,
            "proposition": input_limits.PROPOSITIONS,
            "set": _MAX_SETS,
        }
        # Header items come in any order, so a number may be used before its range is declared.
        # This has the highest of each kind, with its offset.
        self._highest_used: dict[str, tuple[int, int]] = {}
        self._proposition_bits: list[int] = []
        self._propositions: list[str] = []
        self._aliases: dict[str, int] = {}
        self._initial: list[int] = []
        self._acceptance: Postfix = []
        self._transitions: dict[int, list[Transition]] = {}
        self._state_names: dict[int, str] = {}
        self._warnings: list[str] = []
        # The tokens of each further header item with their offsets, its name first.
        self._other_items: dict[str, list[tuple[str, int]]] = {}

    def automaton(self) -> Automaton:
        """Reads the header and the body, and returns the automaton."""
        tokens = self._tokens
        items = self._read_header()
        while tokens.accept("State:"):
            self._read_state()
        if not tokens.accept("--END--"):
            raise tokens.unexpected("'State:', a transition or '--END--'")
        if tokens.text == "HOA:":
            raise tokens.error(SECOND_AUTOMATON)
        if tokens.text != END:
            raise tokens.unexpected("nothing after '--END--'")
        highest_state, _ = self._highest_used.get("state", (-1, 0))
        return self._build(self._limits["state"] if "States:" in items else highest_state + 1)

    def _build(self, size: int) -> Automaton:
        """Returns the automaton with `size` states.

        A transition whose label no letter satisfies gives no edge in `successors`.
        """
        transitions = [self._transitions.get(state, ()) for state in range(size)]
        if len(self._transitions) < size:
            missing = next(state for state in range(size) if state not in self._transitions)
            self._warnings.append(f"state {missing} is not defined, so it has no transition")
        labels = {transition.label for outgoing in transitions for transition in outgoing}
        solutions = {label: self._circuit.satisfying_assignment(label) for label in labels}
        letters = {label: letter for label, letter in solutions.items() if letter is not None}
        names = [self._state_names.get(state) for state in range(size)] if self._state_names else []
        return Automaton(
            name=self._tokens.source.name,
            vertices=range(size),
            successors=[
                tuple(dict.fromkeys(edge.target for edge in outgoing if edge.label in letters))
                for outgoing in transitions
            ],
            initial=list(dict.fromkeys(self._initial)),
            attributes={"label": names} if names else {},
            warnings=tuple(self._warnings),
            circuit=self._circuit,
            propositions={
                name: self._proposition_bit(index) for index, name in enumerate(self._propositions)
            },
            transitions=transitions,
            letters=letters,
            acceptance=self._acceptance,
            controllable=self._controllable(),
        )

    def _undeclared_message(self, kind: str) -> str:
        """Returns the message for a number that is out of range, with `{}` for that number."""
        name = "acceptance set" if kind == "set" else kind
        return f"the {name} {{}} is not declared: there are {self._limits[kind]}, counted from 0"

    def _read_index(self, kind: str) -> int:
        """Reads the number of a state, a proposition or an acceptance set."""
        offset, what = self._tokens.offset, f"the number of a {kind}"
        number = self._tokens.number(what, self._limits[kind], self._undeclared_message(kind))
        self._highest_used[kind] = max(self._highest_used.get(kind, (-1, 0)), (number, offset))
        return number

    def _read_count(self, kind: str) -> int:
        """Reads how many there are of a kind, which becomes the limit of its numbers."""
        limit = self._limits[kind]
        complaint = f"this count is too large: the limit is {limit}"
        self._limits[kind] = self._tokens.number("a count", limit + 1, complaint)
        return self._limits[kind]

    def _read_header(self) -> set[str]:
        """Reads up to and including `--BODY--`, and returns the names of the header's items."""
        tokens, seen = self._tokens, {"HOA:"}
        tokens.expect("HOA:")
        if not tokens.accept("v1"):
            raise tokens.unexpected("the version 'v1'")
        if tokens.text == ".":
            raise tokens.error("only version v1 of the format can be read")
        while tokens.text.endswith(":") and tokens.text not in ("State:", ":"):
            if tokens.text in seen and tokens.text not in _REPEATABLE_ITEMS:
                raise tokens.error(f"'{tokens.text}' is given twice")
            seen.add(tokens.text)
            self._read_header_item(tokens.take())
        if tokens.text != "--BODY--":
            raise tokens.unexpected("a header item or '--BODY--'")
        if "Acceptance:" not in seen:
            raise tokens.error("the header lacks 'Acceptance:'")
        self._limits["proposition"] = len(self._propositions)
        for kind, (number, offset) in self._highest_used.items():
            if number >= self._limits[kind]:
                raise tokens.source.error(offset, self._undeclared_message(kind).format(number))
        if not self._initial:
            self._warnings.append("the automaton has no 'Start:', so it accepts no word")
        tokens.take()
        return seen

    def _read_header_item(self, item: str) -> None:
        """Reads the values after an item's name. Those that do not matter are skipped."""
        tokens = self._tokens
        if item == "States:":
            self._read_count("state")
        elif item == "Start:":
            self._initial.append(self._read_single_state())
        elif item == "AP:":
            offset, count = tokens.offset, self._read_count("proposition")
            # This takes quoted names until `tokens.string` returns None, at any other token.
            self._propositions = list(iter(tokens.string, None))
            if not count == len(self._propositions) == len(set(self._propositions)):
                raise tokens.source.error(offset, f"'AP:' must list {count} different names")
        elif item == "Alias:":
            if not tokens.text.startswith("@") or tokens.text in self._aliases:
                raise tokens.unexpected("a new alias, such as @a")
            name = tokens.take()
            self._aliases[name] = self._read_label()
        elif item == "Acceptance:":
            self._read_count("set")
            self._acceptance = tokens.formula(self._acceptance_atom, allows_negation=False)
        else:
            values = self._other_items.setdefault(item, [(item, tokens.offset)])
            if item == "controllable-AP:":
                self._warnings.append(NOT_PLAYED)
            elif item == "spot-state-player:":
                self._warnings.append(
                    f"'{item[:-1]}' was ignored: the answer is whether some word is accepted, "
                    "and not who wins the game"
                )
            elif item[0].isupper():
                self._warnings.append(f"the header item '{item}' is unknown, and was ignored")
            # It stops at a lone colon too, so that `Start : 1` is an error and not more values.
            while tokens.text not in _AFTER_THE_HEADER and not tokens.text.endswith(":"):
                values.append((tokens.text, tokens.offset))
                tokens.take()

    def _controllable(self) -> frozenset[int] | InputError | None:
        """Returns the controller's propositions. An error is kept until the game is played."""
        error, items = self._tokens.source.error, self._other_items
        if "controllable-AP:" not in items:
            return None
        if "spot-state-player:" in items:
            message = "a game whose states have owners cannot be played; give the unsplit automaton"
            return error(items["spot-state-player:"][0][1], message)
        _, *values = items["controllable-AP:"]
        numbers = {str(number): number for number in range(len(self._propositions))}
        for text, offset in values:
            if text not in numbers:
                return error(offset, self._undeclared_message("proposition").format(text[:40]))
        return frozenset(numbers[text] for text, _ in values)

    def _read_single_state(self) -> int:
        """Reads a state's number, and refuses a conjunction of states."""
        state = self._read_index("state")
        if self._tokens.text == "&":
            raise self._tokens.error("'&' joins states: an alternating automaton is not supported")
        return state

    def _acceptance_atom(self) -> tuple[str, int]:
        """Reads `Fin(n)` or `Inf(n)`. The value is 2n, or 2n + 1 for the complement `!n`."""
        tokens = self._tokens
        if tokens.text not in ("Fin", "Inf"):
            raise tokens.unexpected("'Fin', 'Inf', 't' or 'f'")
        kind = tokens.take()
        tokens.expect("(")
        is_complement = tokens.accept("!")
        mark = 2 * self._read_index("set")
        tokens.expect(")")
        return kind, mark + 1 if is_complement else mark

    def _proposition_bit(self, proposition: int) -> int:
        """Returns the circuit's input for a proposition. Inputs are created in their order."""
        while len(self._proposition_bits) <= proposition:
            self._proposition_bits.append(self._circuit.new_input())
        return self._proposition_bits[proposition]

    def _label_atom(self) -> tuple[str, int]:
        """Reads the number of a proposition or an alias, as an atom that holds its literal."""
        tokens = self._tokens
        if not tokens.text.startswith("@"):
            return "literal", self._proposition_bit(self._read_index("proposition"))
        if tokens.text not in self._aliases:
            raise tokens.error(f"the alias {tokens.text} is not defined before this")
        return "literal", self._aliases[tokens.take()]

    def _read_label(self) -> int:
        """Reads a formula over the propositions, and returns its literal."""
        stack: list[int] = []
        for kind, argument in self._tokens.formula(self._label_atom, allows_negation=True):
            if kind == "literal":
                stack.append(argument)
            elif kind == "!":
                stack[-1] ^= 1
            else:
                # For `&` and `|`, the argument is the number of operands.
                operands = [stack.pop() for _ in range(argument)][::-1]
                join = self._circuit.all if kind == "&" else self._circuit.any
                stack.append(join(operands))
        return stack[0]

    def _read_optional_label(self) -> int | None:
        """Reads a label in square brackets, or returns None if there is none."""
        if not self._tokens.accept("["):
            return None
        label = self._read_label()
        self._tokens.expect("]")
        return label

    def _read_marks(self) -> frozenset[int]:
        """Reads the acceptance sets in braces, such as `{0 2}`, if there are any."""
        marks = []
        if self._tokens.accept("{"):
            while self._tokens.at_number:
                marks.append(self._read_index("set"))
            self._tokens.expect("}")
        return frozenset(marks)

    def _read_state(self) -> None:
        """Reads what follows `State:`. The state's label and marks go to all its transitions."""
        tokens = self._tokens
        state_label = self._read_optional_label()
        offset = tokens.offset
        state = self._read_index("state")
        if state in self._transitions:
            raise tokens.source.error(offset, f"state {state} is defined twice")
        if (name := tokens.string()) is not None:
            self._state_names[state] = name
        state_marks = self._read_marks()
        labels: list[int] = []
        moves: list[tuple[int, frozenset[int]]] = []
        while tokens.text == "[" or tokens.at_number:
            if tokens.text == "[" and state_label is not None:
                raise tokens.error("the state has a label, so its transitions cannot")
            # `labels` is empty exactly if the state's earlier transitions have no label.
            if moves and (tokens.text == "[") != bool(labels):
                raise tokens.error("either all of a state's transitions have a label, or none")
            if (label := self._read_optional_label()) is not None:
                labels.append(label)
            moves.append((self._read_single_state(), state_marks | self._read_marks()))
        if state_label is not None:
            labels = [state_label] * len(moves)
        elif moves and not labels:
            labels = self._implicit_labels(len(moves), offset)
        pairs = zip(labels, moves, strict=True)
        self._transitions[state] = [Transition(label, *move) for label, move in pairs]

    def _implicit_labels(self, count: int, offset: int) -> list[int]:
        """Returns the labels of `count` unlabelled transitions, one for each letter.

        Transition k reads the letter whose propositions have the values of the bits of k.
        """
        width = len(self._propositions)
        if count != 1 << width:
            message = f"implicit labels need 2^{width} transitions, not {count}"
            raise self._tokens.source.error(offset, message)
        return [self._letter(index) for index in range(count)]

    def _letter(self, number: int) -> int:
        """Returns the literal that says that proposition i has the value of bit i of `number`."""
        bits = enumerate(map(self._proposition_bit, range(len(self._propositions))))
        return self._circuit.all(bit if number >> place & 1 else bit ^ 1 for place, bit in bits)
