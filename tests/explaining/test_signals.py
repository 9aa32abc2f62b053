"""The DEFINEs and wires of a trace: their values, which are shown, and where they are written."""

import io

import pytest
from vcd.reader import TokenKind, tokenize

import symgraph
from tests.conftest import seeds
from tests.oracles.random_smv.expressions import number_of
from tests.oracles.random_smv.models import RandomModel

MODEL = symgraph.loads("""MODULE main IVAR up : boolean; VAR n : 0..3; cell : Cell(n);
    ASSIGN init(n) := 0; next(n) := up ? min(n + 1, 3) : n;
    DEFINE half := n / 2; full := cell.big & half = 1; moves := up & n < 3; unread := 6 / (n - 9);
    MODULE Cell(value) DEFINE big := value > 2; pair := [value, 3 - value];""")
CIRCUIT = symgraph.loads(
    "1 sort bitvec 1\n2 sort bitvec 2\n3 zero 2\n4 state 2 count\n5 init 2 4 3\n"
    "6 inc 2 4 top.successor\n7 next 2 4 6\n8 redand 1 6 top.wraps\n9 bad 8\n"
    "11 state 2 spare\n12 init 2 11 3\n13 inc 2 11 idle\n14 next 2 11 13\n",
    format="btor2",
)


@pytest.mark.parametrize("seed", seeds(40))
def test_signals_agree_with_an_independent_evaluation(seed):
    random_model = RandomModel(seed, risk=0)
    model = symgraph.loads(random_model.text)
    traces = [result.witness for result in symgraph.check(model, show="*", jobs=1)]
    traces.append(symgraph.simulate(model, steps=6, seed=seed, show="*").witness)
    for trace in filter(None, traces):
        for state, signals in zip(trace.states, trace.signals, strict=True):
            values = {
                each.name: state[random_model.full_name(each.name)] for each in random_model.states
            }
            for each in random_model.states:
                if isinstance(each.kind, tuple):
                    values[each.name] %= 1 << each.kind[0]
            for kind, define in random_model.defines:
                value = define.value(values)
                expected = number_of(value, kind) if isinstance(kind, tuple) else value
                assert signals[random_model.outside_text(define)] == expected


@pytest.mark.parametrize(
    ("show", "last"),
    [
        ((), {"full": True, "cell.big": True, "half": 1}),
        ("h*", {"half": 1}),
        (["n", "unread"], {"unread": -1}),
        ("cell", {"cell.big": True, "cell.pair[0]": 3, "cell.pair[1]": 0}),
        ("*.pair[1], full", {"cell.pair[1]": 0, "full": True}),
    ],
)
def test_show_chooses_the_signals(show, last):
    [result] = symgraph.check(MODEL, invar="!full", show=show)
    assert result.witness.signals[-1] == last


def test_only_the_elements_that_a_property_reads_are_shown():
    [result] = symgraph.check(MODEL, invar="cell.pair[1] > 2")
    assert result.witness.signals == ({"cell.pair[1]": 3}, {"cell.pair[1]": 2})


def test_a_signal_is_left_out_where_it_has_no_value():
    [result] = symgraph.check(MODEL, invar="n < 1", show="moves")
    assert result.witness.signals == ({"moves": True}, {})
    model = symgraph.loads(
        "MODULE main VAR n : 0..1; INIT n = 1 DEFINE d := 1 / n; INVARSPEC n > 0"
    )
    assert symgraph.check(model, show="d")[0].witness.signals == ({"d": 1}, {})


def test_a_name_that_nothing_has_is_refused():
    with pytest.raises(symgraph.UsageError, match=r"'hlaf'.*half"):
        symgraph.check(MODEL, invar="!full", show="hlaf")


def test_a_circuit_shows_the_wires_that_its_property_reads():
    [result] = symgraph.check(CIRCUIT)
    assert result.witness.signals == tuple(
        {"top.successor": count + 1, "top.wraps": count == 2} for count in range(3)
    )


def waves_in(path):
    """Returns the changes of each wave, with their times, by its full name."""
    scopes, names, waves, time = [], {}, {}, 0
    for token in tokenize(io.BytesIO(path.read_bytes())):
        if token.kind is TokenKind.SCOPE:
            scopes.append(token.data.ident)
        elif token.kind is TokenKind.UPSCOPE:
            scopes.pop()
        elif token.kind is TokenKind.VAR:
            names[token.data.id_code] = ".".join([*scopes[1:], token.data.reference])
        elif token.kind is TokenKind.CHANGE_TIME:
            time = token.data
        elif token.kind.name.startswith("CHANGE_"):
            waves.setdefault(names[token.data.id_code], []).append((time, token.data.value))
    return waves


@pytest.mark.parametrize("clock", [False, True])
def test_a_waveform_has_every_signal(clock, tmp_path):
    [result] = symgraph.check(CIRCUIT, show="count")
    symgraph.save_witness(tmp_path / "w.vcd", CIRCUIT, result.witness, clock=clock)
    waves, step = waves_in(tmp_path / "w.vcd"), 1 + clock
    assert waves["top.successor"] == [(0, 1), (step, 2), (2 * step, 3)]
    assert waves["idle"] == [(0, 1), (step, 2), (2 * step, 3)]
    ticks = [(time, "10"[time % 2]) for time in range(6)]
    assert waves.get("_clock_", [])[:6] == (ticks if clock else [])


def test_a_stored_witness_replays_whatever_its_signals_say(tmp_path):
    [result] = symgraph.check(MODEL, invar="!full")
    symgraph.save_witness(tmp_path / "w.json", MODEL, result.witness)
    text = (tmp_path / "w.json").read_text()
    (tmp_path / "w.json").write_text(text.replace('"half"', '"renamed"'))
    replayed = symgraph.replay(MODEL, symgraph.load_witness(tmp_path / "w.json"))
    assert '"half"' in text and replayed.witness.signals == result.witness.signals


def test_a_waveform_needs_the_model_of_its_witness(tmp_path):
    witness = symgraph.simulate(symgraph.loads("MODULE main VAR x : boolean;")).witness
    other = symgraph.loads("MODULE main VAR y : boolean;")
    with pytest.raises(symgraph.UsageError, match="for another model"):
        symgraph.save_witness(tmp_path / "run.vcd", other, witness)
