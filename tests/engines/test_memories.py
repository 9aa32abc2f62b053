"""The abstraction of memories to one cell, against searches that keep every cell."""

import random

import pytest

import symgraph
from symgraph.engines.sat import ic3_memories
from symgraph.model import memories
from tests.conftest import seeds
from tests.oracles.random_btor2 import Design


def read_after_write(address_bits, word_bits, is_faulty=False, delay=0):
    """Returns a memory with a shadow copy of one cell. The fault misses later writes to it."""
    lines = f"""1 sort bitvec {address_bits}
        2 sort bitvec {word_bits}
        3 sort array 1 2
        4 sort bitvec 1
        5 state 3 memory
        6 input 1 address
        7 input 2 data
        8 input 4 writes
        9 write 3 5 6 7
        10 ite 3 8 9 5
        11 next 3 5 10
        12 state 1 tracked
        13 state 2 shadow
        14 state 4 is_set
        15 zero 4
        16 init 4 14 15
        17 input 4 tracks
        18 and 4 8 17
        19 ite 1 18 6 12
        20 next 1 12 19
        21 eq 4 6 12
        22 and 4 8 21
        23 or 4 18 {15 if is_faulty else 22}
        24 ite 2 23 7 13
        25 next 2 13 24
        26 or 4 14 18
        27 next 4 14 26
        28 read 2 5 12
        29 neq 4 28 13
        30 and 4 14 29
        """
    bad = 30
    for _ in range(delay):
        lines += f"{bad + 1} state 4\n{bad + 2} init 4 {bad + 1} 15\n"
        lines += f"{bad + 3} next 4 {bad + 1} {bad}\n{bad + 4} uext 4 {bad + 1} 0\n"
        bad += 4
    return symgraph.loads(f"{lines}{bad + 1} bad {bad}\n", "btor2")


@pytest.fixture
def by_abstraction(monkeypatch):
    """Collects the answers that the abstraction gives, or None where it gives none."""
    answers, answer_by_abstraction = [], ic3_memories._answer_by_abstraction

    def record(*arguments):
        answers.append(answer_by_abstraction(*arguments))
        return answers[-1]

    monkeypatch.setattr(ic3_memories, "_answer_by_abstraction", record)
    return answers


@pytest.mark.parametrize("delay", [0, 1, 2])
def test_a_read_after_a_write_is_proved_on_one_cell(delay, by_abstraction):
    [result] = symgraph.check(read_after_write(7, 8, delay=delay), strategies="ic3-memories")
    assert (result.verdict, result.vacuous) == ("holds", False)
    assert by_abstraction[0] is not None


def test_an_abstract_trace_is_run_on_the_whole_memory(by_abstraction):
    model = read_after_write(7, 8, is_faulty=True)
    [result] = symgraph.check(model, strategies="ic3-memories")
    assert by_abstraction[0] is not None
    assert symgraph.replay(model, result.witness)


def test_the_abstraction_leads_the_usual_race():
    assert symgraph.check(read_after_write(8, 16), jobs=1)[0].strategy == "ic3-memories"


def test_a_certificate_comes_from_the_whole_memory(by_abstraction, tmp_path, monkeypatch):
    monkeypatch.setattr(memories, "_FEWEST_CELLS", 2)
    model = read_after_write(2, 2)
    report = symgraph.check(model, strategies="ic3-memories", certify=True)
    symgraph.save_certificate(tmp_path / "proof.aig", model, report)
    assert symgraph.certify(model, tmp_path / "proof.aig").valid
    assert not by_abstraction


def with_questions_about_reads(seed):
    """Returns a random design whose bad states also compare what its memories hold."""
    design, rng = Design(seed, widths=(1, 2)), random.Random(seed)
    arrays = [node for node in design.nodes if not isinstance(node.sort, int)]
    for _ in range(4):
        array = rng.choice(arrays)
        address_bits, word_bits = array.sort
        operands = design._operand(address_bits), design._operand(word_bits)
        read = design._add("read", word_bits, array.id, operands[0].id)
        differs = design._add("neq", 1, read.id, operands[1].id)
        design._line("bad", design._add("and", 1, differs.id, design._operand(1).id).id)
    return symgraph.loads("".join(design._lines), "btor2")


@pytest.mark.parametrize("first", seeds(3))
def test_on_random_designs(first, by_abstraction, monkeypatch):
    monkeypatch.setattr(memories, "_FEWEST_CELLS", 2)
    for seed in range(20 * first, 20 * first + 20):
        model = with_questions_about_reads(seed)
        ours, theirs = (symgraph.check(model, strategies=name) for name in ("ic3-memories", "ic3"))
        verdicts = [[(each.verdict, each.vacuous) for each in report] for report in (ours, theirs)]
        assert verdicts[0] == verdicts[1], seed
    assert {type(answer).__name__ for answer in by_abstraction} >= {"Safe", "Fails"}
