"""Observers, and what `profile` writes."""

import csv
from html.parser import HTMLParser

import pytest

import symgraph
from symgraph.runtime import recorder
from tests.conftest import MODELS, with_time_enough

COUNTER = "MODULE main VAR n : 0..7; ASSIGN init(n) := 0; next(n) := min(n + 1, 7); INVARSPEC n < 8"
ODD = "<script>alert(1)</script>&amp;"


@pytest.fixture(autouse=True)
def every_step_is_sampled(monkeypatch):
    monkeypatch.setattr(recorder, "_FREE_SECONDS", 1000)


@pytest.mark.parametrize("limits", [{}, {"timeout": 60}])
def test_each_step_has_the_nodes_of_its_sets(limits, bdd_backend):
    model, profile = symgraph.loads(COUNTER), symgraph.Profile()
    summary = symgraph.info(model, observer=profile, backend=bdd_backend, **limits)
    graph = symgraph.encode(model, backend=bdd_backend)
    expected = [
        (len(graph.states(f"n = {k}").node), len(graph.states(f"n <= {k}").node)) for k in range(8)
    ]
    assert [(step.frontier_nodes, step.reached_nodes) for step in profile.steps] == expected
    assert [step.step for step in profile.steps] == [*range(1, 9)]
    assert profile.parts == [("1.1 n", summary.relation_nodes)]
    assert profile.totals["post_steps"] == summary.stats.post_steps == 8
    assert profile.totals["peak_nodes"] == summary.stats.peak_nodes > 0
    assert "encoding" in profile.phases and sum(profile.phases.values()) <= summary.stats.seconds


def test_a_callers_graph_tells_its_observer_at_once():
    samples = []
    graph = symgraph.encode(symgraph.loads(COUNTER), observer=samples.append)
    graph.pre(graph.vertices)
    assert [sample.kind for sample in samples if sample.frontier_nodes][-2:] == ["post", "pre"]


def test_nothing_is_sampled_without_an_observer(monkeypatch):
    monkeypatch.setattr(recorder.Recorder, "__init__", None)
    assert symgraph.check(symgraph.loads(COUNTER))[0].verdict == "holds"


@pytest.mark.parametrize(
    "arguments",
    [
        ["check", "token_ring.aag", "--strategy", "forward"],
        ["check", "broken_lock.smv", "--strategy", "backward"],
        ["solve", "arbiter_game.aag"],
        ["solve", "tug_of_war.pg", "--backend", "python"],
        ["scc", "peterson.smv"],
        ["attractors", "repressilator.bnet"],
        ["mec", "gambler.smv", "--actions", "bet"],
        ["diameter", "elevator.smv"],
        ["connectivity", "river.smv", "--undirected"],
    ],
    ids=" ".join,
)
def test_any_analysis_gives_its_own_answer_and_a_profile(arguments, symgraph_cli):
    verb, name, *flags = arguments
    plain, profiled = (
        symgraph_cli(*words, MODELS / name, *flags, "--json")
        for words in ([verb], ["profile", verb])
    )
    assert plain.status == profiled.status
    assert all(
        profiled.json[key] == value
        for key, value in plain.json.items()
        if key not in ("stats", "pair")
    )
    [run] = profiled.json["profile"]
    assert run["parts"] and run["steps"] and run["peak_nodes"] and "reading" in run["phases"]


class Page(HTMLParser):
    def __init__(self, text):
        super().__init__()
        self.tags, self.attributes, self.texts = [], set(), []
        self.feed(text)

    def handle_starttag(self, tag, attributes):
        self.tags.append(tag)
        self.attributes.update(name for name, _ in attributes)

    def handle_data(self, data):
        self.texts.append(data)


def test_a_comparison_in_which_names_stay_text(symgraph_cli, tmp_path):
    (tmp_path / "odd.aag").write_text(f"aag 3 1 2 1 0\n2\n4 2\n6 4\n6\nl0 {ODD}\nl1 =1+1\n")
    flags = "--strategy", "backward", "--compare", "--strategy forward --monolithic"
    run = symgraph_cli("profile", "check", "odd.aag", *flags, "--html", "p.html", "--csv", "p.csv")
    assert run.status == 1 and "--monolithic" in run.out.splitlines()[0]
    page = Page((tmp_path / "p.html").read_text())
    assert ODD in page.texts and not {"script", "link", "img"} & {*page.tags}
    assert not {"src", "href"} & page.attributes and page.tags.count("polyline") == 8
    with open(tmp_path / "p.csv", newline="") as table:
        rows = list(csv.DictReader(table))
    assert {"'=1+1", ODD} <= {row["part"] for row in rows}
    assert {row["run"] for row in rows} == {"as given", "'--strategy forward --monolithic"}
    symgraph_cli("scc", "odd.aag", "--dot", "odd.dot")
    assert "&amp;amp;" in (tmp_path / "odd.dot").read_text()


def test_a_run_that_is_cut_short_keeps_its_samples(symgraph_cli):
    endless = b"MODULE main VAR n : word[60]; ASSIGN init(n) := 0ud60_0; next(n) := n + 0ud60_1;"
    run = with_time_enough(
        lambda limit: symgraph_cli(
            "profile", "info", "-", "--timeout", limit, "--json", stdin=endless
        ),
        lambda run: run.json["profile"][0]["steps"],
    )
    assert run.status == 3 and run.json["profile"][0]["steps"]
