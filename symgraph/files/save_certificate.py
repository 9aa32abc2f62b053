"""Writes a certificate, whose comments say which properties it is for."""

from __future__ import annotations

from collections.abc import Iterable

from symgraph.analyses.solve.solution import Solution
from symgraph.driver.arguments import compile_claims, require_model
from symgraph.engines.results import Result
from symgraph.errors import UsageError
from symgraph.evidence.winning_strategy import ParitySolution
from symgraph.formats.aiger.claims import claim_comments
from symgraph.formats.aiger.witness_circuit import witness_circuit
from symgraph.formats.aiger.writer import hardware_to_aiger
from symgraph.formats.file_io.reading import FilePath, extension_of
from symgraph.formats.file_io.writing import write_file
from symgraph.model.explicit_to_symbolic import as_symbolic_model
from symgraph.model.model import BaseModel


def save_certificate(
    path: FilePath, model: BaseModel, results: Iterable[Result] | Solution
) -> None:
    """Writes the proofs of some results as one AIGER witness circuit, which `certify` can check.

    Args:
        path: The file. It is ASCII for `.aag`, and otherwise binary.
        model: The model that was checked or solved.
        results: Results of `check`, of which those without a certificate are left out. Or a
            solution, whose winning strategy is written, or else its proof that no path wins.

    Raises:
        UsageError: No result has a certificate.

    Example:
        >>> import symgraph, tempfile
        >>> model = symgraph.loads("MODULE main VAR x : boolean; INVARSPEC x | !x")
        >>> with tempfile.TemporaryDirectory() as folder:
        ...     save_certificate(f"{folder}/proof.aig", model, symgraph.check(model, certify=True))
        ...     symgraph.certify(model, f"{folder}/proof.aig").valid
        True
    """
    if isinstance(results, Solution):
        if strategy := results.strategy:
            from symgraph.files.save_strategy import save_strategy

            table = strategy.table if isinstance(strategy, ParitySolution) else None
            save_strategy(path, model, table or strategy)
            return
        results = [results.refutation] if results.refutation else []
    results = [*results] if isinstance(results, Iterable) else [results]
    if not all(isinstance(result, Result) for result in results):
        raise UsageError("a certificate is saved from the answer of check or solve")
    proofs = [(result.property, result.certificate) for result in results if result.certificate]
    if not proofs:
        raise UsageError("no result has a certificate; ask for them with certify=True")
    claimed, certificates = zip(*proofs, strict=True)
    model = as_symbolic_model(require_model(model))
    extended, properties = compile_claims(model, list(claimed))
    witness = witness_circuit(extended, [*zip(properties, certificates, strict=True)])
    witness.comments = [*claim_comments(model, claimed), *witness.comments]
    write_file(path, hardware_to_aiger(witness, binary=extension_of(path) != ".aag"))
