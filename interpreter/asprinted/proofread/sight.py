"""What each reading of a shape costs by its looks alone. A cost is the log of the odds against."""

import math
from collections import defaultdict
from collections.abc import Mapping

from asprinted.scan.rows import UNKNOWN, Extent, Shape
from asprinted.source.lookalikes import MISREADINGS

_SYSTEMATIC = 4.5  # the recogniser is sure of itself, and has misread a whole typeface's glyph
_DEAREST = 13.0
# Confusions of our recogniser that other OCR does not have: what it read, and what was printed.
_OWN_MISREADINGS = (
    "|l |I l| I| 1| !| |! l! I! 1! !l li Ii 1l il '\" \"' '` ', ,' -_ _- -~ -ｰ ｰ- .･ ･. \"ﾞ ﾞ\" "
    "°ﾟ 'ﾞ 'ﾟ oﾟ cC Cc sS Ss vV Vv wW Ww xX Xx zZ Zz oO Oo pP Pp uU Uu yY Yy kK Kk *^ '^ \"^ "
    "A^ -^ #* %& /ﾉ ﾉ/ 7ﾌ ﾌ7 9g g9 9q ([ )] ({ )} t+ +t :. :i ;, 0@ 8& -. -* ?7 ?2 *#"
)
_CONFUSED: dict[str, dict[str, float]] = defaultdict(dict)
for _seen, _printed in _OWN_MISREADINGS.split():
    _CONFUSED[_seen][_printed] = 2.0
for _seen, _costs in MISREADINGS.items():
    _CONFUSED[_seen].update(_costs)

# Where the top and the bottom of each character can be, in any typeface.
_Range = tuple[float, float]
_ON_LINE, _HIGH, _LOW = (-0.12, 0.12), (0.88, 1.14), (0.5, 0.86)
_BOUNDS: dict[str, tuple[_Range, _Range]] = {
    character: bounds
    for characters, bounds in {
        "ABCDEFGHIKLMNOPRSTUVWXYZ0123456789": (_HIGH, _ON_LINE),
        "JQ": (_HIGH, (-0.35, 0.12)),
        "acemnorsuvwxz": (_LOW, _ON_LINE),
        "bdfhiklt!?&%#": ((0.8, 1.25), (-0.16, 0.14)),
        "gpqy": (_LOW, (-0.5, 0.05)),
        "j$@/\\()[]{}|": ((0.8, 1.35), (-0.5, 0.2)),
        ".": ((0.05, 0.36), (-0.12, 0.1)),
        ",": ((0.05, 0.45), (-0.45, 0.02)),
        ":": ((0.5, 0.95), (-0.08, 0.3)),
        ";": ((0.5, 0.95), (-0.45, 0.02)),
        "'\"`ﾞﾟ": ((0.8, 1.35), (0.4, 0.95)),
        "^": ((0.75, 1.35), (0.25, 1.0)),
        "-ｰ･": ((0.3, 0.7), (0.2, 0.6)),
        "_": ((-0.35, 0.2), (-0.45, 0.08)),
        "=": ((0.5, 0.85), (0.1, 0.45)),
        "+<>": ((0.65, 1.1), (-0.1, 0.3)),
        "*": ((0.65, 1.2), (-0.05, 0.6)),
        "~": ((0.4, 1.35), (0.25, 1.1)),
    }.items()
    for character in characters
}


def own_costs(shape: Shape) -> dict[str, float]:
    """The readings worth a thought, the cheapest first."""
    if shape.certain:
        return {shape.likeliest: 0.0}
    beliefs = defaultdict(float, shape.votes)
    for reading, vote in shape.votes.items():
        for printed, cost in _CONFUSED.get(reading, {}).items():
            beliefs[printed] += vote * math.exp(-_SYSTEMATIC - cost)
    unread = beliefs.get(UNKNOWN, 0.0)
    for rank, other in enumerate(shape.distances):
        if rank < 2:
            beliefs[other.likeliest] += math.exp(-8) + unread / (1 + 9 * rank)
    if shape.extent and shape.extent.is_speck:
        beliefs[" "] += 0.03 / shape.count**2 + unread
    elif unread and len(beliefs) > 1:
        beliefs[" "] += unread / 20
    costs = {
        reading: -math.log(belief) + _misfit(reading, shape.extent) + 5 * (reading == UNKNOWN)
        for reading, belief in beliefs.items()
        if belief > 0
    }
    ranked = sorted(costs, key=costs.__getitem__)
    return {each: costs[each] for each in ranked if costs[each] < costs[ranked[0]] + _DEAREST}


def _misfit(reading: str, extent: Extent | None) -> float:
    if extent is None or reading not in _BOUNDS:
        return 0.0
    outside = 0.0
    for value, (low, high) in zip(extent[:2], _BOUNDS[reading], strict=True):
        outside += max(low - value, value - high, 0)
    return min(35 * outside, 9.0)


def company_cost(shape: Shape, readings: Mapping[Shape, str], commoner: set[str]) -> float:
    """Shapes that look alike should read alike, and a character should have only one shape.

    `commoner` has the readings of the page's commoner shapes.
    """
    if not shape.distances:
        return 0.0
    reading = readings[shape]
    nearest, least = next(iter(shape.distances.items()))
    cost = 0.0
    if readings[nearest] != reading:
        cost += min(max(4 * (3.2 - least), 0), 6)
    if reading in commoner and reading != " ":
        apart = min(
            (d for other, d in shape.distances.items() if readings[other] == reading), default=99
        )
        # A blot or a speck spoils one print, and leaves it nearest to its own kind.
        speck = shape.extent is not None and shape.extent.is_speck
        spoilt = shape.count <= 2 and apart < 1.1 * least and not speck
        cost += min(max(2 * (apart - 2.8), 0), 1.5 if spoilt else 6)
    return cost
