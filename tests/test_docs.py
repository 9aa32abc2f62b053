"""The manual's examples run, and show what they say."""

import re
import shlex
import shutil

import pytest
from symgraph_cli.commands import VERBS, verb_named

import symgraph
from tests.conftest import MODELS, ROOT

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").rglob("*.md"))]


def blocks(language):
    pattern = re.compile(rf"```{language}\n(.*?)```", re.DOTALL)
    found = [(page, block) for page in PAGES for block in pattern.findall(page.read_text("utf-8"))]
    return [pytest.param(block, id=f"{page.stem}-{k}") for k, (page, block) in enumerate(found)]


@pytest.fixture(autouse=True)
def beside_the_models(tmp_path, monkeypatch):
    shutil.copytree(MODELS, tmp_path / "models")
    monkeypatch.chdir(tmp_path)


@pytest.mark.parametrize("code", blocks("python"))
def test_python_examples(code):
    scope = {}
    exec(code, scope)
    assert "symgraph" in scope


@pytest.mark.parametrize("script", [b for b in blocks("sh") if b.values[0].startswith("symgraph")])
def test_commands_reach_a_verdict(script, symgraph_cli):
    for line in script.splitlines():
        assert symgraph_cli(*shlex.split(line, comments=True)[1:]).status in (0, 1), line


@pytest.mark.parametrize(
    "transcript", [b for b in blocks("console") if "$ yosys" not in b.values[0]]
)
def test_transcripts_show_what_is_printed(transcript, symgraph_cli):
    for command, shown in re.findall(r"^\$ (.*)\n((?:(?!\$ ).*\n)*)", transcript, re.MULTILINE):
        command = command.replace("make run MODEL=", "symgraph check ")
        verb, *words = shlex.split(command, comments=True)[1:]
        # A race may show another trace.
        run = symgraph_cli(verb, *words, *["--jobs", 1] * (verb == "check"))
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
    assert {words[0] for own in EXAMPLES.values() for words in own} == {*VERBS}
    commented = tuple(name for name in EXAMPLES if EXAMPLES[name])
    assert all(any(n.endswith(ends) for n in commented) for ends in symgraph.FORMATS.values())


@pytest.mark.parametrize("verb", VERBS)
def test_the_examples_in_the_help(verb, symgraph_cli):
    local = [words for words in examples_in(verb_named(verb).help) if "--scheduler" not in words]
    assert {symgraph_cli(*words).status for words in local} in ({0}, {1}, {0, 1})


def test_the_manual_mentions_every_flag_and_public_name():
    manual = "".join(page.read_text("utf-8") for page in PAGES)
    flags = {flag for verb in VERBS for option in verb_named(verb).params for flag in option.opts}
    wanted = [*(flag for flag in flags if flag.startswith("--")), *symgraph.__all__]
    assert [word for word in wanted if word not in manual] == []


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    targets = re.findall(r"\]\(([^)#]+)", page.read_text("utf-8"))
    assert [target for target in targets if not (page.parent / target).exists()] == []
