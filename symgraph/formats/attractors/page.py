"""Attractors as one HTML page: a heat map, and the shares of their basins."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from html import escape

from symgraph.errors import printable
from symgraph.formats.pages import page
from symgraph.model.component import Component
from symgraph.model.species import Species

_STYLE = """
h2 { font-size: 1.1em; margin: 1.6em 0 .4em }
p { margin: .4em 0 }
div { overflow-x: auto }
table { border-collapse: collapse; font-variant-numeric: tabular-nums }
th, td { padding: .15em .7em .15em 0; text-align: left; font-weight: normal }
thead th { font-weight: 600 }
.number { text-align: right }
.map td, .key { border: 1px solid Canvas; min-width: 1.7em; padding: .15em .2em; text-align: center;
  font-size: 12px; color: #000; background: #e8ebef }
.key { display: inline-block; margin-left: .6em }
.map thead th { text-align: center; padding: .15em .2em; font-size: 12px }
.map tbody th { position: sticky; left: 0; background: Canvas; max-width: 24em; min-width: 6em;
  overflow-wrap: anywhere }
.map .group th { font-weight: 600; padding-top: .6em }
.map .on, .key.on { background: #1f5fa8; color: #fff }
.map .between, .key.between { background: #8fb8e6 }
.map .moving, .key.moving { background: #f2b04c }
.words td { border-top: 1px solid #8884; vertical-align: top }
.bar { width: 40%; min-width: 8em }
.bar i { display: inline-block; height: .9em; background: #8fb8e6 }
.bar i:first-child { background: #1f5fa8 }
"""
_GROUPS = {"input": "Inputs", "unknown": "Unknown functions", "variable": "Variables"}
_KEY = (
    '<p><span class="key" style="margin:0">0</span> off <span class="key between">1</span> between '
    '<span class="key on">1</span> on, at its highest level '
    '<span class="key moving">~</span> oscillating</p>'
)


def _text(text: object) -> str:
    return escape(printable(str(text)))


def _cell(component: Component, species: Species) -> str:
    value = component.values[species.name]
    if value is None:
        low, high = component.ranges.get(species.name, (0, 1))
        kind, shown = "moving", f"{low}~{high}" if species.highest > 1 else "~"
    else:
        kind = "off" if value == 0 else "on" if value == species.highest else "between"
        shown = _text(int(value) if isinstance(value, bool) else value)
    return f'<td class="{kind}">{shown}</td>'


def _heat_map(listed: Sequence[Component], species: Sequence[Species]) -> str:
    """The variables in which the attractors differ come first."""

    def is_shared(own: Species) -> bool:
        return len(listed) > 1 and len({_cell(component, own) for component in listed}) == 1

    groups = {
        title: [s for s in species if s.role == role and not is_shared(s)]
        for role, title in _GROUPS.items()
    }
    groups["The same in all of these"] = list(filter(is_shared, species))
    rows = []
    for title, members in groups.items():
        rows += [f'<tr class="group"><th>{title}</th></tr>'] * bool(members)
        rows += (
            f"<tr><th>{_text(own.title)}</th>{''.join(_cell(c, own) for c in listed)}</tr>"
            for own in members
        )
    heads = "".join(f"<th>{number}</th>" for number in range(1, len(listed) + 1))
    table = f"<thead><tr><th></th>{heads}</tr></thead><tbody>{''.join(rows)}</tbody>"
    return f'<h2>Attractors by variables</h2>{_KEY}<div><table class="map">{table}</table></div>'


def _sizes(listed: Sequence[Component], covered: int | None) -> str:
    rows, widest = [], max(own.weak_basin or 1 for own in listed)
    for number, own in enumerate(listed, 1):
        numbers, bar = [str(number), f"{own.size:,}"], ""
        if covered and own.weak_basin is not None and own.strong_basin is not None:
            numbers += (f"{100 * own / covered:.3g}%" for own in (own.strong_basin, own.weak_basin))
            widths = own.strong_basin, own.weak_basin - own.strong_basin
            bar = "".join(f'<i style="width:{99 * w / widest:.1f}%"></i>' for w in widths)
        cells = "".join(f'<td class="number">{text}</td>' for text in numbers)
        members = f"<td>{_text(' '.join(map(str, own.vertices[:30])))}</td>" * bool(own.vertices)
        rows.append(f'<tr>{cells}<td class="bar">{bar}</td>{members}</tr>')
    heads = ["attractor", "states", *["strong basin", "weak basin"] * bool(covered)]
    legend = (
        "<p>Shares of all states. The strong basin (dark) can reach no other attractor; "
        "the weak basin (dark and light) can reach this one.</p>"
    )
    head = "".join(f'<th class="number">{text}</th>' for text in heads)
    return (
        f"<h2>{'Basins' if covered else 'Sizes'}</h2>{legend * bool(covered)}"
        f"<div><table><thead><tr>{head}</tr></thead>{''.join(rows)}</table></div>"
    )


def _listing(title: str, rows: Iterable[Sequence[object]]) -> str:
    head, *others = (
        ["<br>".join(map(_text, cell if isinstance(cell, list) else [cell])) for cell in row]
        for row in rows
    )
    body = "".join(f"<tr><td>{'</td><td>'.join(row)}</td></tr>" for row in others)
    heading = f"<thead><tr><th>{'</th><th>'.join(head)}</th></tr></thead>"
    return f'<h2>{title}</h2><div><table class="words">{heading}{body}</table></div>'


def attractors_to_html(
    title: str,
    summary: str,
    listed: Sequence[Component],
    species: Sequence[Species],
    covered: int | None,
    tables: Mapping[str, Sequence[Sequence[object]]],
) -> str:
    """Each of the further `tables` has its heading as the first row. A cell may be a list."""
    if listed and not species:
        species = [Species(name, name, 1, "variable") for name in listed[0].values]
    sections = [f"<p>{_text(summary)}</p>"]
    sections += [_heat_map(listed, species)] if listed and species else []
    sections += [_sizes(listed, covered)] if listed else []
    sections += (_listing(heading, rows) for heading, rows in tables.items())
    return page(printable(title), _STYLE, "\n".join(sections))
