"""Parity games and their solutions in PGSolver's formats."""

from __future__ import annotations

import re

from symgraph.evidence.strategy import ParitySolution
from symgraph.model.explicit import ParityGame
from symgraph.source import Source

_GAP = r"(?:\s|#[^\n]*)*+"
_NUMBER = r"[0-9]{1,18}+(?![0-9])"
_SKIP = re.compile(_GAP)
_HEADING = re.compile(rf"(parity|start)\s+({_NUMBER})\s*;{_GAP}", re.IGNORECASE)
# Each part is optional, so that the first one missing tells what is wrong.
_VERTEX = re.compile(
    rf"({_NUMBER})?\s*({_NUMBER})?\s*({_NUMBER})?\s*({_NUMBER}(?:\s*,\s*{_NUMBER})*+)?"
    rf'\s*(?:"([^"]*)")?\s*(;)?{_GAP}'
)
_START = re.compile(
    rf'{_GAP}((parity|start)\s+[0-9]+\s*;|([0-9]+[ \t]+){{2}}[01][ \t][0-9, \t]+[;"])'
)
_SOLVED = re.compile(rf"({_NUMBER})\s+([01])(?:\s+({_NUMBER}))?\s*")
_PARTS = {1: "a vertex's number", 2: "a priority", 3: "the owner, 0 or 1"}


def looks_like_pgsolver(source: Source) -> bool:
    return bool(_START.match(source.text))


def read_pgsolver(source: Source) -> ParityGame:
    text = source.text
    offset = _SKIP.match(text).end()  # type: ignore[union-attr]
    headings: dict[str, re.Match[str]] = {}
    rows: dict[int, re.Match[str]] = {}
    warnings: list[str] = []
    while offset < len(text):
        if row := _HEADING.match(text, offset):
            if headings.setdefault(row[1].lower(), row) is not row:
                raise source.error(offset, f"'{row[1]}' is given twice")
        else:
            row = _checked_row(source, offset)
            if int(row[1]) in rows and not warnings:
                lines = (source.location(r.start()).line for r in (rows[int(row[1])], row))
                warnings.append(
                    f"vertex {row[1]} is defined on lines {' and '.join(map(str, lines))}; "
                    "the last definition of a vertex counts"
                )
            rows[int(row[1])] = row
        offset = row.end()
    if not rows:
        raise source.error(offset, "the game has no vertex")
    vertices = sorted(rows)
    position = {vertex: index for index, vertex in enumerate(vertices)}
    ordered = [rows[vertex] for vertex in vertices]
    if start := headings.get("start"):
        if int(start[2]) not in position:
            raise source.error(start.start(2), f"the start, vertex {start[2]}, is not defined")
    elif vertices[0]:
        warnings.append(f"there is no vertex 0 and no 'start', so the start is {vertices[0]}")
    if (size := headings.get("parity")) and int(size[2]) > vertices[-1] + 1:
        warnings.append(f"the header says {size[2]}, but the last vertex is {vertices[-1]}")
    attributes = {
        "priority": [int(row[2]) for row in ordered],
        "owner": [int(row[3]) for row in ordered],
    }
    labels = {"label": [row[5] for row in ordered]} if any(row[5] for row in ordered) else {}
    return ParityGame(
        name=source.name,
        vertices=vertices,
        successors=[_successors(source, row, position) for row in ordered],
        initial=[position[int(start[2])] if start else 0],
        attributes={**attributes, **labels},
        warnings=tuple(warnings),
    )


def _checked_row(source: Source, offset: int) -> re.Match[str]:
    row = _VERTEX.match(source.text, offset)
    assert row
    for group, what in _PARTS.items():
        if not row[group]:
            raise source.error(row.end() if not row[6] else row.start(6), f"expected {what}")
    if int(row[3]) > 1:
        raise source.error(row.start(3), f"the owner must be 0 or 1, not {row[3]}")
    if not row[4] and (row[6] or row[5] is not None):
        raise source.error(offset, f"vertex {row[1]} has no move: it needs a successor")
    if not row[6]:
        end = row.end(5) + 1 if row[5] is not None else max(row.end(3), row.end(4))
        raise source.error(end, "expected successors between commas, and then ';'")
    return row


def _successors(source: Source, row: re.Match[str], position: dict[int, int]) -> list[int]:
    try:
        return list(dict.fromkeys(position[int(number)] for number in row[4].split(",")))
    except KeyError:
        missing = next(m for m in re.finditer("[0-9]+", row[4]) if int(m[0]) not in position)
        message = f"vertex {row[1]} has an edge to vertex {missing[0]}, which is not defined"
        raise source.error(row.start(4) + missing.start(), message) from None


def solution_to_pgsolver(solution: ParitySolution) -> str:
    lines = [f"paritysol {max(solution.winners)};"]
    for vertex, winner in sorted(solution.winners.items()):
        move = f" {solution.moves[vertex]}" if vertex in solution.moves else ""
        lines.append(f"{vertex} {winner}{move};")
    return "\n".join(lines) + "\n"


def solution_from_pgsolver(source: Source) -> ParitySolution:
    winners, moves = {}, {}
    for statement in re.finditer(r"[^;\s][^;]*", source.text):
        if not re.fullmatch(rf"paritysol\s+{_NUMBER}\s*", statement[0]):
            if not (row := _SOLVED.fullmatch(statement[0])):
                raise source.error(statement.start(), "expected 'VERTEX WINNER MOVE;'")
            winners[int(row[1])] = int(row[2])
            moves.update({int(row[1]): int(row[3])} if row[3] else {})
    return ParitySolution(winners, moves)
