"""Group the glyphs of a page that look alike.

One printer makes the same mark for the same character, so a glyph that the recogniser misreads is
outvoted by its fellows. Two characters must never share a group, as nothing could part them later.
One character in several groups does little harm: each knows how near the others are.
"""

from collections import Counter, defaultdict

import cv2
import numpy as np
from scipy.cluster.hierarchy import fcluster, linkage
from scipy.spatial.distance import squareform

from asprinted.scan.cells import Cell, shares
from asprinted.scan.layout import Indices
from asprinted.scan.prints import SIZE, Print
from asprinted.scan.rows import UNKNOWN, Extent, Picture, Shape
from asprinted.scan.strokes import classes_of

_AT_ONCE = 3000  # glyphs, as time and memory grow with the square
_ALIKE = 2.3  # the widest group, in units of the distance to a glyph's nearest fellow
_LEAST_UNITS = 0.11, 0.07  # for a short and a long text, whose glyphs may hardly differ
_NEIGHBOURS = 12
_CLEAR = 3.0  # units that must lie between two characters
_TWINS = frozenset("lIO")  # of 1 and 0
_SAMPLE = 600
_SPOILT = 2.0
# For each mark: the difference that is only noise, the distance for each unit more, and its limit.
_MARK_SCALES = (0.14, 20, np.inf), (0.35, 8, np.inf), (0.2, 15, 3), (0.02, 80, 3)
_SHIFTS = [(x, y) for x in (0, -0.6, 0.6) for y in (0, -0.6, 0.6)]


def find_shapes(cells: list[Cell], prints: list[Print]) -> list[Shape]:
    """The shape of each cell."""
    shapes: dict[int, Shape] = {}
    comparable = np.flatnonzero([cell.alone and not cell.wide for cell in cells])
    for part in np.array_split(comparable, len(comparable) // _AT_ONCE + 1):
        if len(part) > 1:
            found = _group([cells[at] for at in part], [prints[at] for at in part])
            shapes.update(zip(part.tolist(), found, strict=True))
    for at, cell in enumerate(cells):
        if at not in shapes:
            shapes[at] = Shape(_votes([cell]), extent=prints[at].extent if cell.alone else None)
    return [shapes[at] for at in range(len(cells))]


def familiarity(known: list[Print], rows: list[list[Print]]) -> list[float]:
    """For each row, the share of its glyphs that look like one of the known glyphs."""
    sample = np.array([each.pixels for each in known[:: len(known) // _SAMPLE + 1]], np.float32)
    if len(sample) < 2:
        return [1.0] * len(rows)
    reach = 1.2 * _ALIKE * _unit(_distances(sample, sample))
    found = []
    for row in rows:
        pixels = np.array([each.pixels for each in row], np.float32).reshape(-1, sample.shape[1])
        found.append(
            float((_distances(pixels, sample).min(axis=1) < reach).sum() / max(len(row), 1))
        )
    return found


def _group(cells: list[Cell], prints: list[Print]) -> list[Shape]:
    pixels = np.array([each.pixels for each in prints], np.float32)
    marks, between = _marks(prints)
    apart = _distances(pixels, pixels)
    unit = _unit(apart)
    unit = min(unit, _nearest_characters(cells, pixels) / _CLEAR)
    apart = apart / unit + _off_marks(marks)
    tree = linkage(squareform(apart, checks=False), "average")
    labels = fcluster(tree, _ALIKE, "distance")
    groups = [
        part
        for label in np.unique(labels)
        for half in _halves(np.flatnonzero(labels == label), cells, pixels)
        for part in _without_dissenters(half, cells, apart)
    ]
    groups.sort(key=len, reverse=True)
    shapes = [
        Shape(
            _votes([cells[at] for at in group]),
            len(group),
            Extent(*np.median([prints[at].extent for at in group], axis=0).tolist()),
        )
        for group in groups
    ]
    means = np.array([pixels[group].mean(axis=0) for group in groups])
    usual = np.array([_usual(marks[group]) for group in groups])
    _relate(shapes, means, usual, unit)
    owners = {at: shape for shape, group in zip(shapes, groups, strict=True) for at in group}
    for at in between.tolist():
        if owners[at].likeliest in "Iil":
            owners[at] = (
                _either(cells[at], prints[at], list(zip(shapes, usual, strict=True))) or owners[at]
            )
    return [owners[at] for at in range(len(cells))]


def _unit(apart: Picture) -> float:
    """The usual distance to a glyph's nearest fellow. This makes the diagonal infinite."""
    np.fill_diagonal(apart, np.inf)
    # In a short text many glyphs have no fellow, and they must not count.
    rank = np.interp(len(apart), (20, 200), (15, 50))
    least = np.interp(len(apart), (100, 500), _LEAST_UNITS)
    return float(max(np.percentile(apart.min(axis=1), rank), least))


def _nearest_characters(cells: list[Cell], pixels: Picture) -> float:
    """How near different characters come to each other. In poor print it is as near as noise."""
    readings = np.array([cell.likeliest * (cell.weight > 0.5) for cell in cells])
    common = [each for each, count in Counter(readings.tolist()).items() if count >= 3]
    common = [each for each in common if each.isalnum() and each not in _TWINS]
    if len(common) < 8:
        return np.inf
    means = np.array([pixels[readings == each].mean(axis=0) for each in common])
    apart = _distances(means, means)
    np.fill_diagonal(apart, np.inf)
    return float(np.percentile(apart.min(axis=1), 15))


def _distances(first: Picture, second: Picture) -> Picture:
    """The fourth-power norm of each difference, so that one short stroke outweighs rough edges."""
    squares, others = first * first, second * second
    total = squares @ (6 * others).T
    total -= (squares * first) @ (4 * second).T
    total -= first @ (4 * others * second).T
    total += (squares * squares).sum(axis=1)[:, None] + (others * others).sum(axis=1)
    distances: Picture = np.sqrt(np.sqrt(total.clip(0, out=total)))
    return distances


def _marks(prints: list[Print]) -> tuple[Picture, Indices]:
    """What the pixels miss: where a comma and an apostrophe stand, and which stroke is which.

    With them come the strokes that lie between two kinds.
    """
    level, low_gap, high_gap, length = np.array(
        [(each.level, each.extent.low_gap, each.extent.high_gap, each.length) for each in prints]
    ).T
    high_gap[np.isnan(length)] = np.nan
    gaps, odd_gap = classes_of(high_gap, 0.06)
    lengths, odd_length = classes_of(length, 0.01)
    marks = np.array([level, low_gap, gaps, lengths], np.float32).T
    return marks, np.flatnonzero(odd_gap | odd_length)


def _either(cell: Cell, taken: Print, kinds: list[tuple[Shape, Picture]]) -> Shape | None:
    """A stroke that may be of several kinds chooses for itself. Each kind comes with its marks."""
    readings = {
        shape.likeliest
        for shape, (*_, gap, length) in kinds
        if shape.count > 1
        and abs(length - taken.length) < 0.06
        and abs(gap - taken.extent.high_gap) < 0.6
    }
    readings &= set("Iil")
    if len(readings) < 2:
        return None
    return Shape(shares({each: 0.1 + cell.votes.get(each, 0.0) for each in sorted(readings)}))


def _usual(marks: Picture) -> Picture:
    return np.array([np.nanmedian(each) if np.isfinite(each).any() else np.nan for each in marks.T])


def _off_marks(marks: Picture) -> Picture:
    total = np.zeros((len(marks), len(marks)), np.float32)
    for column, (slack, weight, most) in zip(marks.T, _MARK_SCALES, strict=True):
        total += np.fmax(weight * (np.abs(column[:, None] - column) - slack), 0).clip(max=most)
    return total


def _halves(group: Indices, cells: list[Cell], pixels: Picture) -> list[Indices]:
    """Part two characters that look nearly alike, if their pixels bear the recogniser out."""
    readings = np.array([cells[at].likeliest if cells[at].weight > 0.5 else "" for at in group])
    common = Counter(readings[readings != ""].tolist()).most_common(2)
    if len(common) < 2 or common[1][1] < 4:
        return [group]
    sides, distances = [readings == reading for reading, _ in common], []
    for side in sides:
        # A glyph is compared with the mean of the others, or it would vouch for itself.
        others = pixels[group][side].sum(axis=0) - pixels[group] * side[:, None]
        means = others / (side.sum() - side)[:, None]
        distances.append(((pixels[group] - means) ** 2).sum(axis=1))
    second = distances[1] < distances[0]
    if max(second[sides[0]].mean(), 1 - second[sides[1]].mean()) > 0.15:
        return [group]
    return [group[~second], group[second]]


def _without_dissenters(group: Indices, cells: list[Cell], apart: Picture) -> list[Indices]:
    """Part from a group the glyphs that were read as something else, and also look different."""
    readings = np.array([cells[at].likeliest if cells[at].weight > 0.5 else "" for at in group])
    counts = Counter(readings[readings != ""].tolist())
    if len(counts) < 2:
        return [group]
    (usual, _), *others = counts.most_common()
    core = group[readings == usual]
    parts = []
    for reading, _ in others:
        dissenters = group[readings == reading]
        if apart[np.ix_(dissenters, core)].mean() > min(1.2 * _spread(core, apart), 0.9 * _ALIKE):
            parts.append(dissenters)
    return [np.setdiff1d(group, np.concatenate([*parts, group[:0]])), *parts]


def _spread(group: Indices, apart: Picture) -> float:
    within = apart[np.ix_(group, group)]
    return float(within[np.isfinite(within)].mean()) if len(group) > 1 else 1.5


def _votes(cells: list[Cell]) -> dict[str, float]:
    votes: dict[str, float] = defaultdict(float)
    for cell in cells:
        for reading, share in cell.votes.items():
            votes[reading] += cell.weight * share
    # Where the recogniser saw no character, its second thoughts are worth little.
    if (trust := sum(votes.values())) < 0.3:
        votes[UNKNOWN] = 0.3 - trust
    return shares(dict(sorted(votes.items(), key=lambda vote: -vote[1])[:8]))


def _relate(shapes: list[Shape], means: Picture, marks: Picture, unit: float) -> None:
    """Note each shape's distance from the commoner ones."""
    # A speck pulls a glyph's centre aside.
    moved = np.array([[_moved(mean, *shift) for mean in means] for shift in _SHIFTS])
    apart = np.min([_distances(each, means) for each in moved], axis=0)
    # A mean is smoother than a print, so the noise that was averaged away is put back.
    smoothing = 1 - 1 / np.array([shape.count for shape in shapes])
    apart = np.sqrt((apart / unit) ** 2 + smoothing[:, None] + smoothing)
    apart += _off_marks(marks)
    for at, shape in enumerate(shapes):
        nearest = np.argsort(apart[at, :at])[:_NEIGHBOURS]
        shape.rank = at
        shape.distances = {shapes[other]: float(apart[at, other]) for other in nearest}
        if at and shape.count == 1:
            # A blot only adds ink, and a dry ribbon only takes it away. Another glyph does both.
            change = moved[:, at] - means[nearest[0]]
            least = min((side.clip(0) ** 4).sum(axis=1).min() for side in (change, -change))
            shape.spoilt = least**0.25 / unit < _SPOILT


def _moved(pixels: Picture, x: float, y: float) -> Picture:
    move = np.array([[1, 0, x], [0, 1, y]], float)
    return cv2.warpAffine(pixels.reshape(SIZE[::-1]), move, SIZE).ravel()
