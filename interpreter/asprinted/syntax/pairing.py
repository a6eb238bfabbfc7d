"""Which NEXT belongs to a FOR, and which WEND to a WHILE. The rule stands here and nowhere else."""

from collections import defaultdict
from collections.abc import Iterable, Iterator

from asprinted.syntax import tree as t

Pair = tuple[int, int | None]


def counter_name(counter: t.Variable) -> str:
    """`NEXT I` may close `FOR I%`, because DEFINT can make them one variable."""
    return counter.name.rstrip("%!")


def may_step(loop: t.For, end: t.Next) -> bool:
    return end.counter is None or counter_name(end.counter) == counter_name(loop.counter)


def pair_for_loops(nodes: Iterable[tuple[int, t.Node]], *, one_next: bool) -> Iterator[Pair]:
    """Each FOR with its NEXT or None, as soon as that is settled, so a caller may stop early.

    The NEXT is found by counting FORs and NEXTs. If it names another counter, a dialect without
    `one_next` takes the first NEXT that names the right one, if there is any.
    """
    counting: list[tuple[int, t.For]] = []
    unnamed: dict[str, list[int]] = defaultdict(list)  # no NEXT has named their counter yet
    by_name: dict[int, int] = {}
    misfits: dict[int, int] = {}
    for at, node in nodes:
        if isinstance(node, t.For):
            counting.append((at, node))
            if not one_next:
                unnamed[counter_name(node.counter)].append(at)
        if not isinstance(node, t.Next):
            continue
        if node.counter:
            for opener in unnamed.pop(counter_name(node.counter), ()):
                by_name[opener] = at
                if misfits.pop(opener, None) is not None:
                    yield opener, at
        if counting:
            opener, loop = counting.pop()
            if one_next or may_step(loop, node):
                yield opener, at
            elif opener in by_name:
                yield opener, by_name[opener]
            else:
                misfits[opener] = at
    yield from misfits.items()
    for opener, _ in counting:
        yield opener, by_name.get(opener)


def pair_while_loops(nodes: Iterable[tuple[int, t.Node]]) -> Iterator[Pair]:
    """Each WHILE with its WEND or None, found by counting."""
    counting = []
    for at, node in nodes:
        if isinstance(node, t.While):
            counting.append(at)
        elif isinstance(node, t.Wend) and counting:
            yield counting.pop(), at
    for opener in counting:
        yield opener, None


def pair_branches(line: Iterable[tuple[int, t.Node]]) -> dict[int, int]:
    """The ELSE of each IF that has one, among the statements of one line."""
    pairs, counting = {}, []
    for at, node in line:
        if isinstance(node, t.If):
            counting.append(at)
        elif isinstance(node, t.Else) and counting:
            pairs[counting.pop()] = at
    return pairs
