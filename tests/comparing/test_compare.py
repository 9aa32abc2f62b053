"""Joining batches, and what is written of them."""

import csv
import json
from xml.etree import ElementTree

import pytest

import symgraph
from tests.conftest import ROOT

ODD = "=a&b_$x^2$<i>%#{\\}~.smv"


def line(file, seconds=1.0, status=0, **more):
    stats = {"seconds": seconds, "pre_steps": 1, "post_steps": 2}
    return {"schema": 1, "file": file, "verb": "info", "status": status, "stats": stats, **more}


@pytest.fixture
def batches(tmp_path):
    def write(**lines_by_label):
        for label, lines in lines_by_label.items():
            text = "".join(f"{json.dumps(each)}\n" for each in lines)
            (tmp_path / f"{label}.jsonl").write_text(text)
        return [tmp_path / f"{label}.jsonl" for label in lines_by_label]

    return write


def test_the_table_the_counts_and_the_means(batches):
    late = {"status": 3, "stopped": "the time limit was reached"}
    comparison = symgraph.compare(
        batches(
            mine=[line("m/a", 99), line("m/a", 2), line("m/b", 8), line("m/c", 5), line("m/d", 1)],
            ours=[line("./m/a", 1), line("m\\b", 9), line("m/c", 60, **late)],
        )
    )
    assert comparison.table == {
        "m/a": (2, 1),
        "m/b": (8, 9),
        "m/c": (5, "timeout"),
        "m/d": (1, "not run"),
    }
    assert (comparison.solved, comparison.means) == ({"mine": 4, "ours": 2}, {"mine": 4, "ours": 3})


def test_models_in_other_folders_are_matched_by_name_unless_they_differ(batches):
    first = [line("x/a"), line("x/b", digests={"x/b": "1"}), line("x/c"), line("z/c")]
    second = [line("y/a"), line("y/b", digests={"y/b": "2"}), line("y/c")]
    assert symgraph.compare(batches(first=first, second=second)).common == ["x/a"]


def verdicts(*words):
    return {"properties": [{"kind": "ltl", "text": "F p", "verdict": word} for word in words]}


@pytest.mark.parametrize(
    ("first", "second", "subjects"),
    [
        (verdicts("holds", "fails"), verdicts("holds", "holds"), ["ltl F p (2)"]),
        (verdicts("holds"), verdicts("unknown"), []),
        ({"depth": 3}, {"depth": 4, "options": {"backend": "oxidd"}}, ["depth"]),
        ({"depth": 3}, {"depth": 4, "options": {"init": "x"}}, []),
        ({"count": "3"}, {"count": "2", "status": 3}, []),
        ({"verb": "a.py:f", "value": 1}, {"verb": "b.py:g", "value": 2}, ["value"]),
        ({"lower": 2, "upper": 4}, {"lower": 3, "upper": 3}, []),
        ({"lower": 2, "upper": 2}, {"lower": 3, "upper": 3}, ["diameter"]),
    ],
)
def test_disagreements(first, second, subjects, batches):
    comparison = symgraph.compare(batches(a=[line("m", **first)], b=[line("m", **second)]))
    assert [disagreement.subject for disagreement in comparison.disagreements] == subjects


def test_the_first_releases_batch_is_read():
    comparison = symgraph.compare([ROOT / "tests/stored/batch.schema1.jsonl"], by="steps")
    assert comparison.table["models/broken_lock.smv"] == (12,)
    assert comparison.table["models/missing.smv"] == ("error",)


def test_users_names_stay_text(batches, tmp_path):
    [path] = batches(results=[line(ODD, 0.0)])
    comparison = symgraph.compare({ODD: path, "_other": path})
    for name in "t.csv", "t.tex", "t.html", "t.svg", "t.pdf":
        symgraph.save_comparison(tmp_path / name, comparison)
    symgraph.save_comparison(tmp_path / "s.svg", comparison, "scatter")
    table = list(csv.reader((tmp_path / "t.csv").read_text().splitlines()))
    assert table == [["model", f"'{ODD}", "_other"], [f"'{ODD}", "0.0", "0.0"]]
    in_latex = r"=a\&b\_\$x\textasciicircum{}2\$\textless{}i\textgreater{}\%\#\{\textbackslash{}\}"
    assert (tmp_path / "t.tex").read_text().count(in_latex) == 2
    for name in "t.svg", "s.svg":
        assert ODD in ElementTree.parse(tmp_path / name).getroot().itertext()
    page = (tmp_path / "t.html").read_text()
    assert "<i>" not in page and "http:" not in page and page.count("<svg") == 2
    assert (tmp_path / "t.pdf").read_bytes().startswith(b"%PDF")


@pytest.mark.parametrize("text", ["MODULE main\n", "[1]\n", '{"file": "a"}\n'])
def test_another_file_is_refused_with_its_line(text, tmp_path):
    (tmp_path / "odd.jsonl").write_text(f"{json.dumps(line('a'))}\n{text}")
    with pytest.raises(symgraph.InputError, match=r"odd\.jsonl:2:\d+: this is no result"):
        symgraph.compare([tmp_path / "odd.jsonl"])


def test_a_last_line_that_was_cut_short_is_left_out(tmp_path):
    (tmp_path / "cut.jsonl").write_text(f"{json.dumps(line('a'))}\n{json.dumps(line('b'))[:30]}")
    comparison = symgraph.compare([tmp_path / "cut.jsonl"])
    assert [*comparison.table] == ["a"] and "cut short" in comparison.warnings[0]


def test_the_verb(batches, symgraph_cli):
    first, second = batches(a=[line("m", depth=3)], b=[line("m", depth=4)])
    run = symgraph_cli("compare", first, second, "--by", "steps")
    assert run.status == 1 and "disagreement on m, depth: a has 3, b has 4" in run.out
    assert symgraph_cli("compare", first, "--json").json["table"] == {"m": [1.0]}
    assert "did you mean 'steps'" in symgraph_cli("compare", first, "--by", "stepz").err
    assert "would overwrite" in symgraph_cli("compare", first, "--html", first).err
