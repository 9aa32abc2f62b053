"""Random PRISM programs and properties that carry their meaning. No symgraph code is used.

Expressions are printed with the fewest brackets that PRISM's grammar allows. A state is a tuple of
(name, value) pairs, and a choice is the set of its successors.
"""

import math
import operator
from collections.abc import Callable
from fractions import Fraction
from functools import cache, reduce
from itertools import combinations, product
from typing import NamedTuple

import networkx

_BINDING = {"=>": 2, "<=>": 3, "|": 4, "&": 5, "=": 7, "!=": 7, "+": 9, "-": 9, "*": 10, "/": 10}
_BINDING |= dict.fromkeys(("<", "<=", ">", ">="), 8)
_FUNCTIONS = {
    "=>": operator.le, "<=>": operator.eq, "|": operator.or_, "&": operator.and_,
    "=": operator.eq, "!=": operator.ne, "<": operator.lt, "<=": operator.le, ">": operator.gt,
    ">=": operator.ge, "+": operator.add, "-": operator.sub, "*": operator.mul, "/": Fraction,
    "min": min, "max": max, "mod": operator.mod, "floor": math.floor, "ceil": math.ceil,
    "round": lambda x: math.floor(x + Fraction(1, 2)), "pow": lambda x, y: Fraction(x) ** int(y),
}  # fmt: skip


class Term(NamedTuple):
    text: str
    value: Callable
    binding: int = 20

    def within(self, binding):
        return self.text if self.binding >= binding else f"({self.text})"


def number(value):
    return Term(str(value), lambda _: Fraction(str(value)), 12 if value < 0 else 20)


def named(name):
    return Term(name, lambda state: state[name])


def join(symbol, a, b):
    binding, leans_right = _BINDING[symbol], symbol == "=>"
    # PRISM would take `<-` for the arrow of a renaming.
    text = f"{a.within(binding + leans_right)}{symbol}{b.within(binding + 1 - leans_right)}"
    meaning = _FUNCTIONS[symbol]
    return Term(text.replace("<-", "< -"), lambda s: meaning(a.value(s), b.value(s)), binding)


def call(name, *terms):
    text = f"{name}({','.join(term.text for term in terms)})"
    return Term(text, lambda state: _FUNCTIONS[name](*(term.value(state) for term in terms)))


def choice(test, a, b):
    text = f"{test.within(2)}?{a.within(2)}:{b.within(1)}"
    return Term(text, lambda state: (a if test.value(state) else b).value(state), 1)


def _whole(value):
    return int(value) if isinstance(value, Fraction) else value


class OutOfRangeError(Exception):
    """A reachable update leaves its variable's range."""


class RandomProgram:
    """A program with its `text`, the value of its one undefined constant K, and its meaning."""

    def __init__(self, rng, kind=None, has_system=True):
        self._rng = rng
        self.kind = kind or rng.choice(["mdp", "mdp", "dtmc", "ctmc"])
        self.constants = {"K": rng.randint(1, 3)}
        self.domains = {"g": range(rng.randint(2, 3)), "b": (False, True)}
        for name in "xy":
            low = rng.randint(-2, 1)
            self.domains[name] = range(low, low + rng.randint(2, 4))
        self.domains["z"] = self.domains["x"]
        self._formula = None
        self._formula = self.integer(1)
        self._starts = {name: rng.choice(values) for name, values in self.domains.items()}
        self._starts["z"] = self._starts["x"]
        self._init = None
        if rng.random() < 0.25:
            self._init = join("&", join("=", named("g"), number(0)), self._atom(1))
        modules = {"one": ["x"], "two": ["y", "b"]}
        texts = {name: [*self._commands(own)] for name, own in modules.items()}
        self._modules = {name: ([each for _, each in texts[name]], {}) for name in modules}
        self._modules["copy"] = self._modules["one"][0], {"x": "z", "z": "x", "go": "up"}
        system, self._moves = self._system(has_system and rng.random() < 0.4)
        items = [
            f"global {self._declared('g')}",
            "const int K;",
            f"formula f={self._formula.text};",
        ]
        items.append("module copy=one[x=z,z=x,go=up]endmodule")
        items += [f"init {self._init.text} endinit"] if self._init else []
        for name, own in modules.items():
            lines = [*map(self._declared, own), *(text for text, _ in texts[name])]
            items.append("\n".join([f"module {name}", *lines, "endmodule"]))
        rng.shuffle(items)
        self.text = "\n".join([self.kind, *items, system, ""])

    def _declared(self, name):
        values = self.domains[name]
        first = "" if self._init else f" init {str(self._starts[name]).lower()}"
        return f"{name}:{'bool' if name == 'b' else f'[{values[0]}..{values[-1]}]'}{first};"

    def integer(self, depth):
        rng = self._rng
        if not depth or rng.random() < 0.2:
            leaves = [*map(named, "gxyzxy"), number(rng.randint(-1, 3))]
            leaves.append(Term("K", lambda _: self.constants["K"]))
            leaves += [Term("f", self._formula.value)] if self._formula else []
            return rng.choice(leaves)
        a, b = self.integer(depth - 1), self.integer(depth - 1)
        return rng.choice(
            [
                lambda: join(rng.choice("+-*"), a, b),
                lambda: join(rng.choice("+-"), a, b),
                lambda: call(rng.choice(["min", "max"]), a, b),
                lambda: call("mod", a, number(rng.randint(1, 4))),
                lambda: call(rng.choice(["floor", "ceil", "round"]), self._real(a, b)),
                lambda: call("pow", number(2), call("max", call("min", a, number(3)), number(0))),
                lambda: choice(self.condition(depth - 1), a, b),
                lambda: Term(f"-{a.within(12)}", lambda state: -a.value(state), 12),
            ]
        )()

    def _real(self, a, b):
        """Returns a fraction that a double holds exactly, or that one division rounds."""
        rng = self._rng
        divisor = choice(join("=", b, number(0)), number(4), b)
        half_power = call("pow", number(0.5), named("y"))
        reals = join("/", a, divisor), join("*", a, number(0.25)), join("-", half_power, a)
        return rng.choice(reals)

    def _atom(self, depth):
        rng = self._rng
        a = self.integer(depth)
        a = self._real(a, self.integer(0)) if rng.random() < 0.2 else a
        return join(rng.choice(["=", "!=", "<", "<=", ">", ">="]), a, self.integer(0))

    def condition(self, depth):
        rng = self._rng
        if not depth or rng.random() < 0.4:
            term = named("b") if rng.random() < 0.2 else self._atom(depth)
        else:
            symbol = rng.choice(["=>", "<=>", "|", "&", "&", "="])
            term = join(symbol, self.condition(depth - 1), self.condition(depth - 1))
        if rng.random() < 0.2:
            return Term(f"!{term.within(6)}", lambda state: not term.value(state), 6)
        return term

    def _value_for(self, name):
        if name == "b":
            return self.condition(1)
        low, *_, high = map(number, self.domains[name])
        if self._rng.random() < 0.02:
            return join("+", named(name), number(1))
        return call("max", low, call("min", high, self.integer(1)))

    def _weights(self):
        rng, g = self._rng, named("g")
        if self.kind == "ctmc":
            return [rng.choice([g, number(2.5), join("*", g, g)]) for _ in range(rng.randint(1, 2))]
        share = rng.choice([join("/", g, number(2)), number(0.3), call("pow", number(0.5), g)])
        return rng.choice([[number(1)], [share, join("-", number(1), share)]])

    def _commands(self, own):
        """Yields the text of each command, with its action, guard and branches."""
        rng = self._rng
        for _ in range(rng.randint(1, 4)):
            action, guard = rng.choice(["", "", "go", "up", "all"]), self.condition(1)
            branches, texts = [], []
            for weight in self._weights():
                writable = [name for name in own + ["g"] * (not action) if rng.random() < 0.7]
                updates = {name: self._value_for(name) for name in writable}
                written = "&".join(f"({name}'={term.text})" for name, term in updates.items())
                branches.append((weight, updates))
                texts.append(f"{weight.within(2)}:{written or 'true'}".removeprefix("1:"))
            yield f"[{action}]{guard.text}->{'+'.join(texts)};", (action, guard, branches)

    def _system(self, is_stated):
        """Returns the text, and for each action the lists of (module, own action) that take it."""
        rng, sides = self._rng, []
        for name, (commands, renaming) in self._modules.items():
            actions = {action for action, _, _ in commands}
            sides.append((name, {renaming.get(a, a): [[(name, a)]] for a in actions}))
        # The renaming of `go` may have merged it with `up`.
        if {"go", "up"} <= {action for action, _, _ in self._modules["one"][0]}:
            sides[-1][1]["up"] = [[("copy", "go")], [("copy", "up")]]

        def parallel(left, right):
            shared, symbol = left[1].keys() & right[1].keys() - {""}, "||"
            if is_stated and rng.random() < 0.6:
                shared = {action for action in sorted(shared) if rng.random() < 0.5}
                symbol = f"|[{','.join(sorted(shared))}]|" if shared else "|||"
            moves = {}
            for action in sorted({*left[1], *right[1]}):
                a, b = left[1].get(action, []), right[1].get(action, [])
                moves[action] = [x + y for x, y in product(a, b)] if action in shared else a + b
            text = f"({left[0]}{symbol}{right[0]})"
            if is_stated and "all" in moves and (new := rng.choice(["", "go", "all"])) != "all":
                moves[new] = moves.get(new, []) + moves.pop("all")
                text += "{all<-go}" if new else "/{all}"
            return text, moves

        text, moves = reduce(parallel, sides)
        return f"system {text} endsystem" if is_stated else "", moves

    @property
    def initial(self):
        states = [tuple(zip(self.domains, v, strict=True)) for v in product(*self.domains.values())]
        if self._init:
            return [state for state in states if self._init.value(dict(state))]
        return [state for state in states if dict(state) == self._starts]

    def _offers(self, module, action, state):
        """Yields for each enabled command the updates of its possible branches."""
        commands, renaming = self._modules[module]
        seen = {name: state[renaming.get(name, name)] for name in state}
        for own_action, guard, branches in commands:
            if own_action == action and guard.value(seen):
                possible = [updates for weight, updates in branches if weight.value(seen)]
                if possible:
                    yield [
                        {renaming.get(n, n): _whole(term.value(seen)) for n, term in each.items()}
                        for each in possible
                    ]

    def _choices_in(self, state):
        now, choices = dict(state), []
        for move in (move for moves in self._moves.values() for move in moves):
            groups = [[*self._offers(*party, now)] for party in move]
            for commands in product(*groups):
                targets = [reduce(operator.or_, drawn, now) for drawn in product(*commands)]
                if any(each[name] not in self.domains[name] for each in targets for name in each):
                    raise OutOfRangeError
                choices.append(frozenset(tuple(target.items()) for target in targets))
        return choices

    def explore(self):
        """Returns the choices of each reachable state, and the deadlocks."""
        choices, deadlocks, pending = {}, set(), self.initial
        while pending:
            if (state := pending.pop()) not in choices:
                if not (found := self._choices_in(state)):
                    deadlocks.add(state)
                    found = [frozenset([state])]
                choices[state] = found if self.kind == "mdp" else [frozenset().union(*found)]
                pending += frozenset().union(*found)
        return choices, deadlocks


def end_components(choices, states):
    """Returns the maximal end components among some states."""
    kept = {state: [c for c in choices[state] if c <= states] for state in states}
    while True:
        graph = networkx.DiGraph({state: {t for c in kept[state] for t in c} for state in kept})
        components = [*networkx.strongly_connected_components(graph)]
        fewer = {s: [c for c in kept[s] if c <= each] for each in components for s in each}
        if fewer == kept:
            return [each for each in components if all(map(kept.get, each))]
        kept = fewer


class RandomPath:
    """A Boolean combination of path formulas, each of which a small monitor decides."""

    def __init__(self, rng, atom, has_bounds=True):
        kinds = ["F", "G", "U", "W", "R", "X", "G F", "F G"]
        self._parts, texts = [], []
        for _ in range(rng.choice([1, 1, 2, 2, 3])):
            kind, a, b = rng.choice(kinds), atom(), atom()
            times = rng.choice([None, None, (0, 2), (1, 3), (2, 99)]) if has_bounds else None
            times = times if kind in ("F", "G", "U") else None
            bound = {None: "", (0, 2): "<=2", (1, 3): "[1,3]", (2, 99): ">=2"}[times]
            left = f"{a.text} " if kind in "UWR" else ""
            texts.append(f"{left}{kind}{bound} ({b.text})" if bound else f"{left}{kind} {b.text}")
            self._parts.append((kind, a, b, times or (0, 99)))
        self._symbol = rng.choice(["&", "|", "=>"] if len(texts) == 2 else ["&", "|"])
        self.text = self._symbol.join(f"({text})" for text in texts) if texts[1:] else texts[0]

    def _advanced(self, monitors, time, state):
        """Yields each part's verdict after reading a state, or None while that is open."""
        for verdict, (kind, a, b, (low, high)) in zip(monitors, self._parts, strict=True):
            left, right = bool(a.value(dict(state))), bool(b.value(dict(state)))
            if kind == "X":
                verdict = right if time == 1 else verdict
            elif verdict is None and len(kind) == 1:
                is_dual = kind in "GR"
                left, right = kind in "FG" or left != is_dual, right != is_dual
                if right and time >= low:
                    verdict = not is_dual
                elif not left or time >= high:
                    verdict = is_dual
            yield verdict

    def _holds(self, states):
        """Tells whether the formula holds on a run that ends by visiting just these for ever."""
        truths, (_, _, monitors) = [], next(iter(states))
        for verdict, (kind, _, b, _) in zip(monitors, self._parts, strict=True):
            if len(kind) > 1:
                verdict = (any if kind == "G F" else all)(b.value(dict(s)) for s, _, _ in states)
            truths.append(kind in "GWR" if verdict is None else bool(verdict))
        return reduce(_FUNCTIONS[self._symbol], truths)

    def chances(self, choices, wanted):
        """Returns where some scheduler makes the formula `wanted`: possibly, and almost surely."""

        @cache
        def entering(state, time, monitors):
            return state, min(time + 1, 4), tuple(self._advanced(monitors, time, state))

        starts = {entering(state, 0, (None,) * len(self._parts)): state for state in choices}
        steps, pending = {}, [*starts]
        while pending:
            if (node := pending.pop()) not in steps:
                steps[node] = [{entering(t, *node[1:]) for t in c} for c in choices[node[0]]]
                pending += set().union(*steps[node])
        # An end component may do better if it keeps clear of a condition, or of its negation.
        avoidable = [(b, kind == "G F") for kind, _, b, _ in self._parts if len(kind) > 1]
        good = set()
        for size in range(len(avoidable) + 1):
            for avoided in combinations(avoidable, size):
                allowed = {n for n in steps if all(b.value(dict(n[0])) != v for b, v in avoided)}
                components = end_components(steps, allowed)
                good.update(*(each for each in components if self._holds(each) == wanted))

        def reaching(region):
            found = set(good)
            while more := {
                n for n in region - found if any(c <= region and c & found for c in steps[n])
            }:
                found |= more
            return found

        possibly = surely = reaching(set(steps))
        while (fewer := reaching(surely)) != surely:
            surely = fewer
        return [{starts[n] for n in starts if n in each} for each in (possibly, surely)]


def random_property(rng, program, choices, depth=1):
    """Returns a qualitative property, as a term that tells its truth in a reachable state."""

    def atom():
        if depth and rng.random() < 0.2:
            return random_property(rng, program, choices, depth - 1)
        return program.condition(rng.randint(0, 1))

    path = RandomPath(rng, atom, has_bounds=program.kind != "ctmc")
    quantifier = rng.choice(["P>=1", "P>0", "P<1", "P<=0"] * 2 + ["A", "E"])
    if quantifier in "AE":
        choices = {state: [{t} for c in choices[state] for t in c] for state in choices}
    possibly, surely = path.chances(choices, wanted=quantifier in ("P<1", "P<=0", "E"))
    states = surely if quantifier in ("P>0", "P<1") else possibly
    is_existential = quantifier == "E"
    return Term(
        f"{quantifier}[{path.text}]", lambda s: (tuple(s.items()) in states) == is_existential
    )
