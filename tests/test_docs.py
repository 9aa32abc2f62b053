"""The manual's examples run and show what they say, and its tables agree with the code."""

import re
import shlex
import shutil
import subprocess
import sys
from glob import glob

import pytest
from symgraph_cli.commands import VERBS, verb_named

import symgraph
from tests import manual
from tests.conftest import COMMAND, MODELS, NUSMV_COMMAND, ROOT

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").rglob("*.md"))]


def blocks(language):
    pattern = re.compile(rf"```{language}\n(.*?)```", re.DOTALL)
    found = [(page, block) for page in PAGES for block in pattern.findall(page.read_text("utf-8"))]
    return [pytest.param(block, id=f"{page.stem}-{k}") for k, (page, block) in enumerate(found)]


@pytest.fixture(autouse=True)
def beside_the_models(tmp_path, monkeypatch):
    shutil.copytree(MODELS, tmp_path / "models")
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("COLUMNS", "100")


@pytest.mark.parametrize("code", blocks("python"))
def test_python_examples(code):
    scope = {}
    exec(code, scope)
    assert "symgraph" in scope


TYPES_THAT_USERS_SEE = """
from typing import assert_type
import symgraph

model = symgraph.load("models/bus.smv")
graph = symgraph.encode(model)
assert_type(graph.post(graph.states("x")) & graph.initial, symgraph.StateSet)
assert_type(symgraph.buchi(graph, graph.vertices), symgraph.StateSet)
path = symgraph.shortest_path(graph, graph.initial, graph.vertices)
assert_type(path, list[symgraph.StateSet] | None)
assert_type(symgraph.encode_arena(model).controllable_pre(graph.initial), symgraph.StateSet)
assert_type(symgraph.check(model)[0].witness, symgraph.Witness | None)
assert_type(symgraph.load_set("set.json", graph), symgraph.StateSet)

def count(graph: symgraph.StateGraph[symgraph.StateSet]) -> int:
    return graph.vertices.count()

def start(graph: symgraph.StateGraph[symgraph.StateSet]) -> symgraph.StateSet:
    return graph.initial

assert_type(symgraph.measure(count, model).value, int | None)
assert_type(symgraph.measure(start, model).value, symgraph.DetachedSet | None)
"""


def test_python_examples_pass_a_users_strict_type_check(tmp_path):
    scripts = {block.id.replace("-", "_"): block.values[0] for block in blocks("python")}
    for name, code in (scripts | {"types_seen": TYPES_THAT_USERS_SEE}).items():
        (tmp_path / f"{name}.py").write_text(code, "utf-8")
    # An installed package's own errors are not shown, and dd has no types.
    settings = f"[mypy]\nstrict = True\nmypy_path = {ROOT}\nfollow_imports = silent\n"
    (tmp_path / "mypy.ini").write_text(f"{settings}[mypy-dd.*]\nignore_missing_imports = True\n")
    command = [sys.executable, "-m", "mypy", *glob("*.py"), "models/my_scc.py"]
    run = subprocess.run(command, capture_output=True, text=True)
    assert run.returncode == 0, run.stdout


@pytest.mark.parametrize("script", [b for b in blocks("sh") if b.values[0].startswith("symgraph ")])
def test_commands_reach_a_verdict(script, symgraph_cli):
    for line in script.splitlines():
        assert symgraph_cli(*shlex.split(line, comments=True)[1:]).status in (0, 1), line


@pytest.mark.parametrize(
    "transcript", [b for b in blocks("console") if "$ yosys" not in b.values[0]]
)
def test_transcripts_show_what_is_printed(transcript, symgraph_cli):
    for command, shown in re.findall(r"^\$ (.*)\n((?:(?!\$ ).*\n)*)", transcript, re.MULTILINE):
        program, verb, *words = shlex.split(command, comments=True)
        # A race may show another trace.
        paths = [path for word in words for path in sorted(glob(word)) or [word]]
        program = NUSMV_COMMAND if program == "symgraph-nusmv" else COMMAND
        run = symgraph_cli(verb, *paths, *["--jobs", 1] * (verb == "check"), program=program)
        if verb == "batch":  # it prints times, which the manual leaves out
            assert run.status == 0
        else:
            assert (run.out + run.err).strip() == shown.strip(), command


def examples_in(text):
    return [
        shlex.split(line)
        for line in re.findall(r"^[-#/%c; ]* symgraph (.*?)(?: \*/| -->)?$", text, re.M)
    ]


EXAMPLES = {path.name: examples_in(path.read_text("utf-8")) for path in sorted(MODELS.iterdir())}


@pytest.mark.parametrize("name", [name for name in EXAMPLES if EXAMPLES[name]])
def test_the_commands_in_a_models_comments(name, symgraph_cli):
    statuses = [symgraph_cli(*words).status for words in EXAMPLES[name]]
    assert max(statuses) < 2


def test_each_format_and_each_verb_has_a_model():
    assert {words[0] for commands in EXAMPLES.values() for words in commands} == {*VERBS}
    commented = tuple(name for name in EXAMPLES if EXAMPLES[name])
    assert all(any(n.endswith(ends) for n in commented) for ends in symgraph.FORMATS.values())


@pytest.mark.parametrize("verb", VERBS)
def test_the_examples_in_the_help(verb, symgraph_cli):
    local = [words for words in examples_in(verb_named(verb).help) if "--scheduler" not in words]
    assert {symgraph_cli(*words).status for words in local} in ({0}, {1}, {0, 1})


COMMAND_LINE, LIBRARY = (ROOT / f"docs/reference/{name}.md" for name in ("command-line", "library"))
ARCHITECTURE = ROOT / "docs/architecture.md"


def complaints(text, page):
    found = manual.unknown_flags(text) + manual.wrong_signatures(text)
    found += manual.unknown_json_keys(text) + manual.missing_files(text)
    found += manual.broken_links(text, page)
    if page == COMMAND_LINE:
        found += manual.misassigned_options(text)
    if page == LIBRARY:
        found += manual.misfiled_names(text)
    return found


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_a_page_agrees_with_the_code(page):
    assert complaints(page.read_text("utf-8"), page) == []


def test_every_flag_is_explained():
    pages = [page.read_text("utf-8") for page in PAGES]
    assert manual.unexplained_flags(pages) == []
    assert manual.unexplained_flags([t.replace("--weight ", "") for t in pages]) == ["--weight"]


@pytest.mark.parametrize(
    ("page", "right", "wrong", "complaint"),
    [
        (COMMAND_LINE, "`--depth N`", "`--deep N`", "--deep"),
        (COMMAND_LINE, "`--engine sat`", "`--engine smt`", "--engine smt"),
        (COMMAND_LINE, "`--maximal` `--list`", "`--maximal`", "traps --list"),
        (COMMAND_LINE, "`--maximal` `--list`", "`--maximal` `--list` `--dot`", "traps --dot"),
        (COMMAND_LINE, "| `--stats` |", "| `--count` |", "--stats"),
        (COMMAND_LINE, "| `vacuous` |", "| `trivial` |", "trivial"),
        (COMMAND_LINE, "(#shared-options)", "(#common-options)", "#common-options"),
        (LIBRARY, "`all_of` `any_of`", "`all_of`", "any_of"),
        (LIBRARY, "`all_of` `any_of`", "`all_of` `any_of` `none_of`", "none_of"),
        (LIBRARY, "`all_of` `any_of`", "`all_of` `any_of` `check`", "check"),
        (LIBRARY, "steps=20", "steps=10", "simulate(steps=10)"),
        (LIBRARY, "maximal=,", "minimal=,", "traps(minimal=)"),
        (LIBRARY, "`info(model, ", "`summary(model, ", "summary"),
        (ARCHITECTURE, "`cli/run.py`", "`cli/runner.py`", "cli/runner.py"),
    ],
)
def test_a_wrong_page_is_noticed(page, right, wrong, complaint):
    text = page.read_text("utf-8")
    assert complaint in complaints(text.replace(right, wrong), page)
