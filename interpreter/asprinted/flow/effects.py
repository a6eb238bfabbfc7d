"""What each statement reads and writes, by full name. An array's name ends in `()`."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass

from asprinted.flow.control import Control
from asprinted.flow.declarations import UNKNOWN, Declarations
from asprinted.flow.uses import Role, Space, Use
from asprinted.syntax import tree as t

_ANYTHING = frozenset({"CLEAR", "RUN", "LOAD", "MERGE", "NEW", "DRAW", "PLAY"})


@dataclass(frozen=True, slots=True)
class Effects:
    """`overwrites` are the `writes` whose old value is surely gone.

    With `unknown`, any variable may be read or written besides.
    """

    reads: frozenset[str] = frozenset()
    writes: frozenset[str] = frozenset()
    overwrites: frozenset[str] = frozenset()
    unknown: bool = False


def variable_name(use: Use, declarations: Declarations) -> str:
    """`A!`, `A!()` or `FNA!`."""
    name = declarations.full_name(use.name)
    if use.space is Space.FUNCTION:
        return "FN" + name
    return name + "()" if use.space is Space.ARRAY else name


def in_sequence(series: Iterable[Effects]) -> Effects:
    """The effects of statements that run one after another. `reads` are of earlier values."""
    reads: set[str] = set()
    writes: set[str] = set()
    overwrites: set[str] = set()
    unknown = False
    for effects in series:
        reads |= effects.reads - overwrites
        writes |= effects.writes
        overwrites |= effects.overwrites
        unknown |= effects.unknown
    return Effects(frozenset(reads), frozenset(writes), frozenset(overwrites), unknown)


def statement_effects(
    control: Control, uses: Sequence[Sequence[Use]], declarations: Sequence[Declarations]
) -> list[Effects]:
    """A call of FN reads what its formula reads. What a GOSUB's subroutine does is left out."""
    named = [
        [(variable_name(use, declared), use) for use in found if use.space is not Space.LABEL]
        for found, declared in zip(uses, declarations, strict=False)
    ]
    formulas: dict[str, list[Use]] = defaultdict(list)
    for at, _ in control.having(t.DefFn):
        definition, *formula = named[at]
        formulas[definition[0]] += [use for _, use in formula]
        named[at] = [definition]
    every = []
    for at, site in enumerate(control.sites):
        node = site.node
        reads = {name for name, use in named[at] if use.role in (Role.READ, Role.ANY)}
        writes = {name for name, use in named[at] if use.role is not Role.READ}
        overwrites = {name for name, use in named[at] if use.role is Role.SET}
        overwrites -= {name for name in overwrites if name.endswith("()")}
        if isinstance(node, t.Next):
            loops = (named[opener][0][0] for opener in control.openers[at])
            reads = writes = {*writes, *loops}
        elif isinstance(node, t.LetMid) or (isinstance(node, t.Let) and node.verb != "LET"):
            reads, overwrites = reads | writes, set()
        reads = _with_formulas(reads, formulas, declarations[at])
        unsure = any(UNKNOWN in name for name in reads | writes)
        unknown = unsure or site.broken or _does_anything(node, named[at])
        every.append(Effects(frozenset(reads), frozenset(writes), frozenset(overwrites), unknown))
    return every


def _with_formulas(
    reads: set[str], formulas: dict[str, list[Use]], declarations: Declarations
) -> set[str]:
    found, waiting = set(reads), list(reads & formulas.keys())
    while waiting:
        names = {variable_name(use, declarations) for use in formulas.get(waiting.pop(), ())}
        waiting += names - found
        found |= names
    return found


def _does_anything(node: t.Node, named: list[tuple[str, Use]]) -> bool:
    if isinstance(node, t.Command) and node.name in _ANYTHING:
        return True
    if isinstance(node, t.Swap | t.Declare):
        return False
    return isinstance(node, t.Chain | t.Opaque) or any(use.role is Role.ANY for _, use in named)
