"""Follow where a variable has been given a value."""

from collections import defaultdict

from asprinted.checks.names import Name
from asprinted.checks.program import Program, reverse, spread
from asprinted.syntax import tree as t


class Values:
    """Where each easily misread variable may hold a value that was meant to be used."""

    def __init__(self, program: Program, names: list[Name]) -> None:
        self._program = program
        self._bits = {name.key: 1 << index for index, name in enumerate(names)}
        made: dict[int, int] = defaultdict(int)
        lasting: dict[int, int] = defaultdict(int)
        lost: dict[tuple[int, int], int] = {}
        for name in names:
            bit = self._bits[name.key]
            for at, _, use in name.sites:
                if use.role not in ("set", "any"):
                    continue
                made[at] |= bit
                if isinstance(program.steps[at].node, t.For) and at in program.closers:
                    # What a finished loop leaves in its counter is seldom wanted.
                    closer = program.closers[at]
                    lost[at, closer + 1] = lost[closer, closer + 1] = bit
                else:
                    lasting[at] |= bit
        ahead = spread(reverse(program.entering), lasting)
        returned: dict[int, int] = defaultdict(int)
        for at, entries in program.calls.items():
            for entry in entries:
                returned[at] |= ahead[entry] | lasting.get(entry, 0)
        edges = [list(after) for after in program.entering]
        for at, bits in returned.items():
            # A way round of its own, so that what a subroutine sets does not flow into it.
            made[len(edges)] = bits
            edges.append([at + 1])
        for at, closer in program.closers.items():
            edges[closer].append(at + 1)
        made[len(edges)] = -1
        edges.append(program.traps)
        self._arriving = spread(edges, made, lost)

    def holds(self, key: str, at: int) -> bool:
        return bool(self._arriving[at] & self._bits[key])
