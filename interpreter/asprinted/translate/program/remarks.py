"""The text of a listing that is not code: its comments, and each statement as it was written."""

import re
from collections import defaultdict
from collections.abc import Iterator
from itertools import groupby

from asprinted.flow.analysis import Flow
from asprinted.syntax import tree as t
from asprinted.syntax.lexer import lexer_for
from asprinted.translate.notes import Note, Topic
from asprinted.translate.program import model as m
from asprinted.translate.program.graph import every_node
from asprinted.translate.structure.tree import Aside

END = t.Command("END", ())
SILENT = (t.Remark, t.Data, t.Label, t.Else, t.DefFn, t.DefType)  # they leave no Python

_COMMENT = re.compile(r"(?:REM|'|/)(.*)", re.IGNORECASE)
_ORNAMENT = re.compile(r"^(?:[-=*#_~+.'/<>:]{2,}|[*=#'\s])+|[-=*#_~+<>\s]{2,}$|\s\*$")


def printable(text: str) -> str:
    """Text that is safe on one row of a Python comment."""
    return " ".join("".join(c if c.isprintable() else " " for c in text).split())


def _plain(comment: str) -> str:
    text = _ORNAMENT.sub("", printable(comment))
    if not any(character.isalnum() for character in text):
        return ""
    if text.isupper() and text.isascii():
        return ". ".join(sentence.capitalize() for sentence in text.split(". "))
    return text


class Remarks:
    """By the index of a statement in the flow."""

    def __init__(self, flow: Flow) -> None:
        self.written: dict[int, str] = {}
        self.above: dict[int, list[str]] = defaultdict(list)  # on lines of their own
        self.beside: dict[int, list[str]] = defaultdict(list)  # by the first statement of the line
        for start in flow.line_starts[:-1]:
            text = flow.sites[start].line.text
            pieces = lexer_for(flow.dialect.family).split(text)
            comments = self.beside[start] if pieces else self.above[start]
            done = 0
            for at, piece in enumerate(pieces, start):
                column = flow.sites[at].statement.column
                comments += map(Aside, _comments(text[done:column]))
                self.written[at] = printable(text[column : piece.end])
                done = piece.end
            comments += map(Aside if pieces else str, _comments(text[done:]))


def _comments(gap: str) -> Iterator[str]:
    return filter(None, (_plain(found[1]) for found in _COMMENT.finditer(gap)))


def place_remarks(program: m.Program, remarks: Remarks, heads: list[m.Node]) -> None:
    """A comment goes to the first statement of its line, or of a later one, that stays.

    `heads` has the first node of each statement. Lines that nothing leads to are noted.
    """
    flow = program.flow
    reached = {node.at for node in every_node(program.start)}
    code = [
        at for at, node in enumerate(flow.nodes) if not isinstance(node, SILENT) and node != END
    ]
    dead = set(code) - reached
    waiting: list[str] = []
    first = next((at for at, node in enumerate(flow.nodes) if node != t.Remark()), None)
    for at, node in enumerate(heads[:-1]):
        waiting += remarks.above.get(at, [])
        asides = remarks.beside.get(at, [])
        if at == first and len(waiting) > 1:  # a title
            program.opening_remarks, waiting = tuple(waiting), []
        if at in dead:
            waiting = []
        elif isinstance(node.action, m.Repeat):
            heads[node.action.opener].remarks += tuple(asides)
        elif at in reached and not isinstance(node.action, m.Pass):
            node.remarks, waiting = (*waiting, *node.remarks, *asides), []
        elif isinstance(flow.nodes[at], t.Jump) and asides:
            node.action = m.LeftOut(" ".join(asides))
        else:
            waiting += map(str, asides)
    program.closing_remarks = tuple(waiting)
    starts = set(flow.line_starts)
    for is_dead, run in groupby(filter(starts.__contains__, code), dead.__contains__):
        lines = [heads[at].line for at in run]
        if is_dead:
            program.notes.append(Note(Topic.DEAD, lines[0], "the code", last=lines[-1]))
