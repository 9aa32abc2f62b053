"""`symgraph-nusmv`. The expected lines are what NuSMV 2.7.0 prints for the same input."""

import pytest

import symgraph
from symgraph.formats.nusmv import traces
from symgraph.formats.nusmv.boolean_text import boolean_text
from symgraph.formats.nusmv.program import SmvProgram
from symgraph.reductions.bad_prefixes import with_bad_prefixes
from tests.conftest import NUSMV_COMMAND, seeds
from tests.oracles.random_smv.models import RandomModel

COUNTER = """MODULE flag(go)
VAR on : boolean;
ASSIGN init(on) := FALSE; next(on) := go;
SPEC NAME stays := AG !on
MODULE main
IVAR up : boolean;
VAR f : flag(n = 1); n : 0..2;
FROZENVAR w : signed word[3];
DEFINE top := n = 2; wraps := up & top;
ASSIGN init(n) := 0; next(n) := up ? (n + 1) mod 3 : n; init(w) := -0sd3_1;
INVARSPEC n < 2
LTLSPEC G (n = 1 -> X n > 0)
COMPUTE MIN [n = 0, top]
SPEC EF top
"""
TRACE = """\
-- invariant n < 2  is false
-- as demonstrated by the following execution sequence
Trace Description: AG alpha Counterexample
Trace Type: Counterexample
  -> State: 1.1 <-
    w = -0sd3_1
    f.on = FALSE
    n = 0
    top = FALSE
    wraps = FALSE
  -> Input: 1.2 <-
    up = TRUE
  -> State: 1.2 <-
    n = 1
  -> Input: 1.3 <-
  -> State: 1.3 <-
    f.on = TRUE
    n = 2
    top = TRUE"""


@pytest.fixture
def nusmv(symgraph_cli, tmp_path):
    def run(*flags, model=COUNTER, commands=None):
        (tmp_path / "m.smv").write_text(model)
        if commands is not None:
            (tmp_path / "script").write_text(commands)
            flags += "-source", "script"
        return symgraph_cli("-quiet", *flags, "m.smv", program=NUSMV_COMMAND)

    return run


def lines_of(run):
    return [line.rstrip() for line in run.out.splitlines()]


def test_verdicts_come_by_kind_and_then_by_cone(nusmv):
    run = nusmv("-dcx", "-r", "-coi", "-dynamic", "-df")
    assert (run.status, run.err) == (0, "")
    assert lines_of(run) == [
        "-- specification EF top  is true",
        "-- specification AG !on IN f is false",
        "-- the result of MIN [ n = 0 , top ]  is 2",
        "-- specification  G (n = 1 ->  X n > 0)  is true",
        "-- invariant n < 2  is false",
        "system diameter: 4",
        "reachable states: 5 (2^2.32193) out of 48 (2^5.58496)",
    ]


@pytest.mark.parametrize("flags", [("-is", "-ils", "-ic"), ("-n", "4")])
def test_a_trace_ends_the_output(nusmv, flags):
    assert lines_of(nusmv(*flags)) == TRACE.split("\n")


def test_a_lasso_repeats_its_first_state_and_a_plan_ends_at_its_goal(nusmv):
    model = "MODULE main VAR n : 0..2; INIT n = 0 TRANS next(n) = min(n + 1, 2) "
    assert lines_of(nusmv(model=model + "LTLSPEC G F n = 0"))[-4:] == [
        "  -- Loop starts here",
        "  -> State: 1.3 <-",
        "    n = 2",
        "  -> State: 1.4 <-",
    ]
    assert lines_of(nusmv(model=model + "SPEC AG n != 1"))[-1] == "    n = 1"


def test_the_banner(symgraph_cli, tmp_path, monkeypatch):
    (tmp_path / "m.smv").write_text("MODULE main")
    assert symgraph_cli("m.smv", program=NUSMV_COMMAND).out.startswith("*** This is symgraph")
    monkeypatch.setenv("SYMGRAPH_NUSMV_BANNER", "*** Mine")
    assert symgraph_cli("m.smv", program=NUSMV_COMMAND).out == "*** Mine\n"


@pytest.mark.parametrize(
    ("flags", "model", "status", "message"),
    [
        ((), "MODULE main\nSPEC y", 1, "file m.smv: line 2: 'y' is not"),
        ((), "MODULE main VAR n : 0..1; ASSIGN next(n) := n + 1;", 1, "outside 0..1"),
        (("-i", "missing"), COUNTER, 1, "'missing' not found"),
        (("-n", "9"), COUNTER, 1, "not a valid property index"),
        (("-old",), COUNTER, 255, '"-old" is unknown'),
        (("-pre", "m4"), COUNTER, 255, "m4"),
        (("-h",), COUNTER, 2, "-bmc_length"),
    ],
)
def test_failures(nusmv, flags, model, status, message):
    run = nusmv(*flags, model=model)
    assert (run.status, run.out) == (status, "") and message in run.err


@pytest.mark.parametrize(
    ("rule", "said"),
    [
        ("TRUE", "The transition relation is total: No deadlock state exists"),
        ("next(n) = n + 1", "A deadlock state is:"),
        ("n = 0 & next(n) = 0", "non-reachable, so the machine is deadlock-free."),
    ],
)
def test_totality(nusmv, rule, said):
    assert said in lines_of(nusmv("-ctt", model=f"MODULE main VAR n:0..2; INIT n=0 TRANS {rule}"))


def test_bounded_checks_find_finite_paths_and_lassos(nusmv):
    model = """MODULE main VAR n : 0..9; ASSIGN init(n) := 0; next(n) := n < 9 ? n + 1 : n;
        LTLSPEC G (n = 1 -> X n = 1) LTLSPEC G F n < 9 INVARSPEC n < 10"""
    run = nusmv("-bmc", "-bmc_length", "2", "-dcx", model=model)
    clean = [f"-- no counterexample found with bound {k}" for k in range(11)]
    assert lines_of(run) == [
        *(*clean[:2], "-- specification  G (n = 1 ->  X n = 1)    is false"),
        *(*clean[:3], "-- invariant n < 10   is true"),
    ]
    run = nusmv("-bmc", "-n", "1", "-dcx", model=model)
    assert lines_of(run) == [*clean[:10], "-- specification  G ( F n < 9)    is false"]


def test_a_bounded_proof_minds_paths_into_a_deadlock(nusmv):
    model = "MODULE main VAR x : 0..3; INIT x = 0 TRANS (x = 0 & next(x) = 0) | next(x) = x + 1"
    checks = (f'check_ltlspec_sbmc_inc -c -k 1 -p "G x < {limit}"\n' for limit in (2, 4))
    run = nusmv(model=model, commands="".join(checks) + "quit")
    assert [line for line in lines_of(run) if " is " in line] == [
        "-- specification  G x < 4    is true"
    ]


def test_a_bounded_check_shows_a_fault_in_the_models_own_names(nusmv):
    model = "MODULE main VAR x : 0..3; ASSIGN init(x) := 0; next(x) := x + 1; LTLSPEC G x < 2"
    run = nusmv("-bmc", model=model)
    assert run.status == 1 and "state 0: x = 0\n" in run.err
    assert "is false" in nusmv("-bmc", "-bmc_length", "2", model=model).out


def test_going_back_keeps_the_start_of_the_trace(nusmv):
    run = nusmv(
        commands='pick_state; simulate -k 2 -c "up"; goto_state 1.2; simulate -k 1 -p; quit'
    )
    assert "-> State 2.2 <-" in run.out and "-> State: 2.3 <-" in run.out


def test_a_script(nusmv, tmp_path):
    run = nusmv(
        commands="""set on_failure_script_quits  # a comment
        read_model; flatten_hierarchy; encode_variables; build_model -f;
        check_invar -s forward
        unset counter_examples
        check_invar
        check_ctlspec -P f.stays; check_compute -p "MAX [top, top]"
        echo "a  b" $input_file
        show_traces -p 4 -o t.xml; read_trace t.xml; execute_traces -e bdd
        show_property -f
        write_order -o order; write_flat_model -o flat.smv
        hrc_dump_model
        echo never"""
    )
    assert run.status == 255 and "unknown command 'hrc_dump_model'" in run.err
    assert lines_of(run)[len(TRACE.split("\n")) :] == [
        "-- specification AG !on IN f is false",
        "-- the result of MAX [ top , top ]  is 0",
        "a  b m.smv",
        "Trace 2 execution completed successfully.",
        "2 steps performed.",
        "**** PROPERTY LIST [ Type, Status, Counter-example Number, Name ] ****",
        "--------------------------  PROPERTY LIST  -------------------------",
        "000 :AG !on IN f",
        "  [CTL            False          N/A    f.stays]",
        "004 :n < 2",
        "  [Invar          False          1      N/A]",
    ]
    model = symgraph.load(tmp_path / "m.smv")
    assert symgraph.replay(model, symgraph.load_witness(tmp_path / "t.xml", model))
    assert not symgraph.info(model, order=tmp_path / "order").warnings
    assert symgraph.info(symgraph.load(tmp_path / "flat.smv")).reachable_states == 5


def test_a_pipe_gets_prompts_and_survives_mistakes(symgraph_cli, tmp_path):
    (tmp_path / "m.smv").write_text(COUNTER)
    typed = b"""check_invar
        read_model -i m.smv; go; check_invar -z
        check_invar -p "1 / n = 1"
        pick_state; simulate -k 2 -c "up"; simulate -k 1 -t "next(n) = 1"
        simulate -i -k 1
        7
        0
        show_traces -p 3; print_reachable_states -v; show_vars -V
        """
    run = symgraph_cli("-quiet", "-int", stdin=typed, program=NUSMV_COMMAND)
    assert run.status == 0 and run.out.startswith("NuSMV > NuSMV > NuSMV > NuSMV > ****")
    for message in "no input file", "-z is not supported", "by zero", "No future state":
        assert message in run.err
    assert "\nn\t0\t-\t-\t1\t-\t-\t2\t-\t-\t" in run.out and "Chosen state is: 0" in run.out
    assert run.out.count("------- State") == 5 and "  n : {0, 1, 2}\n" in run.out


@pytest.mark.parametrize(
    ("written", "printed"),
    [
        ("INVARSPEC a & !!a | x + 1 + 2 * x = 3", "((a & !(!a)) | (x + 1) + 2 * x = 3)"),
        (
            "INVARSPEC x in {1, 2, 3} -> abs(x) > 0",
            "(x in (1 union 2) union 3 ->  (x >= 0 ? x : -x)  > 0)",
        ),
        (
            "INVARSPEC case a : 0sb2_11; TRUE : 0sd2_1; esac < 0sd2_0",
            "case\na : -0sd2_1;\nTRUE : 0sd2_1;\nesac < 0sd2_0",
        ),
        ("SPEC A [ a U AG EF x = 1 ]", "A [ a U (AG (EF x = 1)) ] "),
        ("LTLSPEC a V G [1,2] a", "!(!a U ! G [1,2] a)"),
        ("PSLSPEC always ({a; a[*]; a} |-> {a}!);", "always (({{a}; {{{a}[*]}; {a}}} |-> {a}!))"),
        (
            "PSLSPEC forall i in {0:1} : next! [2] (x = i);",
            "( forall i in {0:1} : next! [2] (x = i) )",
        ),
    ],
)
def test_formulas(written, printed, tmp_path):
    (tmp_path / "m.smv").write_text(f"MODULE main VAR a : boolean; x : 0..3; {written}")
    program = SmvProgram(str(tmp_path / "m.smv"))
    assert program.text_of(program.model.properties[0]) == f"{printed} "


def test_cones_follow_assignments_conjuncts_and_fairness(tmp_path):
    (tmp_path / "m.smv").write_text(
        """MODULE main IVAR i : boolean; VAR a : boolean; b : boolean; c : boolean; d : boolean;
        fair : boolean; one : 0..0; r : array 0..2 of boolean; x : 0..2; DEFINE e := b;
        TRANS next(a) = e & next(c) = c ASSIGN next(d) := i; FAIRNESS fair
        SPEC one = 0 SPEC b SPEC c SPEC d SPEC r[0] SPEC r[x]"""
    )
    program = SmvProgram(str(tmp_path / "m.smv"))
    assert [*map(program.cone_size, program.model.properties)] == [1, 3, 2, 3, 2, 5]


def answers(model):
    report = symgraph.check(model, jobs=1, engine="bdd")
    by_name = {
        each.property.name.strip('"').split(".")[-1]: (each.verdict, each.value) for each in report
    }
    return by_name, symgraph.info(model).reachable_states, report


@pytest.mark.parametrize("seed", seeds(25))
def test_flat_models_xml_and_bad_prefixes_on_random_models(seed, tmp_path):
    (path := tmp_path / "m.smv").write_text(RandomModel(seed, risk=0).text)
    program = SmvProgram(str(path))
    *expected, report = answers(model := program.model)
    for text in program.flat_text(), boolean_text(model):
        assert [*answers(symgraph.loads(text))[:2]] == expected
    for result in report:
        if witness := result.witness:
            trace = traces.Trace(witness, 'a "<b>')
            path.write_text("\n".join(traces.xml_lines(trace, traces.nodes_of(model, witness), 1)))
            again = symgraph.load_witness(path, model)
            assert (again.states, again.loop_start) == (witness.states, witness.loop_start)
        is_total = not (model.may_block or model.justice or model.compassion)
        if result.property.kind == "ltl" and result.verdict == "holds" and is_total:
            assert symgraph.check(with_bad_prefixes(model, result.property), jobs=1).holds


@pytest.mark.parametrize(
    ("formula", "states"),
    [
        ("LTLSPEC n < 2 U n = 3", 3),
        ("LTLSPEC G (n = 3 -> Y n = 1)", 4),
        ("LTLSPEC G (n = 2 -> !(n > 0 S n = 1))", 3),
        ("LTLSPEC Z FALSE -> X next(n) = 0", 3),
        ("PSLSPEC always ({n = 1; n = 2} |=> {n = 0});", 4),
        ("LTLSPEC F n = 5", None),
    ],
)
def test_the_length_of_a_bad_prefix(formula, states):
    model = symgraph.loads(
        f"MODULE main VAR n : 0..5; INIT n = 0 TRANS next(n) = n + 1 & n < 4 {formula}"
    )
    [result] = symgraph.check(with_bad_prefixes(model, model.properties[0]), engine="bdd")
    assert (result.witness and len(result.witness.states)) == states


@pytest.mark.parametrize(
    ("old", "new", "cause"),
    [(">1<", ">7<", "no value of n"), ('"n"', '"m"', "no variable 'm'"), ("> <", ">1<", "no copy")],
)
def test_a_faulty_xml_trace(old, new, cause, tmp_path):
    model = symgraph.loads("MODULE main VAR n : 0..1;")
    nodes = "".join(f'<node><state><value variable="n">{n}</value></state></node>' for n in (0, 1))
    text = f"<counter-example>{nodes}<loops> </loops></counter-example>"
    (tmp_path / "t.xml").write_text(text.replace(old, new))
    with pytest.raises(symgraph.InputError, match=cause):
        symgraph.load_witness(tmp_path / "t.xml", model)


@pytest.mark.parametrize(
    ("words", "advice"),
    [(["m.smv"], "symgraph check m.smv"), (["-dcx", "m.smv"], "--no-traces")],
)
def test_plain_symgraph_says_what_to_type(symgraph_cli, words, advice):
    run = symgraph_cli(*words)
    assert run.status == 2 and advice in run.err
