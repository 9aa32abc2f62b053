"""Random games on whole steps, with an explicit solver. No symgraph code is used.

A step is a dict of the values now, of the inputs, and under primed names of the next values. A
condition is a `Formula`: a text, and a function of a step.
"""

import operator
from collections.abc import Callable
from dataclasses import dataclass, field
from itertools import product
from typing import NamedTuple

WON, LOST = "won", "lost"


class Formula(NamedTuple):
    text: str
    holds: Callable
    binding: int = 9


def mcnaughton(graph, controlled, colours, accepts, region):
    """Returns the controller's part of a region in which every vertex has a successor."""

    def attractor(is_controller, targets, within):
        found = set(targets)
        while more := {
            vertex
            for vertex in within - found
            if (any if (vertex in controlled) == is_controller else all)(
                target in found for target in graph[vertex] if target in within
            )
        }:
            found |= more
        return found

    present = frozenset().union(*(colours[vertex] for vertex in region))
    is_controller = accepts(present)
    for colour in present:
        rest = region - attractor(
            is_controller, {v for v in region if colour in colours[v]}, region
        )
        inner = mcnaughton(graph, controlled, colours, accepts, rest)
        if rivals := (rest - inner if is_controller else inner):
            taken = attractor(not is_controller, rivals, region)
            left = mcnaughton(graph, controlled, colours, accepts, region - taken)
            return left if is_controller else left | taken
    return set(region) if is_controller else set()


@dataclass
class Aim:
    assume: list = field(default_factory=list)
    buchi: list = field(default_factory=list)
    safe: Formula | None = None
    reach: Formula | None = None
    cobuchi: Formula | None = None
    streett: list = field(default_factory=list)

    @property
    def is_finite(self):
        return self.reach and not (self.buchi or self.safe or self.cobuchi or self.streett)

    def options(self):
        single = {"safe": self.safe, "reach": self.reach, "cobuchi": self.cobuchi}
        return {key: formula.text for key, formula in single.items() if formula} | {
            "assume": [formula.text for formula in self.assume],
            "buchi": [formula.text for formula in self.buchi],
            "streett": [(request.text, response.text) for request, response in self.streett],
        }

    def colours(self, step, has_reached):
        recurring = [*self.assume, *self.buchi, *(each for pair in self.streett for each in pair)]
        colours = {formula.text for formula in recurring if formula.holds(step)}
        colours |= {"astray"} if self.cobuchi and not self.cobuchi.holds(step) else set()
        return colours | ({"reached"} if has_reached else set())

    def accepts(self, colours):
        if colours & {WON, LOST}:
            return LOST not in colours
        return not all(formula.text in colours for formula in self.assume) or (
            all(formula.text in colours for formula in self.buchi)
            and all(q.text in colours or p.text not in colours for p, q in self.streett)
            and "astray" not in colours
            and ("reached" in colours or not self.reach)
        )


def winning_states(states, moves, aim, dead_end):
    """`moves(state)` lists, for each move of the opponent and each reply, pairs (step, target).

    `dead_end` is WON or LOST, for a state in which the opponent has no move.
    """

    def in_state(formula, state, value):
        try:
            return formula is not None and formula.holds(dict(state)) == value
        except KeyError:  # it reads more than the state
            return False

    graph, controlled = {WON: [WON], LOST: [LOST]}, set()
    colours = {WON: {WON}, LOST: {LOST}}
    for state, had_reached in product(states, (False, True) if aim.reach else (False,)):
        here, offers = (state, had_reached), moves(state)
        graph[here] = [(here, offer) for offer in range(len(offers))] or [dead_end]
        if aim.is_finite and (had_reached or in_state(aim.reach, state, True)):
            graph[here] = [WON]
        elif in_state(aim.safe, state, False):
            graph[here] = [LOST]
        for offer, replies in enumerate(offers):
            controlled.add((here, offer))
            graph[here, offer] = [(here, offer, reply) for reply in range(len(replies))] or [LOST]
            for reply, steps in enumerate(replies):
                graph[here, offer, reply] = [(here, offer, reply, k) for k in range(len(steps))]
                for k, (step, target) in enumerate(steps):
                    has_reached = had_reached or bool(aim.reach and aim.reach.holds(step))
                    is_safe = not aim.safe or aim.safe.holds(step)
                    graph[here, offer, reply, k] = [(target, has_reached) if is_safe else LOST]
                    colours[here, offer, reply, k] = aim.colours(step, has_reached)
    colours = {vertex: colours.get(vertex, set()) for vertex in graph}
    won = mcnaughton(graph, controlled, colours, aim.accepts, set(graph))
    return {state for state in states if (state, False) in won}


def reachable(initial, moves):
    found, pending = set(), list(initial)
    while pending:
        if (state := pending.pop()) not in found:
            found.add(state)
            pending += (t for replies in moves(state) for steps in replies for _, t in steps)
    return found


def valuations(domains, prime=""):
    names = [name + prime for name in domains]
    return [tuple(zip(names, values, strict=True)) for values in product(*domains.values())]


class RandomSmvGame:
    """A game in SMV with dead ends and open next values, in which the controller picks `c`."""

    def __init__(self, rng):
        self._rng, size = rng, rng.randint(2, 4)
        self.inputs = {"u": range(rng.randint(1, 3)), "c": range(rng.randint(2, 3))}
        self.states = valuations({"x": range(size), "odd": (False, True)})
        self._targets = {
            key: rng.sample(range(size), rng.choice([0, 1, 1, 1, 1, 1, 1, 2]))
            for key in product(range(size), *self.inputs.values())
        }
        starts = rng.sample(range(size), rng.choice([1, 1, 2]))
        self.initial = [(("x", x), ("odd", False)) for x in starts]
        cases = "".join(
            f"  x = {x} & u = {u} & c = {c} : "
            f"{' | '.join(f'next(x) = {t}' for t in targets) or 'FALSE'};\n"
            for (x, u, c), targets in self._targets.items()
        )
        self.text = (
            f"MODULE main IVAR u : 0..{self.inputs['u'][-1]}; c : 0..{self.inputs['c'][-1]};\n"
            f"VAR x : 0..{size - 1}; odd : boolean; DEFINE low := x < 2; sum := x + c;\n"
            "ASSIGN init(odd) := FALSE; next(odd) := odd xor c = 1;\n"
            f"INIT x in {{{', '.join(map(str, starts))}}} TRANS case\n{cases}  TRUE : FALSE; esac\n"
        )
        self._domains = {"x": range(size), "x'": range(size), **self.inputs}

    def moves(self, state):
        now = dict(state)

        def steps(u, c):
            odd = now["odd"] != (c == 1)
            return [
                ({**now, "u": u, "c": c, "x'": x}, (("x", x), ("odd", odd)))
                for x in self._targets[now["x"], u, c]
            ]

        offers = ([steps(u, c) for c in self.inputs["c"] if steps(u, c)] for u in self.inputs["u"])
        return [replies for replies in offers if replies]

    def _condition(self, share, on_steps):
        rng = self._rng
        name = rng.choice(["x", *(["u", "c", "x'"] if on_steps else [])])
        domain = self._domains[name]
        # Neither all values nor none, so that the condition does read its variable.
        if len(domain) == 1:
            name, domain = "x", self._domains["x"]
        values = rng.sample(domain, min(max(round(share * len(domain)), 1), len(domain) - 1))
        spelt = "next(x)" if name == "x'" else name
        text = f"{spelt} in {{{', '.join(map(str, values))}}}"
        if rng.random() < 0.3:
            return Formula(f"{text} | odd", lambda step: step[name] in values or step["odd"])
        return Formula(text, lambda step: step[name] in values)

    def random_aim(self):
        rng, on_steps = self._rng, self._rng.random() < 0.6

        def some(share):
            return self._condition(share, on_steps)

        while True:
            aim = Aim(
                [some(0.4) for _ in range(rng.choice([0, 1, 1, 2]))],
                [some(0.5) for _ in range(rng.choice([0, 1, 2, 3]))],
                some(0.8) if rng.random() < 0.2 else None,
                some(0.3) if rng.random() < 0.3 else None,
                some(0.8) if rng.random() < 0.2 else None,
                [(some(0.4), some(0.3)) for _ in range(rng.choice([0, 0, 0, 0, 1, 2]))],
            )
            if aim != Aim(aim.assume):
                return aim


_JOINS = {
    "<->": (1, operator.eq),
    "->": (2, operator.le),
    "|": (4, operator.or_),
    "&": (5, operator.and_),
}
_COMPARISONS = {"=": "eq", "!=": "ne", "<": "lt", "<=": "le", ">": "gt", ">=": "ge"}


class RandomSpecification:
    """A specification in slugs's structured format, or if `is_plain` in its prefix format."""

    def __init__(self, rng, is_plain=False):
        self._rng, self._is_plain = rng, is_plain
        self.inputs, self.outputs = (
            {name: self._domain(place) for place, name in enumerate(names[: rng.randint(1, 2)])}
            for names in (["a", "b"], ["p", "q"])
        )
        now, picked = [*self.inputs, *self.outputs], [f"{name}'" for name in self.inputs]
        everything = [*now, *picked, *(f"{name}'" for name in self.outputs)]
        readable = {"ENV_INIT": [*self.inputs], "SYS_INIT": now, "ENV_TRANS": now + picked * 2}
        self.lines = []
        for section, domains in ("INPUT", self.inputs), ("OUTPUT", self.outputs):
            self.lines.append(f"[{section}]")
            for name, domain in domains.items():
                is_boolean = domain == (False, True)
                self.lines.append(name if is_boolean else f"{name}:{domain[0]}...{domain[-1]}")
        self.sections = {}
        for player, part in product(("ENV", "SYS"), ("INIT", "TRANS", "LIVENESS")):
            section = f"{player}_{part}"
            self.sections[section] = {}
            count = rng.choice([0, 1, 1, 2] if part != "INIT" else [0, 1])
            self.lines += [f"[{section}]"] if count or rng.random() < 0.5 else []
            for _ in range(count):
                formula = self._formula(readable.get(section, everything), rng.randint(0, 2))
                if part == "TRANS":
                    formula = self._join("|", formula, self._formula(readable.get(section, now), 0))
                self.lines.append(formula.text)
                self.sections[section][len(self.lines)] = formula
        self.text = "\n".join(self.lines) + "\n"
        self.format = "slugsin" if is_plain else "structuredslugs"

    def _domain(self, place):
        if self._is_plain or place or self._rng.random() < 0.4:
            return (False, True)
        low = self._rng.randint(0, 2)
        return range(low, low + self._rng.choice([2, 3, 3, 4]))

    def _join(self, symbol, left, right):
        binding, function = _JOINS[symbol] if symbol != "^" else (3, operator.ne)

        def holds(step):
            return function(left.holds(step), right.holds(step))

        if self._is_plain:
            return Formula(f"{symbol} {left.text} {right.text}", holds)
        first = left.text if left.binding >= binding else f"({left.text})"
        second = right.text if right.binding > binding else f"({right.text})"
        return Formula(f"{first} {symbol} {second}", holds, binding)

    def _formula(self, names, depth):
        rng, domains = self._rng, self.inputs | self.outputs
        if depth:
            symbol = rng.choice(["&", "|", "^"] if self._is_plain else [*_JOINS])
            formula = self._join(symbol, *(self._formula(names, depth - 1) for _ in range(2)))
        elif domains[(name := rng.choice(names))[0]] == (False, True):
            formula = Formula(name, lambda step: step[name])
        else:
            numbers = [other for other in names if isinstance(domains[other[0]], range)]
            other, added = rng.choice([*numbers, "0"]), rng.randint(0, 3)
            symbol = rng.choice([*_COMPARISONS])
            compare = getattr(operator, _COMPARISONS[symbol])
            formula = Formula(
                f"{name} {symbol} {other} + {added}",
                lambda step: compare(step[name], (0 if other == "0" else step[other]) + added),
                7,
            )
        if rng.random() < 0.3:
            inner = formula.text if formula.binding > 5 else f"({formula.text})"
            return Formula(f"! {inner}", lambda step, old=formula: not old.holds(step), 6)
        return formula

    def _kept(self, section, lines):
        stated = self.sections[section].items()
        is_all = lines is None or section.startswith("ENV")
        return [formula for line, formula in stated if is_all or line in lines]

    def _meets(self, section, lines, *values):
        step = {name: value for pairs in values for name, value in pairs}
        return all(formula.holds(step) for formula in self._kept(section, lines))

    def moves(self, state, lines=None):
        return [
            [
                [(dict(state + offer + reply), tuple((n[0], v) for n, v in offer + reply))]
                for reply in valuations(self.outputs, "'")
                if self._meets("SYS_TRANS", lines, state, offer, reply)
            ]
            for offer in valuations(self.inputs, "'")
            if self._meets("ENV_TRANS", lines, state, offer)
        ]

    def starts(self, lines=None):
        """For each start of the opponent, lists the states that the controller may make of it."""
        return [
            [a + p for p in valuations(self.outputs) if self._meets("SYS_INIT", lines, a, p)]
            for a in valuations(self.inputs)
            if self._meets("ENV_INIT", lines, a)
        ]

    def winners(self, lines=None):
        """Returns the winning states, if the controller has only the guarantees on some lines."""
        aim = Aim(self._kept("ENV_LIVENESS", lines), self._kept("SYS_LIVENESS", lines))
        states = valuations(self.inputs | self.outputs)
        return winning_states(states, lambda state: self.moves(state, lines), aim, WON)

    def is_realizable(self, lines=None):
        winners = self.winners(lines)
        return all(winners.intersection(replies) for replies in self.starts(lines))
