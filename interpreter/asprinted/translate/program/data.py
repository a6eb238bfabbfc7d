"""The items of a listing's DATA statements, as one list."""

from collections.abc import Sequence

from asprinted.compiler import ir
from asprinted.compiler.ir import Kind
from asprinted.flow.analysis import Flow
from asprinted.syntax import tree as t
from asprinted.textio.charsets import Charset
from asprinted.translate.helpers.asking import split_values
from asprinted.translate.program.model import DATA, Constant, Datum, Form, Helper


class DataList:
    """Supplied values fill the first blank DATA, or else follow the last, as they do in a run.

    A port's are an expression, which gives a list when the port runs.
    """

    def __init__(
        self, flow: Flow, charset: Charset, supplied: Sequence[str] | ir.Expr | None
    ) -> None:
        texts = {
            at: charset.decode(charset.encode(node.text))
            for at, node in flow.having(t.Data)
            if not flow.sites[at].statement.joined
        }
        self._supplied = supplied
        self._gap = next((at for at, text in texts.items() if not text.strip()), flow.end)
        self.blank: int | None = None  # the line of a DATA that is waiting for values
        if supplied is None and self._gap < flow.end:
            self.blank = flow.sites[self._gap].line.number
        self.items: list[Datum] = []
        self._starts: dict[int, int] = {}  # the first item of each statement
        for at, text in [*texts.items(), (flow.end, "")]:
            self._starts[at] = len(self.items)
            if at == self._gap and isinstance(supplied, Sequence):
                self.items += [Datum(0, value) for value in supplied]
            elif at < flow.end and (text.strip() or supplied is None):
                line = flow.sites[at].line.number
                self.items += [Datum(line, value) for value in split_values(text)]

    def _slice(self, first: int, stop: int) -> ir.Expr:
        ends = f"[{first or ''}:{'' if stop == len(self.items) else stop}]"
        return Constant(Kind.OTHER, "DATA" + ends.replace("[:]", ""))

    def restore(self, target: int) -> ir.Assign:
        first = next(first for at, first in self._starts.items() if at >= target)
        gap, stop = self._starts[self._gap], len(self.items)
        values = self._slice(first, stop)
        if isinstance(self._supplied, ir.Expr) and target <= self._gap:
            lists = [self._slice(first, gap)] * (first < gap) + [self._supplied]
            lists += [self._slice(gap, stop)] * (gap < stop)
            splats = tuple(Helper(Kind.OTHER, Form.SPLAT, (each,)) for each in lists)
            values = Helper(Kind.OTHER, Form.LIST, splats) if lists[1:] else self._supplied
        return ir.Assign(DATA, Helper(Kind.OTHER, "iter", (values,)))
