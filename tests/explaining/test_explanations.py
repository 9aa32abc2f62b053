"""An explanation is enough to make its property fail, and has nothing that plays no part."""

import random
from itertools import count

import pytest

import symgraph
from symgraph import Cause, Property, Witness
from tests.conftest import MODELS, seeds
from tests.oracles.lasso_words import holds_on, on_one_path, part_at, polarities
from tests.oracles.random_psl import Lasso
from tests.oracles.random_smv.expressions import Expr
from tests.oracles.random_smv.formulas import CTL, LTL, formula_text, random_formula
from tests.oracles.random_smv.oracle import atoms_of

NAMES = [f"p{number}" for number in range(16)]
FREE = symgraph.loads("MODULE main VAR " + " ".join(f"{name} : boolean;" for name in NAMES))
# n counts 0, 1, 2, 3, 4, 2, 3, 4 ..., unless it stays at 0.
COUNTER = symgraph.loads("""MODULE main VAR n : 0..4;
    ASSIGN init(n) := 0; next(n) := case n = 0 : {0, 1}; n = 4 : 2; TRUE : n + 1; esac;
    DEFINE request := n = 1; grant := n = 0; FAIRNESS n != 0""")


def atom(name):
    return Expr(name, lambda state: state[name])


def violated_formulas(rng, new_atom):
    """Yields random LTL formulas, each with a lasso that violates it and the explanation."""
    for _ in range(12):
        formula = random_formula(rng, LTL, new_atom(), rng.randint(1, 4))
        states = [{name: rng.random() < 0.5 for name in NAMES} for _ in range(rng.randint(1, 6))]
        loop_start = rng.randrange(len(states))
        if holds_on(formula, states, loop_start):
            formula = "!", None, formula
        claim = Property("ltl", formula_text(formula))
        witness = Witness(tuple(states), (), loop_start, claim)
        yield formula, states, loop_start, symgraph.replay(FREE, witness).explanation


def with_causes(states, causes):
    for state, text, value in causes:
        states[state][text] = value
    return states


@pytest.mark.parametrize("seed", seeds(20))
def test_flipping_other_values_leaves_ltl_false(seed):
    rng = random.Random(seed)
    cases = violated_formulas(rng, lambda: lambda: atom(rng.choice(NAMES[:3])))
    for formula, states, loop_start, explanation in cases:
        assert all(states[state][text] == value for state, text, value in explanation)
        for chance in 0, 1, *[0.5] * 10:
            others = [{name: rng.random() < chance for name in NAMES[:3]} for _ in states]
            flipped = with_causes(others, explanation)
            assert not holds_on(formula, flipped, loop_start), formula_text(formula)


@pytest.mark.parametrize("seed", seeds(20))
def test_no_cause_can_be_spared(seed):
    def distinct_atoms():
        numbers = count()
        return lambda: atom(NAMES[next(numbers)])

    for formula, states, loop_start, causes in violated_formulas(
        random.Random(seed), distinct_atoms
    ):
        parts = [(part_at(formula, path), best) for path, best in polarities(formula)]
        at_best = {part.text: best for part, best in parts if isinstance(part, Expr)}
        if len(at_best) < len(atoms_of(formula)):
            continue  # a condition under `xor` has no best value
        for spared in causes:
            others = [cause for cause in causes if cause != spared]
            flipped = with_causes([dict(at_best) for _ in states], others)
            assert holds_on(formula, flipped, loop_start), (formula_text(formula), spared)


def flip_other_values(lasso, result, rng):
    """Gives the lasso's atoms new values, but for those of the explanation."""
    atoms = {name: {p for p in lasso.all if rng.random() < 0.5} for name in "abc"}
    for state, name, value in result.explanation:
        position = result.witness.states[state]["s"]
        atoms[name] = atoms[name] | {position} if value else atoms[name] - {position}
    lasso.atoms = {name: frozenset(positions) for name, positions in atoms.items()}


@pytest.mark.parametrize("seed", seeds(40))
def test_flipping_other_values_leaves_psl_false(seed):
    lasso, flips = Lasso(random.Random(seed)), random.Random(seed)
    model, drawn = symgraph.loads(lasso.text), lasso.rng.getstate()
    text, holding = lasso.formula(2)
    is_negated = 0 in holding
    [result] = symgraph.check(model, psl=f"!({text})" if is_negated else text, jobs=1)
    for _ in range(10):
        flip_other_values(lasso, result, flips)
        lasso.rng.setstate(drawn)
        assert (0 in lasso.formula(2)[1]) == is_negated, text


@pytest.mark.parametrize("seed", seeds(20))
def test_flipping_other_values_leaves_ctl_false(seed):
    lasso = Lasso(rng := random.Random(seed))
    formulas = [random_formula(rng, CTL, lambda: atom(rng.choice("abc")), 2) for _ in range(8)]
    formulas += [("!", None, formula) for formula in formulas]
    report = symgraph.check(symgraph.loads(lasso.text), ctl=map(formula_text, formulas), jobs=1)
    assert sum(result.explanation is not None for result in report) == 8
    for formula, result in zip(formulas, report, strict=True):
        # A `reason` says that the failure rests on other paths too.
        for _ in range(10 if result.witness and not result.reason else 0):
            flip_other_values(lasso, result, rng)
            states = [{name: p in lasso.atoms[name] for name in "abc"} for p in sorted(lasso.all)]
            assert not holds_on(on_one_path(formula), states, lasso.next[-1]), result.property.text


@pytest.mark.parametrize(
    ("logic", "text", "causes", "words"),
    [
        (
            "invar",
            "n >= 0 & (n < 2 | grant)",
            [(2, "n < 2", 0), (2, "grant", 0)],
            "'n < 2 | grant'",
        ),
        ("invar", "next(n) != 2", [(1, "next(n) != 2", 0)], "(next(n) = 2)"),
        (
            "ltl",
            "G n < 5 & G (request -> F grant)",
            [(1, "request", 1), *((state, "grant", 0) for state in (1, 2, 3, 4))],
            "The request 'request' in state 1 is never answered by 'grant' on the loop",
        ),
        ("ltl", "G (n = 2 -> Y request)", [(2, "n = 2", 1), (4, "request", 0)], "in state 2"),
        ("psl", "never {request; n = 2}", [(1, "request", 1), (2, "n = 2", 1)], "is true"),
        ("psl", "forall i in {3, 9}: always n != i", [(3, "n != 3", 0)], "'n != 3'"),
        ("ctl", "AG (request -> AX grant)", [(1, "request", 1), (2, "grant", 0)], "in state 1"),
        ("ctl", "AG (request -> EF grant)", [(1, "request", 1)], "no fair path from state 1 reach"),
    ],
)
def test_the_words_name_the_part_that_fails(logic, text, causes, words):
    [result] = symgraph.check(COUNTER, **{logic: text})
    assert sorted(result.explanation) == sorted(Cause(*cause) for cause in causes)
    assert words in str(result.explanation)


def test_a_false_ef_shows_no_lasso():
    [result] = symgraph.check(COUNTER, ctl="EF (request & grant)")
    assert (result.witness.states, result.witness.loop_start) == (({"n": 0},), None)
    assert result.reason == "no fair path from this initial state reaches 'request & grant'"
    assert symgraph.replay(COUNTER, result.witness)


def test_a_built_property_is_explained():
    system = symgraph.System()
    x, y = system.boolean("x", init=False), system.boolean("y", init=True)
    system.next(x, True)
    system.next(y, y)
    system.property("p", y & (~x | ~y))
    [result] = symgraph.check(system.build())
    assert sorted(result.explanation) == [Cause(1, "x", True), Cause(1, "y", True)]


def test_a_circuits_bad_state_names_the_values_that_decide_it():
    [result] = symgraph.check(symgraph.loads("aag 3 2 0 0 1 1\n2\n4\n7\n6 3 5\ni0 a\ni1 b\n"))
    [(name, _)] = [each for each in result.witness.inputs[0].items() if each[1]][:1]
    assert str(result.explanation) == f"The bad state 'b0' is reached in state 0 ({name} = TRUE)."


@pytest.mark.parametrize("strategy", ["forward", "bmc", "ic3", "k-induction", "backward"])
def test_every_search_gives_the_explanation(strategy):
    [result] = symgraph.check(symgraph.load(MODELS / "broken_lock.smv"), strategies=strategy)
    last = len(result.witness.states) - 1
    assert list(result.explanation) == [(last, f"{name}.pc = critical", True) for name in "ab"]


def test_a_past_operator_may_fail_only_in_a_later_turn():
    model = symgraph.loads("MODULE main VAR p : boolean; ASSIGN init(p) := TRUE; next(p) := !p;")
    [result] = symgraph.check(model, ltl="G (Y TRUE -> !p)", engine="bdd", jobs=1)
    assert "false in state 0 (in a later turn of the loop)" in str(result.explanation)
