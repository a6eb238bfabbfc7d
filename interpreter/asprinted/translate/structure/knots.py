"""Give every cycle one way in, which `while` and `for` need."""

from collections.abc import Iterable
from dataclasses import replace

from asprinted.flow.graph import Edges, cycles, reach, reverse
from asprinted.translate.structure.blocks import Block, numbered, weight
from asprinted.translate.structure.code import Code, compare
from asprinted.translate.structure.tree import Placed, Simple

LONGEST_COPY = 60  # statements, for one knot
_DISPATCH = "go_to"


def untie(entry: Block) -> list[list[int]]:
    """Copy the code that leads into a knot sideways. If that is too long, dispatch instead.

    Nothing may lead back to `entry`. Returns the lines that each dispatch chooses between.
    """
    dispatches: list[list[int]] = []
    budget = 2 * LONGEST_COPY + sum(map(weight, numbered(entry)[0])) // 2
    while True:
        blocks, edges = numbered(entry)
        found = _first_knot(edges, reverse(edges), range(len(blocks)))
        if not found:
            return dispatches
        knot, entries = found
        options = []
        for head in entries:
            stops = (set(range(len(blocks))) - knot) | {head}
            side = reach(edges, set(entries) - {head}, stops) - stops
            options.append(
                (sum(weight(blocks[at]) for at in side), blocks[head].line, sorted(side))
            )
        cost, _, copied = min(options)
        if cost <= min(LONGEST_COPY, budget):
            budget -= max(cost, 1)
            outside = [block for at, block in enumerate(blocks) if at not in knot]
            _copy([blocks[at] for at in copied], outside)
        else:
            ways_in = sorted((blocks[at] for at in entries), key=lambda block: block.line)
            _dispatch(ways_in, blocks)
            dispatches.append([block.line for block in ways_in])


def _first_knot(
    edges: Edges, before: Edges, among: Iterable[int]
) -> tuple[set[int], list[int]] | None:
    """An outermost cycle with several ways in, and those ways."""
    waiting = cycles(edges, among)
    while waiting:
        cycle = waiting.pop()
        entries = sorted(at for at in cycle if not cycle.issuperset(before[at]))
        if len(entries) > 1:
            return cycle, entries
        waiting += cycles(edges, cycle - set(entries))
    return None


def _copy(originals: list[Block], outside: list[Block]) -> None:
    copies = {block: replace(block, statements=list(block.statements)) for block in originals}
    for block in [*copies.values(), *outside]:
        block.successors = [copies.get(after, after) for after in block.successors]


def _dispatch(ways_in: list[Block], blocks: list[Block]) -> None:
    """Send every jump to one of `ways_in` through a chain of tests on a variable."""
    labels: list[str] = []
    for block in ways_in:
        twins = sum(other.line == block.line for other in ways_in[: len(labels)])
        labels.append(f"{block.line}.{twins}" if twins else str(block.line))
    chain = ways_in[-1]
    for block, label in reversed(list(zip(ways_in[:-1], labels, strict=False))):
        test = compare(Code(_DISPATCH), "==", Code(label))
        chain = Block(block.line, test=test, successors=[block, chain])
    remark = f"A knot of jumps, entered at lines {', '.join(labels)}: `{_DISPATCH}` picks the way"
    chain.place = Placed(remarks=(remark,))
    for block in blocks:
        for index, after in enumerate(block.successors):
            if after in ways_in:
                choice = Simple(labels[ways_in.index(after)], _DISPATCH)
                block.successors[index] = Block(after.line, [choice], successors=[chain])
