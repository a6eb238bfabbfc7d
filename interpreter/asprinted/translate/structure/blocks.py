"""A function as a graph of blocks of Python statements."""

from collections import Counter
from dataclasses import dataclass, field

from asprinted.flow.graph import reach_in_order
from asprinted.translate.structure.code import Test, join
from asprinted.translate.structure.tree import Placed, Statement

_LONGEST_TEST = 160  # characters


@dataclass(eq=False)
class Block:
    """Statements, and then the way on. With no successor, the last statement is a `Leave`.

    With a `test`, the successors are for true and for false. With a `header`, the block is the
    head of a `for` and has no statements: its successors are the body and what follows the loop.
    The one block that leads into it from outside `starts_loop`.
    """

    line: int
    statements: list[Statement] = field(default_factory=list)
    test: Test | None = None
    header: str = ""
    starts_loop: bool = False
    after_loop: bool | None = None  # where to write a block that leaves a loop, if that is chosen
    place: Placed = field(default_factory=Placed)  # of the test or the header
    successors: list["Block"] = field(default_factory=list)


def reachable(entry: Block) -> list[Block]:
    return reach_in_order([entry], lambda block: block.successors)


def numbered(entry: Block) -> tuple[list[Block], list[list[int]]]:
    """The blocks, with the entry as 0, and their edges.

    The edge to the later line comes first, so that reverse postorder follows the listing.
    """
    blocks = reachable(entry)
    numbers = {block: number for number, block in enumerate(blocks)}
    edges = [
        [numbers[after] for after in sorted(block.successors, key=lambda each: each.line)[::-1]]
        for block in blocks
    ]
    return blocks, edges


def weight(block: Block) -> int:
    """About how many rows of Python it is."""
    return len(block.statements) + bool(block.test or block.header)


def simplify(entry: Block) -> None:
    """Join blocks that always run together, and tests that share a successor."""
    changed = True
    while changed:
        changed = False
        blocks = reachable(entry)
        for block in blocks:
            block.successors = [_past_empty(after) for after in block.successors]
        blocks = reachable(entry)
        arrivals = Counter(after for block in blocks for after in block.successors)
        arrivals[entry] += 1
        gone: set[Block] = set()
        for block in blocks:
            while block not in gone:
                taken = _absorb(block, arrivals) or _join_tests(block, arrivals)
                if not taken:
                    break
                gone.add(taken)
                changed = True


def _past_empty(block: Block) -> Block:
    seen = set()
    while not (weight(block) or block.starts_loop or block in seen):
        seen.add(block)
        block = block.successors[0]
    return block


def _absorb(block: Block, arrivals: Counter[Block]) -> Block | None:
    if len(block.successors) != 1 or block.starts_loop:
        return None
    after = block.successors[0]
    if arrivals[after] > 1 or after is block:
        return None
    block.statements += after.statements
    block.test, block.place, block.successors = after.test, after.place, after.successors
    block.starts_loop = after.starts_loop
    return after


def _join_tests(block: Block, arrivals: Counter[Block]) -> Block | None:
    """`IF A THEN 90` and then `IF B THEN 90` are one test, `A or B`."""
    if not block.test:
        return None
    for side, second in enumerate(block.successors):
        shared = block.successors[1 - side]
        alone = arrivals[second] == 1 and not second.statements and not second.place.remarks
        if not (second.test and alone and shared in second.successors and second is not block):
            continue
        # Both tests are turned so that true leads to the shared block.
        first_test = block.test if side == 1 else block.test.negated()
        direct = second.successors[0] is shared
        joined = join("or", first_test, second.test if direct else second.test.negated())
        if len(joined.code().text) <= _LONGEST_TEST:
            block.test, block.successors = joined, [shared, second.successors[int(direct)]]
            arrivals[shared] -= 1
            return second
    return None
