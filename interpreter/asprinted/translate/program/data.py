"""The items of a listing's DATA statements, as one list."""

from collections.abc import Sequence

from asprinted.compiler import ir
from asprinted.compiler.ir import Kind
from asprinted.flow.analysis import Flow
from asprinted.source.charset import Charset
from asprinted.syntax import tree as t
from asprinted.translate.helpers import split_values
from asprinted.translate.program.model import DATA, Constant, Datum, Helper


class DataList:
    """Supplied values fill the first blank DATA, or else follow the last, as they do in a run."""

    def __init__(self, flow: Flow, charset: Charset, supplied: Sequence[str] | None) -> None:
        self.items: list[Datum] = []
        self.blank: int | None = None  # the line of a DATA that is waiting for values
        self._starts: list[tuple[int, int]] = []  # each statement, and its first item
        waiting = supplied
        for at, node in flow.having(t.Data):
            if flow.sites[at].statement.joined:
                continue
            line = flow.sites[at].line.number
            self._starts.append((at, len(self.items)))
            texts: Sequence[str] = split_values(charset.decode(charset.encode(node.text)))
            if not node.text.strip():
                if supplied is None:
                    self.blank = line
                else:
                    texts, waiting = waiting or (), None
            self.items += [Datum(line, text) for text in texts]
        self._starts.append((flow.end, len(self.items)))
        self.items += [Datum(0, text) for text in waiting or ()]

    def restore(self, target: int) -> ir.Assign:
        first = next(first for at, first in self._starts if at >= target)
        items = Constant(Kind.OTHER, f"DATA[{first}:]" if first else "DATA")
        return ir.Assign(DATA, Helper(Kind.OTHER, "iter", (items,)))
