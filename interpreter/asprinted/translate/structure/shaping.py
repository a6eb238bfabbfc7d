"""Choose among the ways to nest a graph the one that needs the fewest flags.

Each move changes a copy of the graph a little. It is kept if the nested code gets cheaper.
"""

from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import partial

from asprinted.flow.graph import Dominators
from asprinted.translate.structure.blocks import Block, simplify, weight
from asprinted.translate.structure.nesting import Nesting
from asprinted.translate.structure.tidying import tidy
from asprinted.translate.structure.tree import Body, If, Loop, Simple, walk

_LONGEST_COPY = 8  # statements
_EFFORT = 6000  # blocks nested in all the trials for one function
_FLAG_COST = 3  # beside 1 for each statement
_DEPTH_COST = 0.15

_Move = Callable[[list[Block]], None]


def shape(entry: Block) -> Body:
    """The statements of a graph in which every cycle has one way in."""
    best = _Trial(entry)
    effort = _EFFORT
    improved = True
    while improved and best.has_flags:
        improved = False
        for move in _moves(best):
            effort -= len(best.nesting.blocks)
            if effort < 0:
                break
            blocks = _copies(best.nesting.blocks)
            move(blocks)
            trial = _Trial(blocks[0])
            if trial.cost < best.cost:
                best, improved = trial, True
                break
    return best.body


class _Trial:
    def __init__(self, entry: Block) -> None:
        simplify(entry)
        self.nesting = Nesting(entry)
        self.body = tidy(self.nesting.body())
        labels = self.nesting.labels
        settings = [
            s.target for s in walk(self.body) if isinstance(s, Simple) and s.target in labels
        ]
        self.flagged = [labels[name] for name in dict.fromkeys(settings)]
        self.has_flags = bool(settings)
        self.cost = _cost(self.body, 0) + _FLAG_COST * len(settings)


def _cost(body: Body, depth: int) -> float:
    total = 0.0
    for statement in body:
        total += 1 + _DEPTH_COST * depth
        if isinstance(statement, If | Loop):
            total += _cost(statement.body, depth + 1) + _cost(statement.orelse, depth + 1)
    return total


def _copies(blocks: list[Block]) -> list[Block]:
    """Edges between these blocks lead to the copies, and the others where they did."""
    copies = {block: replace(block, statements=list(block.statements)) for block in blocks}
    for copy in copies.values():
        copy.successors = [copies.get(after, after) for after in copy.successors]
    return list(copies.values())


def _moves(trial: _Trial) -> Iterator[_Move]:
    blocks, dominators = trial.nesting.blocks, trial.nesting.dominators
    loops = trial.nesting.loops
    for head in reversed(loops):
        block = blocks[head]
        stacked = not (block.test or block.header or block.starts_loop)
        if stacked and weight(block) <= _LONGEST_COPY // 2 and block.successors[0] is not block:
            yield partial(_join_loops, head, loops[head])
    for label in trial.flagged:
        region = [at for at in dominators.order if dominators.dominates(label.block, at)]
        if not label.latch and sum(weight(blocks[at]) for at in region) <= _LONGEST_COPY:
            yield partial(_copy_for_each, region, dominators)
    for at, outside in trial.nesting.exits.items():
        yield partial(_place, at, not outside)


def _join_loops(head: int, body: set[int], blocks: list[Block]) -> None:
    """A loop that soon leads into another becomes part of it: each jump back repeats the lead."""
    lead = blocks[head]
    again = replace(lead, statements=[replace(each, remarks=()) for each in lead.statements])
    for at in body:
        blocks[at].successors = [
            again if after is lead else after for after in blocks[at].successors
        ]


def _copy_for_each(region: list[int], dominators: Dominators, blocks: list[Block]) -> None:
    """Give each way into a short region a copy of its own."""
    first = blocks[region[0]]
    for at in [each for each in dominators.before[region[0]] if each not in region][1:]:
        copy = _copies([blocks[each] for each in region])[0]
        blocks[at].successors = [
            copy if after is first else after for after in blocks[at].successors
        ]


def _place(at: int, outside: bool, blocks: list[Block]) -> None:
    blocks[at].after_loop = outside
