"""Walk and thin the graph of a program."""

from asprinted.translate.program.model import Enter, Gosub, Node, Pass, Return, reachable


def every_node(start: Node) -> list[Node]:
    """Those of a program that has not yet been cut into routines, in the listing's order."""

    def after(node: Node) -> list[Node]:
        match node.action:
            case Gosub(other) | Return(Node() as other):
                return [*node.successors, other]
        return node.successors

    return sorted(reachable([start], after), key=lambda node: node.at)


def numbered(nodes: list[Node]) -> list[list[int]]:
    """The edges between these nodes, by their places in the list."""
    numbers = {node: number for number, node in enumerate(nodes)}
    return [[numbers[after] for after in node.successors] for node in nodes]


def past_passes(node: Node) -> Node:
    """The first node from here on that does something, or has a comment."""
    seen = set()
    while isinstance(node.action, Pass) and node not in seen and not node.remarks:
        seen.add(node)
        node = node.successors[0]
    return node


def drop_passes(entry: Node) -> None:
    """Lead every edge past the nodes that do nothing, which hand their comments on."""
    for node in reachable([entry]):
        for index, after in enumerate(node.successors):
            seen = set()
            while isinstance(after.action, Pass) and after not in seen:
                seen.add(after)
                remarks, after.remarks = after.remarks, ()
                after = after.successors[0]
                heir = after.successors[0] if isinstance(after.action, Enter) else after
                heir.remarks = remarks + heir.remarks
            node.successors[index] = after
