"""Let the OCR text hidden under a scanned page vote on what we read there."""

from collections import Counter, defaultdict
from difflib import SequenceMatcher, get_close_matches

from asprinted.scan.rows import Row, Shape

_GOOD = 0.985  # the share of glyphs on which a layer agrees with us, if it is as good as we are
_GOOD_WEIGHT, _POOR_WEIGHT = 0.2, 0.003


def add_votes(rows: list[Row], hidden: list[Row]) -> None:
    """A poor layer only suggests readings. A good one also casts doubt where it disagrees."""
    texts = ["".join(row.text.split()) for row in hidden]
    opinions: dict[Shape, Counter[str]] = defaultdict(Counter)
    for row in rows:
        shapes = [glyph.shape for glyph in row.glyphs if len(glyph.shape.likeliest.strip()) == 1]
        ours = "".join(shape.likeliest for shape in shapes)
        for theirs in get_close_matches(ours, texts, 1, 0.7) if ours else ():
            for _, start, end, first, last in SequenceMatcher(None, ours, theirs).get_opcodes():
                if end - start == last - first:
                    for shape, reading in zip(shapes[start:end], theirs[first:last], strict=True):
                        opinions[shape][reading] += 1
    agreed = sum(opinion[shape.likeliest] for shape, opinion in opinions.items())
    good = agreed >= _GOOD * sum(opinion.total() for opinion in opinions.values())
    weight = _GOOD_WEIGHT if good else _POOR_WEIGHT
    for shape, opinion in opinions.items():
        if not shape.certain:
            shape.votes = {
                reading: (1 - weight) * shape.votes.get(reading, 0)
                + weight * opinion[reading] / opinion.total()
                for reading in [*shape.votes, *opinion]
            }
