"""Every text format, as people save it, gives the answers of the clean file."""

import codecs
import gzip
import io
import re
import sys
from dataclasses import replace

import pytest

import symgraph
from tests.conftest import MODELS

# For each format a file, and what is asked of it.
QUESTIONS = {
    "elevator.smv": lambda model: [result.verdict for result in symgraph.check(model)],
    "token_ring.aag": lambda model: [result.verdict for result in symgraph.check(model)],
    "repressilator.bnet": lambda model: symgraph.attractors(model).components,
    "toggle_switch.aeon": lambda model: symgraph.attractors(model).components,
    "tug_of_war.pg": lambda model: symgraph.solve(model).winning_vertices,
    "retry.tra": lambda model: symgraph.mec(model).components,
    "responsive.hoa": lambda model: symgraph.solve(model).word,
    "trails.csv": lambda model: symgraph.diameter(model, weighted=True, undirected=True).lower,
    "cascade.booleannet": lambda model: symgraph.attractors(model).components,
    "pathway.sif": lambda model: symgraph.scc(model).components,
    "imports.adjlist": lambda model: symgraph.scc(model).components,
    "weather.matrix": lambda model: symgraph.diameter(model, weighted=True).lower,
    "truss.mtx": lambda model: symgraph.diameter(model, weighted=True).lower,
    "mesh.metis": lambda model: symgraph.diameter(model, eccentricities=True).eccentricities,
    "ferries.gr": lambda model: symgraph.diameter(model, weighted=True).lower,
    "handshake.smv": lambda model: [result.verdict for result in symgraph.check(model)],
    "stack.btor2": lambda model: [result.verdict for result in symgraph.check(model)],
    "metro.gml": lambda model: symgraph.diameter(model, eccentricities=True).eccentricities,
    "door.structuredslugs": lambda model: symgraph.solve(model).winning_states,
    "lamp.slugsin": lambda model: symgraph.solve(model).winning_states,
    "grants.ehoa": lambda model: symgraph.solve(model, game=True).winning_states,
    "backoff.nm": lambda model: symgraph.mec(model).components,
    "workflow.graphml": lambda model: symgraph.scc(model).components,
}
_OUTSIDE_QUOTES = re.compile(r'("[^"\n]*")| ')


def in_a_code_page(encoding, word):
    """Each example says in a comment how to run symgraph on it."""

    def saved(text):
        assert "symgraph " in text
        return text.replace("symgraph ", f"{word} ").encode(encoding)

    return saved


SAVED_AS = {
    "mark": lambda text: codecs.BOM_UTF8 + text.encode(),
    "utf-16": lambda text: text.encode("utf-16"),
    "utf-16 without a mark": lambda text: text.encode("utf-16-be"),
    "western": in_a_code_page("cp1252", "caf\xe9 \u2026 \u201c"),
    "japanese": in_a_code_page("shift_jis", "\u8868\u793a"),
    "crlf": lambda text: text.replace("\n", "\r\n").encode(),
    "cr": lambda text: text.replace("\n", "\r").encode(),
    "tabs": lambda text: _OUTSIDE_QUOTES.sub(lambda found: found[1] or "\t", text).encode(),
    "blank lines": lambda text: ("\n" + text.replace("\n", " \n\n")).encode(),
    "no last newline": lambda text: text.rstrip().encode(),
    "gzip": lambda text: gzip.compress(text.encode("utf-16")),
}


@pytest.mark.parametrize("form", SAVED_AS)
@pytest.mark.parametrize("name", QUESTIONS)
def test_a_model_in_a_file_and_on_standard_input(name, form, tmp_path, monkeypatch):
    ask, data = QUESTIONS[name], SAVED_AS[form]((MODELS / name).read_text("utf-8"))
    expected = ask(symgraph.load(MODELS / name))
    path = tmp_path / f"my {name}{'.gz' * (form == 'gzip')}".upper()
    path.write_bytes(data)
    assert expected and ask(symgraph.load(path)) == expected
    monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(io.BytesIO(data)))
    # Nothing in an adjacency list tells what it is.
    assert ask(symgraph.load("-", "adjlist" if "adjlist" in name else None)) == expected


@pytest.mark.parametrize("form", SAVED_AS)
def test_labels(form, tmp_path):
    (tmp_path / "A B.TRA").write_bytes((MODELS / "retry.tra").read_bytes())
    (tmp_path / "A B.LAB").write_bytes(SAVED_AS[form]((MODELS / "retry.lab").read_text("utf-8")))
    model = symgraph.load(tmp_path / "A B.TRA")
    assert symgraph.solve(model, reach="delivered").winning_vertices == (0, 1, 2)


@pytest.mark.parametrize("form", sorted(SAVED_AS.keys() - {"western", "japanese"}))
def test_stored_witnesses_and_orders(form, tmp_path):
    model = symgraph.load(MODELS / "token_ring.aag")
    report = symgraph.check(model)
    witness = next(result.witness for result in report if result.witness)
    for path in tmp_path / "W.JSON", tmp_path / "W.WIT":
        symgraph.save_witness(path, model, witness)
        path.write_bytes(SAVED_AS[form](path.read_text()))
        assert replace(symgraph.load_witness(path, model), claim=witness.claim) == witness
    backward = report.order[::-1]
    (tmp_path / "A.ORD").write_bytes(SAVED_AS[form]("\n".join(backward)))
    assert symgraph.info(model, order=tmp_path / "A.ORD", reorder=False).order == backward


def test_no_break_spaces_from_a_web_page():
    text = (MODELS / "elevator.smv").read_text().replace(" ", "\xa0")
    assert QUESTIONS["elevator.smv"](symgraph.loads(text)) == ["holds", "fails"]


def test_a_spreadsheet_with_a_title_a_header_semicolons_and_quotes():
    text = 'Trails of 2024;;\n;;\nFrom;To;Length\n"a; b";c;1,5\nc;"d ""x""";2\n'
    found = symgraph.diameter(symgraph.loads(text, "edges"), weighted=True)
    assert (found.lower, found.pair) == (3.5, ("a; b", 'd "x"'))


@pytest.mark.parametrize(
    ("format", "text", "advice"),
    [
        ("smv", "MODULE main VAR n : 0..3; INVARSPEC n \u2212 1 < 3", "write a plain -"),
        ("smv", "MODULE main \u2013 a comment", "to start a comment, '--'"),
        ("smv", "MODULE main VAR s : {\u201con\u201d, off};", 'write a straight "'),
        ("smv", "MODULE main VAR p : boolean; INIT p = 1", "booleans are TRUE and FALSE"),
        ("aeon", "a \u2013> b", "write a plain -"),
        ("pgsolver", "0 1 0 0 \u201cstart\u201d;", 'write a straight "'),
        ("hoa", "HOA: v1 AP: 1 \u201ca\u201d", 'write a straight "'),
        ("hoa", "HOA: v1 Acceptance: 0 t \u2014BODY\u2014", "write a plain -"),
        ("edges", "a b\nb c\n\u201cold mine\u201d a", 'write a straight "'),
        ("gml", "graph [ node [ id 0 label \u201ca\u201d ] ]", 'write a straight "'),
    ],
)
def test_what_was_pasted_from_a_slide_gets_advice(format, text, advice):
    with pytest.raises(symgraph.InputError, match=advice):
        symgraph.loads(text, format)


def test_a_dash_in_a_comment_is_not_blamed():
    with pytest.raises(symgraph.InputError) as caught:
        symgraph.loads("MODULE main SPEC x -- see \u201cx\u201d")
    assert caught.value.message == "'x' is not defined"


def test_curly_quotes_that_become_part_of_a_name_get_a_warning():
    model = symgraph.loads("\u201ca\u201d,b\nb,a", "edges")
    assert any('write a straight "' in warning for warning in symgraph.info(model).warnings)


@pytest.mark.parametrize("circuit", ["aag 1 1 0 1 0\n2\n2\n", "aag 1 0 1 1 0\n2 3\n2\n"])
def test_a_wit_file_may_need_its_empty_lines(circuit, tmp_path):
    model = symgraph.loads(circuit)
    witness = symgraph.check(model)[0].witness
    symgraph.save_witness(tmp_path / "w.wit", model, witness)
    assert symgraph.load_witness(tmp_path / "w.wit", model) == witness
