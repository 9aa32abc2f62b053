"""SMV with the C preprocessor's lines."""

import os

import pytest

import symgraph
from symgraph import limits

COUNTER = "MODULE main VAR n : 0..TOP; ASSIGN init(n) := 0; next(n) := n < TOP ? n + 1 : 0;\n"


def states(model):
    return symgraph.info(model).reachable_states


@pytest.mark.parametrize(
    "head",
    [
        "#define TOP 5",
        "  #  define TOP 5 -- it's \"five\n-- /* not C's comment",
        "#define ADD(a, b) \\\n ((a) + (b))\n#define TOP ADD(2, 3)",
        "#define N 2\n#if N > 2 || defined(X)\n#define TOP 9\n#elif N\n#define TOP 5\n#endif",
        "#define TOP 9\n#undef TOP\n#ifndef TOP\n#define TOP 5\n#else\nnonsense\n#endif",
        "/--\n#define TOP 9\n--/\n/* C's */ // comments\n#pragma what\n#define TOP 5",
        "#if 0\n#error no\n# nor this\n#endif\n#define TOP 5",
    ],
)
def test_macros_and_conditions(head):
    assert states(symgraph.loads(f"{head}\n{COUNTER}")) == 6


def test_smv_passes_through_unchanged():
    text = """MODULE main VAR w : word[4]; a-b : -1..1; x#1 : boolean; "é ü" : boolean;
        ASSIGN init(w) := 0ub4_0101; next(w) := w[1:0] :: 0h_f[1:0] << 1;
        INVARSPEC x#1 -> a-b != -1 <-> "é ü" """
    plain, expanded = symgraph.loads(text), symgraph.loads(f"#define UNUSED\n{text}")
    assert states(plain) == states(expanded)
    assert plain.properties[0].text == expanded.properties[0].text


def test_an_error_has_its_own_file_and_line(tmp_path):
    (tmp_path / "parts").mkdir()
    (tmp_path / "parts/top.h").write_bytes('#pragma once\r\n#include "five.h"'.encode("utf-16"))
    (tmp_path / "parts/five.h").write_text("#define TOP 5")
    (main := tmp_path / "m.smv").write_text(f'#include "parts/top.h"\n{COUNTER}')
    assert states(symgraph.load(main)) == 6
    main.write_text(
        f'#include "parts/top.h"\n#define F(x) \\\n x\n{COUNTER}\nSPEC F(\nn) = TOP & m'
    )
    with pytest.raises(symgraph.InputError, match="'m' is not defined") as caught:
        symgraph.load(main)
    assert caught.value.location == (str(main), 7, 12, "n) = TOP & m")
    (tmp_path / "parts/five.h").write_text("\n\nMODULE other VAR ; ")
    with pytest.raises(symgraph.InputError) as caught:
        symgraph.load(main)
    assert caught.value.location[:3] == (str(tmp_path / "parts/five.h"), 3, 18)


def test_text_includes_nothing_unless_it_is_allowed(tmp_path, symgraph_cli):
    (tmp_path / "top.h").write_text("#define TOP 5")
    for name in "top.h", tmp_path / "top.h":
        text = f'#include "{name}"\n{COUNTER}'
        with pytest.raises(symgraph.InputError, match="--include-dir"):
            symgraph.loads(text)
        assert states(symgraph.loads(text, include_dir=tmp_path)) == 6
        assert symgraph_cli("info", "-", stdin=text.encode()).status == 2
    assert symgraph_cli("info", "/dev/stdin", stdin=text.encode()).status == 2
    assert symgraph_cli("info", "-", "--include-dir", ".", stdin=text.encode()).status == 0


DOUBLING = "".join(f"#define M{k + 1} M{k} M{k}\n" for k in range(60))
CHAIN = "".join(f"#define M{k + 1} M{k}\n" for k in range(3000))


@pytest.mark.parametrize(
    ("text", "line", "cause"),
    [
        ('\n#include "absent.h"', 2, "there is no file 'absent.h'"),
        ('#include "pipe"', 1, "not an ordinary file"),
        ('#include "."', 1, "not an ordinary file"),
        ('#include "m.smv"', 1, "64 deep"),
        ("#include", 1, "needs something"),
        ("#ifdef", 1, "needs something"),
        ("\n#if 1\nMODULE main", 2, "(?i)unterminated"),
        ("#endif", 1, "#endif"),
        ("#if 1 +\n#endif", 1, "expression"),
        ("#error too small", 1, "#error too small"),
        ("\n# a remark", 2, "a comment starts with '--'"),
        ("#define F(a, b) a\nF(1)", 2, "requires 2 arguments"),
        (DOUBLING + "M60", 61, "more than 20000 tokens"),
        (CHAIN + "M3000", 3001, "nested too deeply"),
    ],
    ids=lambda value: str(value)[:20],
)
def test_bad_lines(text, line, cause, tmp_path, monkeypatch):
    monkeypatch.setattr(limits, "MACRO_TOKENS", 20_000)
    getattr(os, "mkfifo", os.mkdir)(tmp_path / "pipe")
    (path := tmp_path / "m.smv").write_text(text)
    with pytest.raises(symgraph.InputError, match=cause) as caught:
        symgraph.load(path)
    assert caught.value.location[:2] == (str(path), line)
