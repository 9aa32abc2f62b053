"""Compiles invariants, CTL and LTL that are written in PRISM's syntax."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import replace

from symgraph import input_limits
from symgraph.expressions.prism.evaluator import Evaluator, names_in
from symgraph.expressions.prism.operators import Typed
from symgraph.expressions.prism.parser import TEMPORAL, Bound
from symgraph.model.formulas import CONNECTIVES, CTL_OPERATORS, LTL_OPERATORS, FormulaBuilder
from symgraph.model.model import Property
from symgraph.model.program import Code, Instruction
from symgraph.model.written_formula import Subexpression, WrittenFormula

# The operators that make a condition of a formula about paths, or of other states.
MODAL = ("A", "E", "P", "filter", "unsupported")
_TAKEN = {"ctl": CTL_OPERATORS, "ltl": LTL_OPERATORS | {"W"}}
NOT_A_CONDITION = "this must be a condition on one state; --pctl takes formulas about paths"
_COMPLAINTS = {
    "ctl": "CTL has A and E only directly round an X, F, G or U without a bound; --pctl takes more",
    "ltl": "LTL has no such operator; --pctl takes more",
    "": NOT_A_CONDITION,
}


def steps_in(evaluator: Evaluator, bound: Bound | None) -> tuple[int, int | None]:
    """Returns the first and the last step of a bound. None stands for no last one."""
    if bound is None:
        return 0, None
    low, high = (
        None if time is None else int(evaluator.constant(time, "int", "a number of steps"))
        for time in (bound.low, bound.high)
    )
    first = 0 if low is None else low + bound.is_strict
    last = None if high is None else high - bound.is_strict
    if first < 0 or (last is not None and last < first):
        written = bound.low or bound.high
        assert written
        raise written.source.error(written.offset, "this bound is negative, or has no step in it")
    return first, last


def _in_smvs_terms(evaluator: Evaluator, code: Code, logic: str) -> Iterator[Instruction]:
    """Yields the code with CTL's pairs of operators joined, and with bounds as two numbers."""
    instructions = code.instructions
    is_joined = False
    for instruction, following in zip(instructions, [*instructions[1:], None], strict=True):
        operator, _, argument, offset, _ = instruction
        if is_joined:
            is_joined = False
            continue
        if operator in TEMPORAL or operator in MODAL:
            if logic == "ctl" and following and following.operator in ("A", "E") and not argument:
                operator, is_joined = following.operator + operator, True
                instruction = instruction._replace(span=following.span)
            operator = "V" if operator == "R" else operator
            if operator not in _TAKEN.get(logic, ()):
                raise code.source.error(offset, _COMPLAINTS[logic])
            if argument:
                _, last = argument = steps_in(evaluator, argument)
                if operator in ("X", "W") or last is None or last > input_limits.LTL_BOUND:
                    message = f"LTL takes bounds on F, G, U and R, up to {input_limits.LTL_BOUND:,}"
                    raise code.source.error(offset, message)
        yield instruction._replace(operator=operator, argument=argument)


def compile_classic(evaluator: Evaluator, heading: Property, code: Code, logic: str) -> Property:
    """Returns the property `heading` with this code as "ctl", "ltl", or for "" a condition."""
    formulas, start = FormulaBuilder(evaluator.operators.circuit), code.offset
    end = max(instruction.span[1] for instruction in code.instructions)
    nodes: list[Subexpression] = []
    stack: list[tuple[int, Typed | int]] = []  # a node's index, with its value or its reference
    faults = []

    def reference_of(value: Typed | int, offset: int) -> int:
        if not isinstance(value, Typed):
            return value
        if not isinstance(value.value, int):
            raise code.source.error(offset, "a condition is needed here, not a number")
        faults.append(value.fault)
        return formulas.atom(value.value)

    for instruction in _in_smvs_terms(evaluator, code, logic):
        operator, arity, argument, offset, (first, last) = instruction
        indexes, operands = zip(*stack[-arity:], strict=True) if arity else ((), ())
        is_temporal = operator in _TAKEN.get(logic, ())
        value: Typed | int
        if not is_temporal and all(isinstance(operand, Typed) for operand in operands):
            value = evaluator.apply(code, instruction, [*operands])
        elif is_temporal or operator in CONNECTIVES:
            references = [reference_of(operand, offset) for operand in operands]
            value = _applied(formulas, operator, references, argument)
        else:
            raise code.source.error(offset, f"'{operator}' cannot take a temporal formula")
        literal = value.value if isinstance(value, Typed) and value.type == "bool" else None
        assert isinstance(literal, int | None)
        reference = None if isinstance(value, Typed) else value
        span = first - start, last - start
        nodes.append(Subexpression(operator, indexes, argument, span, literal, reference))
        stack[len(stack) - arity :] = [(len(nodes) - 1, value)]
    root = reference_of(stack[0][1], start)
    for fault in faults:
        evaluator.operators.faults.forbid(fault)
    moved = formulas.renumbering(root)
    renumbered = tuple(
        node if node.reference is None else node._replace(reference=moved.get(node.reference))
        for node in nodes
    )
    text = code.source.text[start:end].replace("\n", " ").replace("\t", " ")
    written = WrittenFormula(text, renumbered, names_in(code))
    return replace(heading, formulas=(formulas.extract(root),), written=(written,))


def _applied(
    formulas: FormulaBuilder, operator: str, operands: Sequence[int], bounds: tuple[int, int] | None
) -> int:
    if operator == "W":
        return formulas.apply("V", operands[1], formulas.apply("|", *operands))
    return formulas.apply(operator, *operands, bounds=bounds)
