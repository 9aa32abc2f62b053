"""Writes any model as SMV. Its variables keep their types, and each gate becomes a DEFINE.

A model keeps its logic as an and-inverter graph, whose nodes are AND gates and the bits of
variables. A literal is twice a node's number, plus one if negated. So `literal >> 1` is the node,
`literal & ~1` the positive form and `literal ^ 1` the negation, and 0 and 1 are FALSE and TRUE.
Node 7 is written as `_g7`, in a line such as `DEFINE _g7 := a & !_g5;`.

A latch is a Boolean variable of a model without processes, whose update gives it one next value.
Latches are written as ASSIGN, and all other behaviour as INIT, INVAR and TRANS.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping, Sequence

from symgraph.errors import printable
from symgraph.expressions.lexer import RESERVED
from symgraph.expressions.quoting import quoted, without_quotes
from symgraph.logic.aig import TRUE
from symgraph.logic.integers import Integer
from symgraph.model.formulas import Formula, Node
from symgraph.model.model import Model, Property
from symgraph.model.step_relation import process_conjuncts
from symgraph.model.values import Scalar, Symbolic, Word
from symgraph.model.variables import BooleanType, EnumerationType, RangeType, Variable, WordType

# NuSMV reserves more words than our lexer does, and it must be able to read the file too.
_KEYWORDS = RESERVED | {
    *("abs", "bool", "count", "extend", "floor", "integer", "max", "min", "real", "resize"),
    *("running", "signed", "sizeof", "swconst", "toint", "typeof", "unsigned", "uwconst"),
    *("word", "word1", "Word", "Integer", "Real", "MAX", "MIN", "COMPID", "COMPWFF", "CONSTARRAY"),
    *("CONSTRAINT", "CTLWFF", "LTLWFF", "PSLWFF", "SIMPWFF", "NEXTWFF", "MIRROR", "PRED", "FUN"),
    *("PREDICATES", "READ", "WRITE", "ITYPE", "_process_selector_"),
}
SECTION_OF_ROLE = {"state": "VAR", "frozen": "FROZENVAR", "input": "IVAR"}
_SPECIFICATIONS = {"ctl": "CTLSPEC", "ltl": "LTLSPEC", "justice": "LTLSPEC", "compute": "COMPUTE"}
_BINARY_FORMS = {"EU": "E [{} U {}]", "U": "{} U {}", "S": "{} S {}"}


def can_write_as_smv(property_: Property) -> bool:
    """Tells whether SMV can state a property. It cannot state the automata of PSL's sequences."""
    operators = {node.operator for formula in property_.formulas for node in formula.nodes}
    return not property_.unsupported and not operators & {"match", "prefix"}


def model_to_smv(
    model: Model, properties: Sequence[Property], defines: Mapping[str, Scalar] = {}
) -> str:
    """Returns the text of a model with these properties and `defines`, by their names.

    It adds gates to the model's circuit.
    """
    return "".join(f"{line}\n" for line in _Writer(model, defines).lines(properties))


class _Writer:
    """Writes one model as a flat `MODULE main`, with a DEFINE for each gate that the text uses."""

    def __init__(self, model: Model, defines: Mapping[str, Scalar]) -> None:
        self._model = model
        self._circuit = model.circuit
        self._taken_names: set[str] = set()
        self._used_literals: list[int] = []
        self._names = {
            variable: self._claim_name(variable.name, is_path=True) for variable in model.variables
        }
        self._defines = {
            self._claim_name(name, is_path=True): value for name, value in defines.items()
        }
        self._symbols: dict[str | int, str] = {}
        for variable in model.variables:
            if isinstance(variable.type, EnumerationType):
                self._name_symbols(variable.type.values)
        declared = len(self._symbols)
        for value in defines.values():
            self._name_symbols(value.symbols if isinstance(value, Symbolic) else ())
        self._constants = [*self._symbols.values()][declared:]
        self._gate_prefix = "_g"
        while any(name.startswith(self._gate_prefix) for name in self._taken_names):
            self._gate_prefix += "_"

    def _name_symbols(self, values: Iterable[str | int]) -> None:
        for value in values:
            if value not in self._symbols:
                is_symbol = isinstance(value, str)
                self._symbols[value] = self._claim_name(str(value)) if is_symbol else str(value)

    def _claim_name(self, name: str, is_path: bool = False) -> str:
        """Returns a spelling of the name that NuSMV reads, and that nothing else has yet."""
        if quoted(name, is_path=is_path, reserved=_KEYWORDS) != name:
            # Between quotes there are no escapes, so what cannot stand there is replaced.
            name = f'"{without_quotes(name)}"'
        while name in self._taken_names:
            name = '"' + name.strip('"') + '_"'
        self._taken_names.add(name)
        return name

    def _use(self, literal: int) -> str:
        """Returns the text of a literal, and notes that the gates it depends on need DEFINEs."""
        self._used_literals.append(literal)
        if literal <= TRUE:
            return "TRUE" if literal else "FALSE"
        positive = literal & ~1
        owner = self._model.variable_of_leaf.get(positive)
        # The current value of a Boolean variable goes by its own name, and needs no DEFINE.
        if owner and owner.type == BooleanType() and positive in owner.bits:
            name = self._names[owner]
        else:
            name = f"{self._gate_prefix}{literal >> 1}"
        return name if literal == positive else f"!{name}"

    def lines(self, properties: Sequence[Property]) -> Iterator[str]:
        """Yields the file: variables, DEFINEs, behaviour, and last the properties."""
        yield "MODULE main"
        for variable, name in self._names.items():
            type_text = str(variable.type)
            if isinstance(variable.type, EnumerationType):
                type_text = self._set_of(variable.type.values)
            yield f"{SECTION_OF_ROLE[variable.role]} {name} : {type_text};"
        # The body is made first, since it decides which gates are used.
        body = [f"DEFINE {name} := {self._value(value)};" for name, value in self._defines.items()]
        body += [*self._behaviour(), *map(self._specification, properties)]
        if self._constants:
            yield f"CONSTANTS {', '.join(self._constants)};"
        for node in self._circuit.cone(self._used_literals):
            name = self._use(2 * node)
            if name.startswith(self._gate_prefix):
                yield f"DEFINE {name} := {self._definition(node)};"
        yield from body

    def _set_of(self, values: Iterable[str | int]) -> str:
        return "{" + ", ".join(self._symbols[value] for value in values) + "}"

    def _value(self, value: Scalar) -> str:
        """Returns an expression for a typed value."""
        if isinstance(value, int):
            return self._use(value)
        if isinstance(value, Integer):
            bits = (
                f"({self._use(bit)} ? {1 << place} : 0)" for place, bit in enumerate(value.bits)
            )
            return " + ".join([str(value.offset), *bits])
        if isinstance(value, Word):
            word = " :: ".join(f"word1({self._use(bit)})" for bit in reversed(value.bits))
            return f"signed({word})" if value.signed else word
        cases = [(self._use(holds), self._symbols[name]) for name, holds in value.symbols.items()]
        otherwise = self._value(value.number) if value.number else cases.pop()[1]
        branches = "".join(f"{condition} : {symbol}; " for condition, symbol in cases)
        return f"case {branches}TRUE : {otherwise}; esac"

    def _definition(self, node: int) -> str:
        """Returns what a node is: the conjunction of a gate's inputs, or one bit of a variable."""
        literal = 2 * node
        owner = self._model.variable_of_leaf.get(literal)
        if not owner:
            return f"{self._use(self._circuit.left[node])} & {self._use(self._circuit.right[node])}"
        if literal in owner.bits:
            return self._bit(owner, self._names[owner], owner.bits.index(literal))
        return self._bit(owner, f"next({self._names[owner]})", owner.next_bits.index(literal))

    def _bit(self, variable: Variable, name: str, index: int) -> str:
        """Returns the condition that a bit of a variable's code is set. `name` is its text."""
        match variable.type:
            case WordType():
                return f"{name}[{index}:{index}] = 0ub1_1"
            case RangeType(low, _):
                return f"({name} - ({low})) / {1 << index} mod 2 = 1"
            case EnumerationType(values):
                with_bit_set = (value for code, value in enumerate(values) if code >> index & 1)
                return f"{name} in {self._set_of(with_bit_set)}"
        return name

    def _behaviour(self) -> Iterator[str]:
        """Yields an ASSIGN for each latch, and then the constraints and the fairness conditions."""
        model = self._model
        latches = {
            variable.bits[0]: value[0]
            for variable, value, relation in (() if model.selector else model.processes[0].updates)
            if variable.type == BooleanType() and relation is None
        }
        for bit, function in latches.items():
            yield f"ASSIGN next({self._use(bit)}) := {self._use(function)};"
        step_conjuncts = [*model.step_constraints, *process_conjuncts(model, latches.keys())]
        sections = {
            "INIT": model.initial_conjuncts(),
            "INVAR": model.state_conjuncts(),
            "TRANS": step_conjuncts,
        }
        for keyword, literals in sections.items():
            yield from (
                f"{keyword} {self._use(literal)}" for literal in literals if literal != TRUE
            )
        yield from (f"JUSTICE {self._use(literal)}" for literal in model.justice)
        for request, response in model.compassion:
            yield f"COMPASSION ({self._use(request)}, {self._use(response)})"

    def _specification(self, stated: Property) -> str:
        """Returns a property's section, after a comment with its original text."""
        property_ = stated.in_its_logic()
        naming = ""
        if property_.name:
            full_name = f"{property_.instance}.{property_.name}".lstrip(".")
            naming = f"NAME {self._claim_name(full_name)} := " if full_name else ""
        keyword = _SPECIFICATIONS.get(property_.kind, "INVARSPEC")
        formulas = list(map(self._formula, property_.formulas))
        body = ", ".join(formulas)
        if property_.kind == "justice":
            all_recur = " & ".join(f"G F {formula}" for formula in formulas) or "TRUE"
            body = f"!({all_recur})"
        elif property_.kind == "compute":
            body = f"{'MAX' if property_.longest else 'MIN'} [{body}]"
        elif property_.on_steps and not self._circuit.is_about_steps(property_.violation):
            # The invariant is about steps, so it holds in a state without a successor, but its text
            # reads neither `next` nor an input. A disjunct that is always false and mentions `next`
            # makes a reader take the text as being about steps too.
            name = next((self._names[variable] for variable in self._model.state_variables), None)
            if name:
                body += f" | next({name}) != next({name})"
        return f"-- {printable(' '.join(property_.text.split()))}\n{keyword} {naming}{body}"

    def _formula(self, formula: Formula) -> str:
        """Returns the text of a CTL or LTL formula."""
        # Operands refer to nodes as literals do: `texts[2 * n]` is the text of node n, and
        # `texts[2 * n + 1]` is the text of its negation.
        texts: list[str] = []
        for node in formula.nodes:
            if node.operator == "atom":
                texts += self._use(node.literal), self._use(node.literal ^ 1)
                continue
            first, last = node.operands[0], node.operands[-1]
            if node.operator == "U" and texts[first] == "TRUE":
                texts += f"(F {texts[last]})", f"(G {texts[last ^ 1]})"
                continue
            if node.operator == "&":
                texts += (
                    f"({texts[first]} & {texts[last]})",
                    f"({texts[first ^ 1]} | {texts[last ^ 1]})",
                )
                continue
            if node.operator in ("EBU", "EBR"):
                text = _bounded_ctl(node, texts)
            else:
                form = _BINARY_FORMS.get(node.operator, node.operator + " {}")
                text = form.format(*(texts[reference] for reference in node.operands))
            texts += f"({text})", f"!({text})"
        return texts[formula.root]


def _bounded_ctl(node: Node, texts: Sequence[str]) -> str:
    """Returns the text of a bounded until or release. `texts` has those of the operands.

    The operator EBU is `E [a BU low..high b]`. EBR is the matching release: on some path, `b` holds
    at each time within the bounds unless `a` held before.
    """
    left, right = node.operands
    span = "{}..{}".format(*node.bounds)
    if node.operator == "EBU":
        if texts[left] == "TRUE":
            return f"EBF {span} {texts[right]}"
        return f"E [{texts[left]} BU {span} {texts[right]}]"
    if texts[left] == "FALSE":
        return f"EBG {span} {texts[right]}"
    # SMV has no release, so this is the negation of its dual.
    return f"!A [{texts[left ^ 1]} BU {span} {texts[right ^ 1]}]"
