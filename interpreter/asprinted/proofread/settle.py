"""Choose the reading of each shape so that looks and sense together cost least.

A shape stands in many lines, and all of them have a say: one slashed zero in a line number
settles every other. What it would cost to choose otherwise is the measure of doubt.
"""

import math
from collections import defaultdict
from itertools import takewhile
from typing import NamedTuple

from asprinted.proofread.assembly import Draft
from asprinted.proofread.row_text import last_part
from asprinted.proofread.sense import FAULT, Facts, Sense, facts_of
from asprinted.proofread.sight import NEAR, company_cost, misfits, own_costs, uniformity
from asprinted.scan.rows import PLAIN_WIDTH, Shape

_ROUNDS = 5
_HOPELESS = 16.0  # more than names and jumps are likely to give back
_OPEN = 8.0  # a choice that is this close is tried again after any change
_SAME = 2.7  # shapes that are this near cannot be told apart
_DIALECTS = ("n88-86", "gw", "kbasic")
# Some typewriters have one key for two characters, and some faces draw two alike.
_TWINS = {"0": "O", "O": "0", "1": "lI", "l": "1I|", "I": "l1|", "|": "lI", "-": "ｰ"}
_PARTNERS = dict(zip("([{)]}", ")]}([{", strict=True))

_Move = dict[Shape, str]


class Settled(NamedTuple):
    """`margins` has, for each shape, what each other reading would add to the cost."""

    readings: dict[Shape, str]
    margins: dict[Shape, dict[str, float]]
    sight: dict[Shape, float]
    misfits: set[Shape]
    facts: list[Facts]


def settle(drafts: list[Draft]) -> Settled:
    """A glyph that is read otherwise than its fellows gets a shape of its own in `drafts`."""
    search = _Search(drafts)
    search.descend()
    if search.choose_dialect():
        search.descend()
    if search.part_twins():
        search.descend()
    return search.result()


class _Search:
    def __init__(self, drafts: list[Draft]) -> None:
        self._drafts = drafts
        self._lines: dict[Shape, list[int]] = defaultdict(list)
        for at, draft in enumerate(drafts):
            for shape in dict.fromkeys(glyph.shape for glyph in draft.glyphs):
                self._lines[shape].append(at)
        self._costs: dict[Shape, dict[str, float]] = {}
        self._kin: dict[Shape, list[Shape]] = {}
        self._parted: set[Shape] = set()
        self._uniformity: dict[Shape, float] = {}
        self._readings: dict[Shape, str] = {}
        self._trials: dict[Shape, list[tuple[float, _Move]]] = {}
        self._admit()
        self._find_kin()
        self._sense = Sense([], _DIALECTS[0])
        self.choose_dialect()

    def _admit(self) -> None:
        """Shapes from outside the listing come in too, if its own are compared with them."""
        waiting = list(self._lines)
        while waiting:
            shape = waiting.pop()
            if shape not in self._costs:
                self._costs[shape] = own_costs(shape)
                self._readings[shape] = next(iter(self._costs[shape]))
                waiting += shape.distances

    def _find_kin(self) -> None:
        """List together, commonest first, the shapes that were compared with each other."""
        pages: dict[Shape, list[Shape]] = {}
        for shape in sorted(self._costs, key=lambda shape: shape.rank):
            kin = pages[next(iter(shape.distances))] if shape.distances else []
            if shape in self._lines:
                kin.append(shape)
            pages[shape] = kin
        self._kin = pages

    def _text(self, at: int) -> str:
        return "".join(self._readings[glyph.shape] for glyph in self._drafts[at].glyphs)

    def choose_dialect(self) -> bool:
        """Take the dialect in which the listing reads best. Say whether that is a change."""
        texts = [self._text(at) for at in range(len(self._drafts))]
        sample = texts[:: len(texts) // 200 + 1]
        costs = {each: sum(facts_of(text, each).cost for text in sample) for each in _DIALECTS}
        costs["kbasic"] += 1.5 * FAULT  # Its lost line numbers and `|` strings excuse too much.
        best = min(costs, key=costs.__getitem__)
        changed = best != self._sense.dialect
        if changed or not self._sense.facts:
            self._sense = Sense(texts, best)
        return changed

    def descend(self) -> None:
        shapes = sorted((s for s in self._lines if len(self._costs[s]) > 1), key=lambda s: -s.count)
        # In a line with several twins, the one that gains most must choose first.
        waiting = sorted(
            shapes, key=lambda shape: self._least_cost(shape) if shape in self._parted else 0
        )
        for _ in range(_ROUNDS):
            changed = {at for shape in waiting if self._improve(shape) for at in self._lines[shape]}
            if not changed:
                return
            waiting = [
                shape
                for shape in shapes
                if not changed.isdisjoint(self._lines[shape])
                or min(cost for cost, _ in self._trials[shape]) < _OPEN
            ]

    def _least_cost(self, shape: Shape) -> float:
        others = self._costs[shape].keys() - {self._readings[shape]}
        return min(self._try(move) for other in others for move in self._moves(shape, other))

    def _improve(self, shape: Shape) -> bool:
        """Make the shape's best move, if any gains."""
        others = [reading for reading in self._costs[shape] if reading != self._readings[shape]]
        moves = [move for reading in others for move in self._moves(shape, reading)]
        self._trials[shape] = [(self._try(move), move) for move in moves]
        cost, move = min(self._trials[shape], key=lambda trial: trial[0])
        if cost > -1e-6:
            return False
        self._trials[shape] = [(-cost, {shape: self._readings[shape]})]  # until it is tried again
        self._readings.update(move)
        for at in self._lines_of(move):
            self._sense.change(at, facts_of(self._text(at), self._sense.dialect))
        return True

    def _moves(self, shape: Shape, reading: str) -> list[_Move]:
        """Change one shape; or its near copies too; or exchange it with the reading's owner."""
        old = self._readings[shape]
        group = dict.fromkeys(self._with_copies(shape), reading)
        moves = [{shape: reading}, group] if len(group) > 1 else [group]
        owner = next((s for s in self._kin[shape] if self._readings[s] == reading), None)
        if owner and old in self._costs[owner] and owner.rank > shape.rank:
            moves.append(group | dict.fromkeys(self._with_copies(owner), old))
        return moves + self._pair_moves(shape, reading) + self._twin_moves(shape, reading)

    def _pair_moves(self, shape: Shape, reading: str) -> list[_Move]:
        """Change a bracket together with its other end, since neither parses alone."""
        old = self._readings[shape]
        if old not in _PARTNERS or reading not in _PARTNERS or reading == _PARTNERS[old]:
            return []
        if not self._is_mostly_code(shape):  # Sense knows nothing of the brackets in a string.
            return []
        ends = {old: reading, _PARTNERS[old]: _PARTNERS[reading]}
        near = [shape, *(g.shape for at in self._lines[shape] for g in self._drafts[at].glyphs)]
        return [{s: ends[self._readings[s]] for s in near if self._readings[s] in ends}]

    def _is_mostly_code(self, shape: Shape) -> bool:
        places = []
        for at in self._lines[shape]:
            text = ""
            for glyph in self._drafts[at].glyphs:
                if glyph.shape is shape:
                    places.append(last_part(text))
                text += self._readings[glyph.shape]
        return 2 * places.count("code") > len(places)

    def _twin_moves(self, shape: Shape, reading: str) -> list[_Move]:
        """For a glyph that chooses for itself: change its run, or exchange it with another."""
        if shape not in self._parted:
            return []
        old = self._readings[shape]
        line = [glyph.shape for glyph in self._drafts[self._lines[shape][0]].glyphs]
        run = takewhile(
            lambda s: s in self._parted and self._readings[s] == old, line[line.index(shape) :]
        )
        others = [s for s in line if s in self._parted and self._readings[s] == reading]
        moves = [dict.fromkeys(run, reading), *({shape: reading, other: old} for other in others)]
        if reading == "|":  # A string needs both of its ends.
            moves += [{shape: reading, other: reading} for other in line if other in self._parted]
        return moves

    def _with_copies(self, shape: Shape) -> list[Shape]:
        reading = self._readings[shape]
        near = (s for s in self._kin[shape] if s.distances.get(shape, NEAR) < NEAR)
        return [shape, *(s for s in near if self._readings[s] == reading)]

    def _lines_of(self, move: _Move) -> list[int]:
        return sorted({at for shape in move for at in self._lines.get(shape, ())})

    def _looks(self, move: _Move, involved: set[str]) -> float:
        """The cost by sight of all that a move can change. It has the `involved` readings."""
        cost = sum(self._costs[shape].get(self._readings[shape], 12.0) for shape in move)
        kin = self._kin[next(iter(move))]
        if kin[0] not in self._uniformity:
            self._uniformity[kin[0]] = uniformity(kin)
        shapes = [shape for shape in kin if self._readings[shape] in involved]
        return cost + company_cost(shapes, self._readings, self._uniformity[kin[0]])

    def _try(self, move: _Move) -> float:
        """What a move would add to the cost. It is only a guess where the move is hopeless."""
        sense, old = self._sense, {shape: self._readings[shape] for shape in move}
        involved = {*old.values(), *move.values()}
        looks = -self._looks(move, involved)
        self._readings.update(move)
        looks += self._looks(move, involved)
        # The lines that might gain are asked first.
        lines = sorted(self._lines_of(move), key=lambda at: -sense.facts[at].cost)
        guess, hope = looks, sum(sense.facts[at].cost for at in lines)
        new: dict[int, Facts] = {}
        for at in lines:
            if guess - (hope if len(new) < 4 else hope / 4) > _HOPELESS:
                break
            new[at] = facts_of(self._text(at), sense.dialect)
            hope -= sense.facts[at].cost
            guess += new[at].cost - sense.facts[at].cost
        self._readings.update(old)
        if len(new) < len(lines):
            return guess
        before = {at: sense.facts[at] for at in lines}
        cost = looks + sum(sense.change(at, facts) for at, facts in new.items())
        for at, facts in before.items():
            sense.change(at, facts)
        return cost

    def part_twins(self) -> bool:
        """Let each glyph choose for itself, in a shape that sense shows to be two characters."""
        parted = len(self._parted)
        for shape in list(self._lines):
            if shape not in self._lines or not (twins := self._twins(shape)):
                continue
            kin, family = self._kin[shape], twins | {self._readings[shape]}
            alike = [s for s in kin if s is shape or s.distances.get(shape, math.inf) < _SAME]
            alike = [s for s in alike if self._readings[s] in family]
            twins -= {self._readings[s] for s in kin if s.count > 2 and s not in alike}
            if sum(each.count for each in alike) < 2:
                continue
            if wanted := {twin for twin in twins for each in alike if self._is_wanted(each, twin)}:
                for each in alike:
                    self._dissolve(each, wanted | {self._readings[s] for s in alike})
        return len(self._parted) > parted

    def _twins(self, shape: Shape) -> set[str]:
        """The other characters that may be among a shape's glyphs. Poor print merges many."""
        reading = self._readings[shape]
        glyphs = (glyph for at in self._lines[shape] for glyph in self._drafts[at].glyphs)
        seen = {glyph.seen for glyph in glyphs if glyph.shape is shape}
        serifed = shape.extent and shape.extent.width > 1.5 * PLAIN_WIDTH
        return (seen | set(_TWINS.get(reading, ""))) - {reading, "", "|" if serifed else ""}

    def _is_wanted(self, shape: Shape, twin: str) -> bool:
        """Whether some line reads much better with the twin in one of the shape's places."""
        for at in self._lines.get(shape, ()):
            facts = self._sense.facts[at]
            # Without a fault, an odd string is no reason to believe that two signs were merged.
            if facts.cost < 3.5 or not (facts.fault or twin.isalnum() or twin in _TWINS):
                continue
            glyphs = self._drafts[at].glyphs
            places = [index for index, glyph in enumerate(glyphs) if glyph.shape is shape]
            seen = [index for index in places if glyphs[index].seen == twin]
            for changed in [*([place] for place in places), places, seen]:
                texts = [
                    twin if n in changed else self._readings[g.shape] for n, g in enumerate(glyphs)
                ]
                if facts_of("".join(texts), self._sense.dialect).cost <= facts.cost - 3.5:
                    return True
        return False

    def _dissolve(self, shape: Shape, twins: set[str]) -> None:
        reading = self._readings[shape]
        for at in self._lines.pop(shape, ()):
            glyphs = self._drafts[at].glyphs
            for index, glyph in enumerate(glyphs):
                if glyph.shape is shape:
                    own = Shape(shape.votes)
                    self._parted.add(own)
                    glyphs[index] = glyph._replace(shape=own)
                    # The recogniser saw its neighbours, and its guess is better than none.
                    first = glyph.seen if glyph.seen in twins else reading
                    dearer = 1.5 if first in _TWINS else 2.5
                    self._costs[own] = dict.fromkeys(sorted(twins), dearer) | {first: 0.0}
                    self._readings[own], self._lines[own], self._kin[own] = first, [at], [own]
            self._sense.change(at, facts_of(self._text(at), self._sense.dialect))

    def result(self) -> Settled:
        sight = {shape: self._costs[shape].get(self._readings[shape], 0.0) for shape in self._lines}
        margins: dict[Shape, dict[str, float]] = defaultdict(dict)
        for cost, move in (trial for trials in self._trials.values() for trial in trials):
            for shape, reading in move.items():
                margins[shape][reading] = min(cost, margins[shape].get(reading, cost))
        pages = [self._kin[first] for first in self._uniformity]
        odd = {s for kin in pages for s in misfits(kin, self._readings, self._uniformity[kin[0]])}
        return Settled(self._readings, margins, sight, odd, self._sense.facts)
