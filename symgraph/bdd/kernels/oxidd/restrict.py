"""Coudert and Madre's (1990) restrict, which OxiDD lacks."""

from __future__ import annotations

from oxidd.bcdd import BCDDFunction


def restricted(u: BCDDFunction, care: BCDDFunction, steps: int) -> BCDDFunction:
    """Gives `u` back if it takes more than so many `steps`, which are Python's and so are dear."""
    manager = u.manager
    true, false, var = manager.true(), manager.false(), manager.var
    done: dict[tuple[BCDDFunction, BCDDFunction], BCDDFunction] = {}
    results: list[BCDDFunction] = []
    # A pair waits with its level for the results of both its branches.
    stack: list[tuple[BCDDFunction, BCDDFunction, int | None]] = [(u, care, None)]
    while stack:
        f, c, waiting = stack.pop()
        if waiting is not None:
            low = results.pop()
            results[-1] = done[f, c] = var(waiting).ite(results[-1], low)
            continue
        while (level := f.node_level()) is not None and (top := c.node_level()) is not None:
            if (known := done.get((f, c))) is not None:
                f = known
                break
            if f == c or f == ~c:
                f = true if f == c else false
                break
            if (steps := steps - 1) < 0:
                return u
            c1, c0 = (top <= level and c.cofactors()) or (c, c)
            if top < level:
                c = c1 | c0
                continue
            f1, f0 = f.cofactors() or (f, f)
            if c0 == false:
                f, c = f1, c1
            elif c1 == false:
                f, c = f0, c0
            else:
                stack += (f, c, level), (f0, c0, None)
                f, c = f1, c1
        results.append(f)
    return results[0]
