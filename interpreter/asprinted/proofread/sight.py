"""What each reading of a shape costs by its looks alone. A cost is the log of the odds against."""

import math
from collections import defaultdict
from collections.abc import Mapping
from itertools import islice

from asprinted.scan.rows import PLAIN_WIDTH, UNKNOWN, Extent, Shape
from asprinted.source.lookalikes import MISREADINGS

_SYSTEMATIC = 4.5  # the recogniser is sure of itself, and has misread a whole typeface's glyph
_DEAREST = 13.0
_MOST_READINGS = 6
_MISFIT = 3.5
_RULES = frozenset("*-=_#")
# Distances between shapes: of two prints of one glyph, usually and at most, and of two glyphs.
_COPY, NEAR, _DISTINCT = 2.8, 3.2, 5.0
# Confusions of our recogniser that other OCR does not have: what it read, and what was printed.
_OWN_MISREADINGS = """
    |l |I l| I| 1| !| |! l! I! 1! !l li Ii 1l il '! '" "' '` ', ,' ^` ^' *^ '^ "^ A^ -^
    -_ _- -~ -. -* #* *# %& X% x% Z% 8& 0@ ?7 ?2 ([ )] ({ )} /( /) t+ +t :. :i ;, 9g g9 9q
    cC Cc sS Ss vV Vv wW Ww xX Xx zZ Zz oO Oo pP Pp uU Uu yY Yy kK Kk
    -ｰ ｰ- .･ ・. ･. ｡. "ﾞ ﾞ" °ﾟ 'ﾞ 'ﾟ oﾟ /ﾉ ﾉ/ 7ﾌ ﾌ7 カ力 力カ ロ口 口ロ 一ー ー一 ニ二 二ニ 夕タ 卜ト
    工エ ヨョ ョヨ ユュ ュユ ヤャ ャヤ ツッ ッツ つっ っつ 」| 「| ｣| ｢| ｜| ！|
"""
_CONFUSED: dict[str, dict[str, float]] = defaultdict(dict)
for _pair in _OWN_MISREADINGS.split():
    _CONFUSED[_pair[0]][_pair[1]] = 2.0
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
        "ァィゥェォャュョッぁぃぅぇぉゃゅょっｧｨｩｪｫｬｭｮｯ": ((0.4, 0.82), (-0.3, 0.15)),
        "アイウオヤヨツやゆよｱｲｳｵﾔﾖﾂ": ((0.82, 1.4), (-0.3, 0.2)),
        "エユつｴﾕ": ((0.74, 1.4), (-0.3, 0.2)),
        "~": ((0.4, 1.35), (0.25, 1.1)),
    }.items()
    for character in characters
}
_OLD_STYLE = {
    **dict.fromkeys("012", (_LOW, _ON_LINE)),
    **dict.fromkeys("34579", (_LOW, (-0.5, -0.12))),
}
_WIDTHS = {
    '"': (0.27, 0.9),
    "'": (0.0, 0.36),
    "|": (0.0, 0.3),
    "!": (0.0, 0.35),
    "-": (0.22, 1.2),
    "_": (0.45, math.inf),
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
    for rank, (other, apart) in enumerate(islice(shape.distances.items(), 2)):
        beliefs[other.likeliest] += math.exp(-8) + unread / (1 + 9 * rank)
        for reading, vote in other.votes.items() if apart < _COPY else ():
            beliefs[reading] += 0.1 * vote * (reading != UNKNOWN)
    if shape.count <= 3 and _may_be_dust(shape):
        beliefs[" "] += 0.005 / shape.count + unread * (
            min(shape.distances.values(), default=NEAR) >= NEAR
        )
    elif shape.count == 1 and shape.extent and shape.extent.top - shape.extent.bottom < 0.5:
        beliefs[" "] += 0.0005 + unread / 20
    elif unread and len(beliefs) > 1:
        beliefs[" "] += unread / 20
    # Many prints say more than one, but not many times more: the recogniser repeats its faults.
    weight = 1 + 0.25 * math.log(shape.count)
    most = 4.5 if shape.count == 1 else 9.0  # A speck may have changed one print's height.
    costs = {
        reading: -weight * math.log(belief)
        + min(_misfit(reading, shape.extent), most)
        + 3 * (reading == UNKNOWN)
        for reading, belief in beliefs.items()
        if belief > 0
    }
    if shape.likeliest.isascii():
        costs = {reading: cost + 2 * (not reading.isascii()) for reading, cost in costs.items()}
    ranked = sorted(costs, key=costs.__getitem__)
    return {
        each: costs[each]
        for each in ranked[:_MOST_READINGS]
        if costs[each] < costs[ranked[0]] + _DEAREST
    }


def _may_be_dust(shape: Shape) -> bool:
    extent = shape.extent
    if extent is None or not extent.is_speck or shape.likeliest in "ﾞﾟ":
        return False
    return extent.top < 0.8 or extent.top - extent.bottom < 0.27  # An apostrophe is taller.


def _misfit(reading: str, extent: Extent | None) -> float:
    if extent is None or reading not in _BOUNDS:
        return 0.0
    outside = _outside(extent, _BOUNDS[reading])
    if reading in _OLD_STYLE:
        # Old-style figures are rare, and those that stay on the line look like letters.
        rarity = 0.2 if reading in "012" else 0.08
        outside = min(outside, _outside(extent, _OLD_STYLE[reading]) + rarity)
    low, high = _WIDTHS.get(reading, (0, math.inf))
    outside += max(low - extent.width, extent.width - high, 0)
    if reading in "Il1|i":
        outside += 0.5 * max(extent.low_gap - 0.3, 0)
    elif reading == "!":
        outside += 0.7 * max(0.15 - extent.low_gap, 0)
    if reading in "Il1|" and extent.width < PLAIN_WIDTH:
        outside += 0.5 * max(extent.high_gap - 0.35, 0)
    elif reading == "i" and extent.width < PLAIN_WIDTH:
        outside += 0.7 * max(0.15 - extent.high_gap, 0)
    return 35 * outside


def _outside(extent: Extent, bounds: tuple[_Range, _Range]) -> float:
    pairs = zip(extent[:2], bounds, strict=True)
    return sum(max(low - value, value - high, 0) for value, (low, high) in pairs)


def uniformity(shapes: list[Shape]) -> float:
    """1 if each character of a page has one shape. Less if it has bold type or a worn ribbon."""
    common = [shape for shape in shapes if shape.count >= 3]
    repeats = sum(
        _nearest_alike(shape, {each: each.likeliest for each in (shape, *shape.distances)}) > 3.5
        and any(other.likeliest == shape.likeliest for other in common[:at])
        for at, shape in enumerate(common)
    )
    alone = sum(
        shape.count <= 2
        for shape in shapes
        if any(other.likeliest == shape.likeliest for other in shape.distances)
    )
    return min(
        3 / max(repeats, 1),
        max(0.05 * sum(shape.count for shape in shapes), 15) / max(alone, 1),
        1.0,
    )


def _nearest_alike(shape: Shape, readings: Mapping[Shape, str]) -> float:
    alike = (d for other, d in shape.distances.items() if readings[other] == readings[shape])
    return next(alike, math.inf)


def company_cost(shapes: list[Shape], readings: Mapping[Shape, str], uniform: float) -> float:
    """Shapes that look alike should read alike, and a character should have only one shape.

    `shapes` are a page's shapes with certain readings, the commonest first. `uniform` is the
    page's `uniformity`.
    """
    cost, commoner = 0.0, set()
    for shape in shapes:
        reading = readings[shape]
        nearest, least = next(iter(shape.distances.items()), (shape, math.inf))
        if least < NEAR and readings[nearest] != reading:
            cost += min(4 * (NEAR - least), 6)
        if reading in commoner and reading != " ":
            cost += uniform * _second_shape_cost(shape, readings)
        commoner.add(reading)
    return cost


def _second_shape_cost(shape: Shape, readings: Mapping[Shape, str]) -> float:
    apart = _nearest_alike(shape, readings)
    most = 9.0 if shape.count > 2 else 6.0
    # A row that is only a rule has no letters to give its size, so its signs look different.
    if shape.count > 4 and apart > _DISTINCT and readings[shape] not in _RULES:
        return most + min(apart - _DISTINCT, 3) * shape.count
    if shape.count == 1 and apart < 1.1 * min(shape.distances.values(), default=0):
        # Nothing on the page is more like it, so it is most likely a blotted print.
        if shape.spoilt:
            most = 1.5
        elif shape.likeliest == readings[shape]:
            most = _MISFIT + 0.1  # still a doubt
    return min(max(min(shape.count + 2, 5) * (apart - _COPY), 0), most)


def misfits(shapes: list[Shape], readings: Mapping[Shape, str], uniform: float) -> list[Shape]:
    """The shapes that are read as a character which the page prints in quite another way."""
    found, commoner = [], set()
    for shape in shapes:
        reading = readings[shape]
        if reading in commoner and reading != " ":
            # A blot or a gap can make one digit of another.
            lone_digit = reading.isdigit() and shape.count == 1
            worn = lone_digit and uniform * (_nearest_alike(shape, readings) - _COPY) > 1.2
            if worn or uniform * _second_shape_cost(shape, readings) > _MISFIT:
                found.append(shape)
        commoner.add(reading)
    return found
