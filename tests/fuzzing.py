"""Fuzzing the parsers: the only outcomes are a model and a `SymgraphError`.

python -m tests.fuzzing TARGET FOLDER [libFuzzer's flags, such as -max_total_time=600]

It needs atheris. FOLDER keeps the corpus, and one `finding-...` file for each place that failed.
"""

import contextlib
import json
import random
import re
import signal
import sys
import traceback
from functools import cache, partial
from pathlib import Path
from typing import Any, NamedTuple

MODELS = Path(__file__).parent.parent / "models"
_CPU_SECONDS = 10
# So that what is within the limits is also quick, and only a missing limit is slow.
_SMALL_LIMITS = {
    "DECLARATIONS": 2000,
    "VARIABLE_BITS": 2000,
    "WORD_BITS": 256,
    "MACRO_TOKENS": 20_000,
    "SEQUENCE_STEPS": 2000,
    "ARRAY_BITS": 512,
    "PRODUCT_BITS": 64,
    "MEMBERS": 2000,
    "LTL_BOUND": 200,
    "GATES": 50_000,
    "CIRCUIT_INPUTS": 2000,
    "LISTED_STATES": 2000,
}
_FORMULAS = (
    "G (call[0] -> F [0, 3] floor = 0) & H O Y call[floor] S X call[1] V call[2]",
    "A [call[0] BU 0..2 E [floor in {0, 1} union 2..3 U ABF 1..2 EX !call[1]]]",
    "case floor mod 2 = 1 : 0ud4_3 :: 0sb2_1[1:0] << floor; TRUE : resize(0h_f, 6); esac > 0ud6_1",
    "[[1, 2], [3, floor]][toint(call[0])][0] * abs(-floor) / max(1, count(call[1])) < 3",
    "forall i in {0:1, 2}: always ({call[i][*1:2]; {call[0][->2]} && {[+]}} |=> {floor = i}!)",
    "next_event_a!(call[0])[1:2](next[2](call[1]) until!_ [call[2] W {call[0][=1] : [*]}(true)])",
    "call[0] ? next(floor) = 1 : signed(extend(word1(call[1]), 3)) < swconst(-2, 4)",
)


@cache
def _model(name):
    import symgraph

    return symgraph.load(MODELS / name)


def _load(formats, data):
    """A target of several formats tries each. None tells the format from the content."""
    import symgraph

    for format in formats:
        with contextlib.suppress(symgraph.SymgraphError):
            symgraph.loads(data, format, validate=False)


def _source(data):
    from symgraph.formats.file_io.reading import decode
    from symgraph.source import Source

    return Source("fuzzed", decode(data))


def _formula(data):
    from symgraph import Property, SymgraphError
    from symgraph.expressions.properties import ModelExtension

    for kind in "ltl", "ctl", "psl":
        with contextlib.suppress(SymgraphError):
            ModelExtension(_model("elevator.smv")).compile_property(
                Property(kind, _source(data).text)
            )


def _transitions(data):
    from symgraph.formats.games.prism_explicit import read_transitions

    transitions, _, labels = data.partition(b"\n~\n")
    read_transitions(_source(transitions), _source(labels) if labels else None)


def _prism(data):
    import symgraph
    from symgraph.expressions.prism.language import PrismLanguage

    program, _, properties = data.partition(b"\n~\n")
    model = symgraph.loads(program, "prism", validate=False, const={"K": 2})
    PrismLanguage(model.extendable()).properties_in(_source(properties))


def _prism_seeds():
    from tests.oracles.random_prism import RandomProgram

    properties = (
        'const int N=2; label "l" = x>0; "a": P>0.5 [ x=1 U[1,N] !"l" ]; P<1 [ b W G<3 b ];'
        'filter(min, Pmax=? [ X "a" R E [ F log(y,2)^2>1 ] ], "init"); R{"r"}=? [ C<=3 ]'
    )
    texts = [f"{RandomProgram(random.Random(seed)).text}\n~\n{properties}" for seed in range(20)]
    return [b"\n~\n".join(_files("*.nm", "*.props")), *(text.encode() for text in texts)]


def _stored(data):
    """What symgraph itself writes and reads again: witnesses of both formats, and orders."""
    import symgraph
    from symgraph.formats.aiger.witness import witness_from_wit
    from symgraph.formats.aiger.yosys_map import read_mapped_aiger
    from symgraph.formats.btor2.witness import witness_from_btor2
    from symgraph.formats.variable_order import read_order
    from symgraph.formats.witnesses.json_format import witness_from_json

    source, model = _source(data), _model("token_ring.aag")
    read_order(source.lines, model)
    for read in witness_from_json, partial(witness_from_wit, model=model):
        with contextlib.suppress(symgraph.SymgraphError):
            symgraph.replay(model, read(source))
    with contextlib.suppress(symgraph.SymgraphError):
        words = _model("stack.btor2")
        symgraph.replay(words, witness_from_btor2(source, words, words.wiring.words))
    read_mapped_aiger("fuzzed", (MODELS / "token_ring.aag").read_bytes(), source)


def _files(*patterns):
    return [path.read_bytes() for pattern in patterns for path in sorted(MODELS.glob(pattern))]


def _smv_seeds():
    from tests.oracles.random_smv.models import RandomModel

    rarer = (
        "MODULE main ISA m VAR k : n(self); CONSTANTS c; MDEFINE t := [[1, 2], [3, 4]]; "
        "ASSIGN a := b; COMPUTE NAME x := MIN [t[0][1] = 2, k.u] IN k PSLSPEC TRUE /-- c --/ "
        "MODULE m VAR a : array 0..1 of signed word[2]; b : array 0..1 of signed word[2]; "
        "MODULE n(up) VAR u : boolean; DEFINE up.d := next(up.a)[toint(u)]; COMPASSION (u, !u)"
    )
    texts = [rarer, *(RandomModel(seed).text for seed in range(60))]
    return _files("*.smv") + [text.encode() for text in texts]


def _write_dictionary(path, seeds):
    """The words of the seeds, and of SMV, which mutations then insert whole."""
    from symgraph.expressions.lexer import RESERVED
    from symgraph.expressions.operators import OPERATORS

    words = {word for seed in seeds for word in re.findall(rb"[\w:-]{3,20}", seed)}
    words.update(word.encode() for word in (*RESERVED, *OPERATORS, "9" * 20))
    path.write_text("".join(f'"{word.decode()}"\n' for word in sorted(words)))


def _stored_seeds():
    import symgraph
    from symgraph.formats.aiger.witness import witness_to_wit

    model = _model("token_ring.aag")
    report = symgraph.check(model)
    traces = [result.witness for result in report if result.witness]
    others = [symgraph.solve(model, buchi="l0", streett=[("l1", "l2")]).witness]
    others.append(symgraph.check(model, ltl="G go")[0].witness)
    texts = [json.dumps(symgraph.witness_to_json(witness)) for witness in traces + others]
    texts += [witness_to_wit(model, witness) for witness in traces] + ["\n".join(report.order)]
    texts += ["sat\nb0\n#0\n1 [01] 00000001\n@0\n0 1\n@1\n.", "input 0 0 go\ninvlatch 1 2 x"]
    texts.append(
        '{"input_count": 1, "latch_count": 3, "inits": [{"input": 0, "offset": 0, "path": []}]}'
    )
    return [text.encode() for text in texts]


class _Target(NamedTuple):
    parse: Any
    seeds: Any


TARGETS = {
    "smv": _Target(partial(_load, ["smv"]), _smv_seeds),
    "formulas": _Target(_formula, lambda: [text.encode() for text in _FORMULAS]),
    "aiger": _Target(
        partial(_load, ["aiger"]),
        lambda: [*_files("*.aag"), b"aig 3 1 1 1 1\n6\n6\n\x02\x02i0 x\n"],
    ),
    "btor2": _Target(partial(_load, ["btor2"]), lambda: _files("*.btor2")),
    "networks": _Target(
        partial(_load, ["bnet", "aeon", "booleannet"]),
        lambda: [*_files("*.bnet", "*.aeon", "*.booleannet"), b'"a","sumgt(a, maj(a, b-1), 1)"'],
    ),
    "levels": _Target(partial(_load, ["sbml", "ginml"]), lambda: _files("*.sbml", "*.ginml")),
    "pgsolver": _Target(partial(_load, ["pgsolver"]), lambda: _files("*.pg")),
    "tra": _Target(_transitions, lambda: [b"\n~\n".join(_files("*.tra", "*.lab"))]),
    "hoa": _Target(partial(_load, ["hoa"]), lambda: _files("*.hoa", "*.ehoa")),
    "slugs": _Target(
        partial(_load, ["slugsin", "structuredslugs"]),
        lambda: _files("*.slugsin", "*.structuredslugs"),
    ),
    "prism": _Target(_prism, _prism_seeds),
    "edges": _Target(partial(_load, ["edges", None]), lambda: _files("*.csv", "*.*ml")),
    "graphs": _Target(
        partial(_load, ["sif", "adjlist", "matrix", "mtx", "metis", "dimacs", None]),
        lambda: _files("*.sif", "*.adjlist", "*.matrix", "*.mtx", "*.metis", "*.gr"),
    ),
    "stored": _Target(_stored, _stored_seeds),
}


def _too_slow(*_):
    raise TimeoutError


def main(name, folder, *flags):
    import atheris

    with atheris.instrument_imports(include=["symgraph"]):
        import symgraph.expressions.psl.compiler
        import symgraph.formats.autodetection.by_content
        import symgraph.formats.smv.preprocessor
        import symgraph.formats.smv.reader

        for public in symgraph.__all__:
            getattr(symgraph, public)

    from symgraph import input_limits

    vars(input_limits).update(_SMALL_LIMITS)
    target, corpus = TARGETS[name], Path(folder, name)
    corpus.mkdir(parents=True, exist_ok=True)
    _write_dictionary(words := Path(folder, f"{name}.dict"), seeds := target.seeds())
    flags = f"-dict={words}", f"-artifact_prefix={folder}/finding-", *flags
    for number, seed in enumerate(seeds):
        (corpus / f"seed-{number}").write_bytes(seed)
    signal.signal(signal.SIGVTALRM, _too_slow)

    def try_one(data):
        signal.setitimer(signal.ITIMER_VIRTUAL, _CPU_SECONDS)
        try:
            target.parse(data)
        except symgraph.SymgraphError:
            pass
        except Exception as error:
            place = traceback.extract_tb(error.__traceback__)[-1]
            label = f"{name}-{type(error).__name__}-{Path(place.filename).stem}-{place.lineno}"
            Path(folder, f"finding-{label}").write_bytes(data)

    atheris.Setup([sys.argv[0], str(corpus), *flags], try_one)
    atheris.Fuzz()


if __name__ == "__main__":
    main(*sys.argv[1:])
