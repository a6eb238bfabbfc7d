"""The DEFtype letters and the OPTION BASE in force at each statement."""

from dataclasses import dataclass, replace
from string import ascii_uppercase

from asprinted.flow.control import Control
from asprinted.flow.graph import reach, reverse
from asprinted.syntax import tree as t

UNKNOWN = "?"


@dataclass(frozen=True, slots=True)
class Declarations:
    types: str = "!" * 26  # the mark of an unmarked name by its first letter, or UNKNOWN
    base: int | None = 0  # None where only a run can tell

    def full_name(self, name: str) -> str:
        """A name with its type mark, so that `A` and `A!` are one. The mark may be UNKNOWN."""
        if name[-1] in "%!#$":
            return name
        return name + self.types[ord(name[0]) - ord("A")]

    def join(self, other: "Declarations") -> "Declarations":
        """What holds whichever of the two ways a run came."""
        if self == other:
            return self
        marks = zip(self.types, other.types, strict=True)
        types = "".join(mine if mine == theirs else UNKNOWN for mine, theirs in marks)
        return Declarations(types, self.base if self.base == other.base else None)

    def after(self, node: t.Node) -> "Declarations":
        match node:
            case t.DefType(kind, ranges):
                marks = dict(zip(ascii_uppercase, self.types, strict=True))
                for first, last in ranges:
                    marks.update({letter: kind for letter in marks if first <= letter <= last})
                return replace(self, types="".join(marks.values()))
            case t.Command("OPTION BASE", (t.Number(digit),)):
                return replace(self, base=int(digit))
            case t.Command("CLEAR" | "RUN"):
                return Declarations()
            case t.Command("MERGE") | t.Chain(merge=True):
                return Declarations(UNKNOWN * 26, None)
        return self


def declarations_in_force(control: Control) -> list[Declarations]:
    """For each statement and the end. What nothing reaches takes those of the statement before."""
    unknown, plain = Declarations(UNKNOWN * 26, None), Declarations()
    if all(plain.after(node) == plain for node in control.nodes):
        return [plain] * (control.end + 1)
    changing = [at for at, node in enumerate(control.nodes) if unknown.after(node) != unknown]
    edges = _edges(control, changing)
    found, waiting = {0: plain}, [0]
    while waiting:
        at = waiting.pop()
        leaving = found[at].after(control.nodes[at]) if at < control.end else found[at]
        for after in edges[at]:
            joined = found.get(after, leaving).join(leaving)
            if found.get(after) != joined:
                found[after] = joined
                waiting.append(after)
    every = [found[0]]
    for at, before in enumerate(control.nodes, 1):
        every.append(found.get(at) or every[-1].after(before))
    return every


def _edges(control: Control, changing: list[int]) -> list[list[int]]:
    """A subroutine that declares something is followed to its RETURNs. Any other is skipped."""
    edges = [list(after) for after in control.entering]
    declaring = reach(reverse(control.entering), changing)
    exits: dict[int, set[int]] = {}
    for at, entries in control.calls.items():
        followed = [entry for entry in entries if entry in declaring]
        if followed and isinstance(control.nodes[at], t.Jump):
            edges[at] = followed
        for entry in followed:
            if entry not in exits:
                exits[entry] = reach(control.onward, [entry]).intersection(control.returns)
            for leaving in exits[entry]:
                edges[leaving].append(at + 1)
    # A trap may spring where it is set, and after any later declaration.
    setters = [at for at, node in enumerate(control.nodes) if isinstance(node, t.Jump | t.Event)]
    setters = [at for at in setters if set(control.targets(at)) - set(control.entering[at])]
    for at in reach(control.entering, setters).intersection([*changing, *setters]):
        edges[at] += control.traps
    return edges
