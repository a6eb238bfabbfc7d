"""The analysis as text, for `asprinted list --show flow`."""

from collections.abc import Iterable, Iterator
from itertools import groupby

from asprinted.flow.analysis import Block, Flow
from asprinted.flow.effects import Effects
from asprinted.syntax.outline import Outline


def flow_text(outline: Outline) -> str:
    """`20.2` is the second statement of line 20, and `?` is what only a run can tell."""
    flow = Flow.of(outline)
    sections = {
        "blocks": [row for block in flow.blocks for row in _block(flow, block)],
        "subroutines": list(_subroutines(flow)),
        "loops": [f"{loop.kind} {_spans(flow, loop.body)}" for loop in flow.loops],
        "arrays": list(_arrays(flow)),
        "traps": [_place(flow, at) for at in dict.fromkeys(flow.traps)],
    }
    return "".join(
        f"{title}\n" + "".join(f"  {row}\n" for row in rows)
        for title, rows in sections.items()
        if rows
    )


def _place(flow: Flow, at: int) -> str:
    if at == flow.end:
        return "end"
    site = flow.sites[at]
    offset = at - flow.line_starts[site.line_index]
    return f"{site.line.number}.{offset + 1}" if offset else str(site.line.number)


def _places(flow: Flow, statements: Iterable[int]) -> str:
    return ", ".join(_place(flow, at) for at in statements)


def _spans(flow: Flow, statements: Iterable[int]) -> str:
    spans = []
    for _, group in groupby(enumerate(sorted(statements)), key=lambda pair: pair[1] - pair[0]):
        run = [at for _, at in group]
        spans.append("-".join(_place(flow, at) for at in dict.fromkeys([run[0], run[-1]])))
    return ", ".join(spans)


def _block(flow: Flow, block: Block) -> Iterator[str]:
    last = block.statements[-1]
    heading = _spans(flow, block.statements)
    if flow.calls.get(last):
        heading += f" calls {_places(flow, flow.calls[last])}"
    if block.successors:
        heading += f" -> {_places(flow, block.successors)}"
    if block.statements[0] not in flow.reached:
        heading += " (not reached)"
    yield heading
    yield from _effects(flow.block_effects(block))
    if live := flow.live_after(last):
        yield "  leaves " + " ".join(sorted(live))


def _effects(effects: Effects) -> Iterator[str]:
    for verb, names in (("reads", effects.reads), ("writes", effects.writes)):
        shown = sorted(names) + ["?"] * effects.unknown
        if shown:
            yield f"  {verb} {' '.join(shown)}"


def _subroutines(flow: Flow) -> Iterator[str]:
    for entry, subroutine in flow.subroutines.items():
        notes = [f"called from {_places(flow, subroutine.callers)}"]
        if subroutine.returns:
            notes.append(f"returns at {_places(flow, subroutine.returns)}")
        else:
            notes.append("never returns")
        if subroutine.recursive:
            notes.append("recursive")
        yield f"{_place(flow, entry)}: {'; '.join([_spans(flow, subroutine.body), *notes])}"
        yield from _effects(flow.region_effects(subroutine.body))


def _arrays(flow: Flow) -> Iterator[str]:
    for name, array in flow.arrays.items():
        bounds = ", ".join("?" if bound is None else str(bound) for bound in array.bounds)
        where = f"DIM in {_places(flow, array.dims)}" if array.dims else "no DIM"
        yield f"{name.removesuffix('()')}({bounds or '?'}) {where}"
