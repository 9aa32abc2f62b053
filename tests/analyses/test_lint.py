"""Each kind of finding against brute force, and what `lint` says of it."""

import operator
import random
from itertools import product

import pytest

import symgraph
from tests.conftest import MODELS, seeds, with_time_enough
from tests.oracles.lasso_words import polarities, replaced
from tests.oracles.random_smv.expressions import constant, infix
from tests.oracles.random_smv.faults import reaches_fault
from tests.oracles.random_smv.formulas import CTL, LTL, formula_text, random_formula
from tests.oracles.random_smv.models import RandomModel, named
from tests.oracles.random_smv.oracle import Oracle, on_fair_cycles, reaching


def lint_text(text, **options):
    return symgraph.lint(symgraph.loads(text, validate=False), jobs=1, **options)


def lines_of(report, kind):
    return [finding.line for finding in report.findings if finding.kind == kind]


@pytest.mark.parametrize("seed", seeds(40))
def test_vacuity_agrees_with_brute_force(seed):
    model = RandomModel(seed, risk=0)
    oracle, rng, expressions = Oracle(model), model.rng, model.over(model.states)

    def atom():
        variable = rng.choice(model.states)
        value = expressions.literal(variable.kind)
        if not isinstance(variable.kind, tuple):
            value = constant(rng.choice(variable.domain))
        return infix("=", named(variable.name), value, operator.eq)

    lines, vacuous = model.text.splitlines(), []
    kinds = [("SPEC", CTL)] * 4 + [("LTLSPEC", LTL)] * 2
    for number, (keyword, operators) in enumerate(kinds):
        formula = random_formula(rng, operators, atom, rng.randint(1, 2))
        if number % 2:
            formula = "AG" if keyword == "SPEC" else "G", None, ("->", None, atom(), formula)
        text = model.outside_text(constant(formula_text(formula)))
        lines.append(f"{keyword} NAME q{number} := {text}")
        mutants = [
            replaced(formula, path, constant(not best)) for path, best in polarities(formula)
        ]
        if any(oracle.answer(keyword, [mutant]) == "holds" for mutant in mutants):
            vacuous.append(len(lines))
    report = lint_text("\n".join(lines), properties=[f"q{k}" for k in range(len(kinds))])
    assert (lines_of(report, "vacuous"), report.unchecked) == (vacuous, ())


@pytest.mark.parametrize("seed", seeds(60))
def test_dead_ends_and_undefined_values_agree_with_brute_force(seed):
    random_model = RandomModel(seed, risk=0.3 * (seed % 3 == 0))
    report = lint_text(random_model.text)
    kinds = {finding.kind for finding in report.findings}
    assert ("undefined" in kinds) == bool(random_model.risk and reaches_fault(random_model))
    if "undefined" in kinds:
        return
    model, oracle = symgraph.loads(random_model.text), Oracle(random_model)
    endless, fair = (
        reaching(oracle.edges, on_fair_cycles(oracle.edges, *conditions))
        for conditions in (([], []), (oracle.justice, oracle.compassion))
    )
    for kind, guilty in ("deadlock", oracle.deadlocks), ("unfair", endless - fair):
        runs = [finding.witness for finding in report.findings if finding.kind == kind]
        assert all(symgraph.replay(model, run) for run in runs)
        nearest = min((oracle.distance[state] + 1 for state in guilty), default=None)
        assert min((len(run.states) for run in runs), default=None) == nearest


class RandomCases:
    """Nested cases over x, y and an input i, with each branch on a line of its own."""

    def __init__(self, rng):
        self.rng, self.lines, self.branches = rng, [], set()
        self.lines.append("MODULE main IVAR i : 0..1; VAR x : 0..3; y : 0..3; INIT x = 0 & y < 2")
        self.updates = []
        for name in "xy":
            self.lines.append(f"ASSIGN next({name}) :=")
            self.updates.append(self.value(2))

    def value(self, depth):
        """Writes a value, and returns a function of the variables that notes the branches taken."""
        rng = self.rng
        if depth < 2 and (depth == 0 or rng.random() < 0.6):
            self.lines[-1] += f" {(number := rng.randrange(4))};"
            return lambda values, taken: number
        self.lines[-1] += " case"
        options = []
        for _ in range(rng.randint(1, 3)):
            name, bound, is_less = rng.choice("xxyyi"), rng.randrange(4), rng.random() < 0.5
            self.lines.append(f"{name} {'<' if is_less else '='} {bound} :")
            self.branches.add(line := len(self.lines))
            options.append(
                (name, range(bound) if is_less else [bound], line, self.value(depth - 1))
            )
        self.lines.append("TRUE :")
        options.append(("x", range(4), None, self.value(depth - 1)))
        self.lines.append("esac;")

        def evaluate(values, taken):
            line, option = next(each[2:] for each in options if values[each[0]] in each[1])
            taken.add(line)
            return option(values, taken)

        return evaluate

    def dead_lines(self):
        states, taken = [(0, 0), (0, 1)], set()
        for x, y in states:
            for i in 0, 1:
                following = tuple(each({"x": x, "y": y, "i": i}, taken) for each in self.updates)
                states += [following] * (following not in states)
        return sorted(self.branches - taken)


@pytest.mark.parametrize("seed", seeds(30))
def test_dead_branches_agree_with_brute_force(seed):
    cases = RandomCases(random.Random(seed))
    assert lines_of(lint_text("\n".join(cases.lines)), "dead-branch") == cases.dead_lines()


HEAD = "MODULE main VAR n : 0..3; ASSIGN init(n) := 0;\n"
CYCLE = HEAD + "next(n) := (n + 1) mod 3;\n"


@pytest.mark.parametrize(
    ("text", "kind", "line", "words", "run"),
    [
        (HEAD + "TRANS next(n) = n + 2", "deadlock", None, "state 1 of this run", [0, 2]),
        (HEAD + "next(n) := n + 2;", "undefined", 2, "4", [0, 2]),
        (HEAD + "next(n) := case n = 0 : 1; esac;", "undefined", 2, "no branch", [0, 1]),
        (CYCLE + "INVARSPEC 2 / (2 - n) > 0", "undefined", 3, "division by zero", [0, 1, 2]),
        (CYCLE + "DEFINE d := case\nn = 3 : 1;\nTRUE : 0; esac;", "dead-branch", 4, "n = 3", None),
        (CYCLE + "JUSTICE n = 0\nJUSTICE n = 3", "unfair", 4, "this fairness condition", [0]),
        (CYCLE + "COMPASSION (n = 1, n = 3)", "unfair", 3, "this fairness condition", [0]),
        (CYCLE + "\nSPEC AG (n = 3 -> AF n = 1)", "vacuous", 4, "premise 'n = 3' is never", None),
        (CYCLE + "LTLSPEC G F (n = 1 | n = 3)", "vacuous", 3, "FALSE in place of 'n = 3'", None),
        (CYCLE + "PSLSPEC always {n = 1; n = 0} |=> {n = 3}", "vacuous", 3, "premise", None),
        (CYCLE + "INVARSPEC n = 3 -> n = 0", "vacuous", 3, "premise 'n = 3'", None),
        (CYCLE + "LTLSPEC n = 1 -> X n = 3", "vacuous", 3, "never met at the start", None),
        (CYCLE + "LTLSPEC G (n = 0 -> X (n = 0 -> n = 3))", "vacuous", 3, "occurrence 2 of", None),
        (
            HEAD + "FAIRNESS n = 1 INVAR n < 3 SPEC AG (n = 3 -> EX n = 1)",
            "vacuous",
            2,
            "fair",
            None,
        ),
        (
            CYCLE + "PSLSPEC forall k in {1, 3} : always (n = k -> n < 2)",
            "vacuous",
            3,
            "k = 3",
            None,
        ),
        (HEAD + "INIT n = 1", "vacuous", None, "no initial state", None),
        (HEAD + "VAR a : M(0); b : M(4); MODULE M(k) FAIRNESS k = 0", "unfair", 2, "in b", [0]),
        (
            f"#define STEP(v) case v = 0 : 1; v = 3 : 0; TRUE : v; esac\n{HEAD}next(n) := STEP(n);",
            *("dead-branch", 3, "branch 2 of this macro", None),
        ),
    ],
)
def test_a_finding_has_its_line_its_words_and_its_run(text, kind, line, words, run):
    [finding] = [
        each for each in lint_text(text).findings if (each.kind, each.line) == (kind, line)
    ]
    assert words in finding.message
    assert (finding.witness and [state["n"] for state in finding.witness.states]) == run


@pytest.mark.parametrize(
    "text",
    [
        HEAD + "next(n) := case n < 2 : n + 1; n = 2 : 0; esac;",
        HEAD + "next(n) := case n < 2 : n + 1; n = 2 : 0; TRUE : 9 / (n - 3); esac;",
        CYCLE + "SPEC AG (n = 1 -> AX n = 2) SPEC AG n = 0",
        HEAD
        + "VAR a : M(n < 2); b : M(FALSE); MODULE M(p) DEFINE d := case p : 1; TRUE : 0; esac;",
    ],
)
def test_it_is_quiet_on_a_good_model(text):
    report = lint_text(text)
    assert (report.findings, report.unchecked) == ((), ())


@pytest.mark.parametrize(
    "name", ["peterson.smv", "elevator.smv", "handshake.smv", "token_ring.aag", "stack.btor2"]
)
def test_it_is_quiet_on_the_examples(name):
    assert symgraph.lint(symgraph.load(MODELS / name)).findings == ()


def test_a_far_deadlock_gets_a_run_too(monkeypatch):
    monkeypatch.setattr("symgraph.runtime.monitor._OPTIONAL_WORK", 0)
    [finding] = lint_text(HEAD + "TRANS next(n) = n + 1").findings
    assert [state["n"] for state in finding.witness.states] == [0, 1, 2, 3]
    assert not finding.witness.shortest


def test_conditions_that_cannot_be_met_together():
    report = lint_text(HEAD + "next(n) := n = 0 ? {1, 2} : n;\nJUSTICE n = 1\nJUSTICE n = 2")
    found = [(each.line, each.witness.states[-1]["n"]) for each in report.findings]
    assert found == [(3, 2), (3, 0), (4, 1)]
    assert "together with that of line 4" in report.findings[1].message


def test_it_goes_on_after_an_undefined_value():
    text = HEAD + "next(n) := n + 1;\nVAR m : 0..1; ASSIGN init(m) := 1;\nnext(m) := "
    report = lint_text(text + "case\nm = 0 & m = 1 : 1;\nn = 3 : 2;\nTRUE : m; esac;")
    found = [(finding.kind, finding.line) for finding in report.findings]
    assert found == [("undefined", 2), ("undefined", 4), ("dead-branch", 5)]


@pytest.mark.parametrize(("constraint", "justice"), list(product([1, 3], [2, 0])))
def test_a_circuit(constraint, justice):
    # One latch, which flips in each step.
    report = lint_text(f"aag 1 0 1 0 0 0 1 0 1\n2 3\n{constraint}\n{justice}\n")
    expected = ["deadlock"] if constraint == 3 else [] if justice else ["unfair"]
    assert [finding.kind for finding in report.findings] == expected


def test_a_limit_names_what_is_left():
    text = """MODULE main VAR a : word[48]; b : word[48]; stuck : boolean;
        ASSIGN init(a) := 0ud48_3; init(b) := 0ud48_1; next(b) := b + 0ud48_2;
        next(a) := (a * a >> 7) + b;
        TRANS !stuck
        DEFINE d := case a = 0ud48_123456789 : 1; TRUE : 0; esac;"""
    model = symgraph.loads(text, validate=False)
    report = with_time_enough(
        lambda seconds: symgraph.lint(model, timeout=seconds), lambda report: report.findings
    )
    assert report.stopped and report.unchecked[-1:] == ("dead-branch: the branches on line(s) 5",)
    assert [finding.kind for finding in report.findings] == ["deadlock"]
