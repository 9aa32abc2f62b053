"""Comparing a page of the manual with the code. Each function returns what is wrong with a text."""

import ast
import inspect
import re
import typing

import click
from symgraph_cli.commands import ANALYSES, VERBS, verb_named

import symgraph
from tests.conftest import ROOT

_FLAG = r"(?<![\w-])--[a-z][a-z-]*"
_WRAPPERS = "profile", "batch"
# Options of the command itself, and of other programs that the prose mentions.
_OTHER_FLAGS = {"--help", "--version", "--quick", "--ask"}
_SOURCE_FOLDERS = ROOT, ROOT / "symgraph", ROOT / "models"


def _prose(text):
    return re.sub(r"```.*?```|^    .*?$", "", text, flags=re.DOTALL | re.MULTILINE)


def _spans(text):
    return re.findall(r"`([^`\n]+)`", _prose(text))


def _rows(text, first_title):
    """The cells of each row of the tables whose heading starts with that title."""
    tables = re.findall(rf"^\| (?:{first_title}) \|.*\n\|[-|]+\n((?:\|.*\n)+)", text, re.MULTILINE)
    rows = (line for table in tables for line in table.splitlines())
    return [[cell.strip() for cell in re.split(r"(?<!\\)\|", row)[1:-1]] for row in rows]


def _section(text, title):
    return text.partition(f"\n## {title}\n")[2].partition("\n## ")[0]


def options_of(verb):
    """A verb's options by their flags. Those of a wrapper are the ones that it adds."""
    command = verb_named(verb)
    if verb in _WRAPPERS:
        command = command.get_command(click.Context(command), "info")
        command.params = [option for option in command.params if option.name != "count"]
    options = {flag: p for p in command.params for flag in (*p.opts, *p.secondary_opts)}
    return {flag: option for flag, option in options.items() if flag.startswith("--")}


def unknown_flags(text):
    """Flags that no verb has, and values that a flag does not take."""
    options = [pair for verb in (*VERBS, "file.py:function") for pair in options_of(verb).items()]
    known = {flag for flag, _ in options} | _OTHER_FLAGS
    wrong = []
    for span in _spans(text):
        words = span.split()
        if not (span.startswith("--") or words[0] in ("symgraph", *VERBS)):
            continue
        wrong += (flag for flag in re.findall(_FLAG, span) if flag not in known)
        for flag, values in re.findall(rf"({_FLAG}) ([a-z0-9][a-z0-9\\|-]*)(?= |$)", span):
            types = [option.type for name, option in options if name == flag]
            if types and all(isinstance(kind, click.Choice) for kind in types):
                choices = {choice for kind in types for choice in kind.choices}
                wrong += (f"{flag} {v}" for v in values.split("\\|") if v not in choices)
    return wrong


def misassigned_options(text):
    """Differences between the command-line page's tables and the options that each verb has."""
    shared = set(
        re.findall(_FLAG, " ".join(r[0] for r in _rows(_section(text, "Shared options"), "Option")))
    )
    wrong = sorted(shared ^ set.intersection(*(set(options_of(verb)) for verb in ANALYSES)))
    listed = {re.search(r"`(\w+)`", row[0])[1]: row[2] for row in _rows(text, "Verb")}
    wrong += sorted(listed.keys() ^ set(VERBS))
    for verb in listed.keys() & set(VERBS):
        differing = set(re.findall(_FLAG, listed[verb])) ^ (options_of(verb).keys() - shared)
        wrong += (f"{verb} {flag}" for flag in sorted(differing))
    return wrong


def unexplained_flags(pages):
    """Flags that the index of verbs lists, and no other place explains."""
    index = re.compile(r"^\| \[`\w+`\].*", re.MULTILINE)
    explained = {flag for text in pages for flag in re.findall(_FLAG, index.sub("", text))}
    return sorted({flag for verb in VERBS for flag in options_of(verb)} - explained)


def misfiled_names(text):
    """Public names that are not in the library's index just once, and other names that are."""
    rows = _rows(_section(text, "All names, by task"), "Task")
    listed = [name for row in rows for name in _spans(" ".join(row[1:]))]
    return sorted(
        name
        for name in {*listed, *symgraph.__all__}
        if listed.count(name) != (name in symgraph.__all__)
    )


def _keywords_of(function):
    """The parameters of a function, with those that its `**options` stand for."""
    parameters = dict(inspect.signature(function).parameters)
    for name, parameter in list(parameters.items()):
        if parameter.kind is parameter.VAR_KEYWORD:
            annotation = eval(parameter.annotation, inspect.unwrap(function).__globals__)
            [options] = typing.get_args(annotation)
            del parameters[name]
            parameters |= dict.fromkeys((typing.get_origin(options) or options).__annotations__)
    return parameters


def wrong_signatures(text):
    """In calls such as `scc(model, listed=5, all_states=)`: unknown keywords and wrong defaults."""
    wrong = []
    signatures = {span for row in _rows(text, "Function") for span in _spans(row[0])}
    for span in _spans(text):
        call = re.fullmatch(r"(?:symgraph\.)?([a-z_]+)\((.*)\)", span)
        if not call or (call[1] not in symgraph.__all__ and span not in signatures):
            continue
        if call[1] not in symgraph.__all__:
            wrong.append(call[1])
            continue
        parameters = _keywords_of(getattr(symgraph, call[1]))
        for keyword, value in re.findall(r"(?:^|, )(\w+)=([^,]*)", call[2]):
            if keyword not in parameters:
                wrong.append(f"{call[1]}({keyword}=)")
            elif (
                value
                and span in signatures
                and ast.literal_eval(value) != parameters[keyword].default
            ):
                wrong.append(f"{call[1]}({keyword}={value})")
    return wrong


def unknown_json_keys(text):
    """Keys in a table that no verb prints, going by the stored list that another test checks."""
    stored = (ROOT / "tests/stored/interface.txt").read_text().splitlines()
    printed = {
        key
        for line in stored
        if "JSON" in line or "batch" in line
        for key in re.findall(r"\w+", line)
    }
    keys = (key for row in _rows(text, "Key|JSON key") for key in _spans(row[0]))
    return [key for key in keys if key not in printed]


def missing_files(text):
    """Paths of the project's files and folders that do not exist."""
    paths = (
        span for span in _spans(text) if re.fullmatch(r"(\w+/)+(\w+\.(py|pyi|txt|smv))?", span)
    )
    return [
        path
        for path in paths
        if not any((folder / path).exists() for folder in _SOURCE_FOLDERS)
        and not any((ROOT / "symgraph").glob(f"*/{path}"))
        and not path.startswith("build/")
    ]


def _anchors(text):
    titles = re.findall(r"^#+ (.*)", _prose(text), re.MULTILINE)
    return {re.sub(r"[^\w -]", "", title.lower()).replace(" ", "-") for title in titles}


def broken_links(text, page):
    wrong = []
    for link in re.findall(r"\]\(([^)\s]+)\)", _prose(text)):
        path, _, anchor = link.partition("#")
        target = page.parent / path if path else page
        if not target.exists() or (anchor and anchor not in _anchors(target.read_text("utf-8"))):
            wrong.append(link)
    return wrong
