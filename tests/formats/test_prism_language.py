"""The corners of the PRISM language and of its properties, which random programs lack."""

import json

import pytest

import symgraph
from tests.conftest import MODELS

# From 0 a coin decides between 1 and 2. State 1 may return or go on to 3, and 2 has no command.
COIN = """mdp
const int LAST = 3;
formula is_over = s >= 2;
module coin
  s : [0..LAST];
  [flip] s=0 -> 0.5 : (s'=1) + 0.5 : (s'=2);
  [back] s=1 -> (s'=0);
  [stop] s=1 | s=3 -> (s'=3);
endmodule
label "lost" = s=2;
rewards "flips" [flip] true : 1; endrewards
"""


def program(commands, head="dtmc", variables="x : [0..3];"):
    return f"{head}\nmodule m\n{variables}\n{commands}\nendmodule\n"


@pytest.mark.parametrize(
    ("text", "states"),
    [
        (program("[] x=0 -> 0.1+0.2-0.3 : (x'=1) + 1 : (x'=2);"), 2),
        (program("[] x/4 < 0.5 -> (x'=x+1);"), 3),
        (program("[] true -> (x'=mod(x-1, 4));"), 4),
        (program("[] x=0 -> 0.333333 : (x'=1) + 0.333333 : (x'=2) + 0.333333 : (x'=3);"), 4),
        (program("[] x=0 -> pow(2, -0.5) : (x'=1) + 1-pow(2, -0.5) : (x'=2);"), 3),
        (program("[] x=0 -> (x'=floor(log(8, 2)));") + "const unused;", 2),
        (program("[] x=1 -> 0.5 : (x'=9);"), 1),
        (program("[] x>0 & 1/x<1 -> (x'=0);"), 1),
        (program("[] x<2 -> r : (x'=x+1);", "stochastic rate r = 7;"), 3),
        (program("[] x<2 -> (x'=x+1);", "nondeterministic"), 3),
        (program("[] x<2 -> (x'=x+1);", ""), 3),
        (program("[] false -> true;") + "init x != 1 endinit", 3),
        (program("[] x<2 -> (x'=x+1);") + "module n=m[x=y]endmodule module o=n[y=z]endmodule", 27),
        (program("[a] x=0 -> (x'=1);") + "module n [a] false -> true; endmodule", 1),
    ],
)
def test_reachable_states(text, states):
    assert symgraph.info(symgraph.loads(text)).reachable_states == states


@pytest.mark.parametrize(
    ("text", "line", "cause"),
    [
        (program("[] x<N -> true;", "dtmc const N;"), 4, "--const N=VALUE"),
        (program("[] true -> (x'=x+1);"), 4, "outside its range"),
        (program("[] true -> 0.5 : (x'=1) + 0.4999 : true;"), 4, "sum to 0.9999"),
        (program("[] true -> -1 : (x'=1) + 2 : true;"), 4, "negative"),
        (program("[] 1/x < 1 -> true;"), 4, "divides by zero"),
        (program("[] true -> (x'=x/1);"), 4, "integer"),
        (program("[] x -> true;"), 4, "guard"),
        (program("[] y=0 -> true;"), 4, "is not defined"),
        (program("[] true -> (x'=1) & (x'=1);"), 4, "written twice"),
        (program("[a] true -> (g'=true);", "mdp global g : bool;"), 4, "global"),
        (program("[] true -> true"), 5, "';'"),
        (program("[] a -> true;", "mdp formula a = !b; formula b = a;"), 1, "itself"),
        (program("", variables="x : int;"), 3, "unbounded"),
        (program("", variables="x : [0..3] init 4;"), 3, "outside its range"),
        (program("", variables="x : [1..0];"), 3, "empty"),
        (program("") + "module n = m [a=b] endmodule", 6, "must rename x"),
        (program("") + "module n=o[x=y]endmodule module o=n[y=z]endmodule", 6, "copy of itself"),
        (program("") + "system m || n endsystem", 6, "no module n"),
        *((program("", kind), 1, kind) for kind in ("pta", "pomdp", "smg")),
    ],
)
def test_refusals(text, line, cause):
    with pytest.raises(symgraph.InputError, match=cause) as raised:
        symgraph.loads(text, "prism")
    assert raised.value.location.line == line


def test_constants():
    text = program("[] go & x<N -> p : (x'=x+1) + 1-p : true;", "const N; const bool go; prob p;")
    for p, states in (0.25, 3), ("1/3", 3), (0, 1):
        model = symgraph.loads(text, const={"N": 2, "go": True, "p": p, "M": 1})
        summary = symgraph.info(model)
        assert summary.reachable_states == states
        assert any("no constant M" in warning for warning in summary.warnings)
    with pytest.raises(symgraph.InputError, match="LAST is defined here"):
        symgraph.loads(COIN, const={"LAST": 4})


@pytest.mark.parametrize(
    ("formula", "answer"),
    [
        ("P>=1 [ F is_over ]", "holds"),
        ('P>=1 [ F "lost" ]', "fails"),
        ("P>=1 [ F s>0 & s>1 ]", "holds"),
        ('P>=1 [ G "deadlock" <=> "lost" ]', "holds"),
        ("P>0 [ F<=1 s=2 ] & P<1 [ F<=9 s=2 ]", "holds"),
        ("P>=1 [ s<2 W is_over ]", "holds"),
        ("A [ F is_over ]", "fails"),
        ('filter(forall, P>0 [ X s=1 ], "init")', "holds"),
        ("filter(forall, false, s>3)", "no reachable state is in the set"),
        ('Pmax=? [ F "lost" ]', 1),
        ("Pmin=? [ F s=3 ]", 0),
        ('filter(max, Pmin=? [ F "lost" ], s>=2)', 1),
        ("P>0.3 [ F is_over ]", "holds"),
        ("P>0.3 [ F s=3 ]", "fails"),
        ('Pmin=? [ F "lost" ]', "the probability lies strictly between"),
        ('P>0.3 [ F "lost" ]', "it depends on a probability"),
        ('Pmin=? [ P>0.3 [ F "lost" ] ]', "it depends on a probability"),
        ('P=? [ F "lost" ]', "in an mdp that depends"),
        ('round(Pmin=? [ F "lost" ]) = 1', "probabilities are not computed"),
        ('R{"flips"}min=? [ F is_over ]', "rewards are not computed"),
    ],
)
def test_properties(formula, answer):
    [result] = symgraph.check(symgraph.loads(COIN), pctl=formula)
    if isinstance(answer, int):
        assert (result.verdict, result.value) == ("holds", answer)
    elif " " in answer:
        assert result.verdict == "unknown" and result.reason.startswith(answer)
    else:
        assert result.verdict == answer


def test_a_time_bound_can_always_be_met_and_missed():
    model = symgraph.loads(program("[] x<3 -> 5 : (x'=x+1);", "ctmc"))
    formulas = "P>0 [ F<=0.001 x=3 ]", "P<1 [ F<=1000 x=1 ]", "P<=0 [ F<=0 x=1 ]", "P>=1 [ F x=3 ]"
    assert symgraph.check(model, pctl=formulas).holds


def test_a_property_file_and_what_is_stored_of_it(tmp_path):
    (tmp_path / "coin.props").write_text(
        'const int K; label "far" = s>=K; // a comment\n'
        '"first": !"second"\n'
        '"second": P<=0 [ F "far" ];\n'
        "S=? [ s=1 ]; P>0 [ F missing ]\n"
        "P>=1 [ G s<=K+1 ]"
    )
    model = symgraph.loads(COIN, const={"K": 2})
    report = symgraph.check(model, pctl_file=tmp_path / "coin.props", certify=True)
    assert [each.verdict for each in report] == ["holds", "fails", "unknown", "unknown", "holds"]
    assert "coin.props:4" in report[3].reason
    assert not any("constant K" in warning for warning in report.warnings)
    (tmp_path / "empty.props").write_text("// nothing")
    with pytest.raises(symgraph.InputError, match="no property"):
        symgraph.check(model, pctl_file=tmp_path / "empty.props")
    symgraph.save_witness(tmp_path / "trace.json", model, report[1].witness)
    assert json.loads((tmp_path / "trace.json").read_text())["inputs"][0]["action"] == "flip"
    assert symgraph.replay(model, symgraph.load_witness(tmp_path / "trace.json"))
    symgraph.save_certificate(tmp_path / "proof.aig", model, report)
    assert symgraph.certify(model, tmp_path / "proof.aig").valid


def test_an_end_component_is_evidence():
    model = symgraph.load(MODELS / "backoff.nm")
    [result] = symgraph.check(model, pctl='P>=1 [ F "done" ]')
    assert "end component" in result.reason and result.witness.loop_start is not None
    assert not any(state["done1"] and state["done2"] for state in result.witness.states)


def test_the_other_verbs(tmp_path):
    model = symgraph.loads(COIN)
    assert symgraph.scc(model).count == 1
    assert symgraph.attractors(model).count == symgraph.mec(model).count == 2
    assert symgraph.solve(model, reach='"lost"') and not symgraph.solve(model, reach="s=3")
    assert [finding.kind for finding in symgraph.lint(model).findings] == ["deadlock"]
    arena = symgraph.encode_arena(model)
    assert len(list(symgraph.maximal_end_components(arena, algorithm="interleave"))) == 2
    symgraph.save_model(tmp_path / "coin.smv", model)
    assert symgraph.info(symgraph.load(tmp_path / "coin.smv")).reachable_states == 4
