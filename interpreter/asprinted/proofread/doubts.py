"""Turn settled drafts into lines, and mark each one that may be wrong."""

import re
from itertools import accumulate, pairwise

from asprinted.proofread.assembly import Draft
from asprinted.proofread.result import Choice, Doubt, RowPicture, ScannedLine
from asprinted.proofread.row_text import last_part
from asprinted.proofread.settle import Settled
from asprinted.scan.rows import UNKNOWN, Shape
from asprinted.source.typography import normalise, parts

_CLOSE = 3.0  # odds of 20 to 1
_CLOSE_FOR_DIGIT = 4.5  # no later check can catch a wrong constant
_OVERRULED = 5.0  # what a reading costs by sight, if only sense has chosen it
_OPEN = 7.0  # a margin within which other signs of trouble count
_QUOTE_AS_COMMENT = re.compile(r"""(?:[^"']|"[^"]*")*?(?:PRINT|INPUT|[=;,(+]) *'(?=.*")""", re.I)


def finish(drafts: list[Draft], settled: Settled) -> list[ScannedLine]:
    lines = []
    numbers = [facts.number for facts in settled.facts]
    readings = [[settled.readings[glyph.shape] for glyph in draft.glyphs] for draft in drafts]
    unclosed = [last_part("".join(pieces)) == "string" for pieces in readings]
    # BASIC lets the last quote of a line be left out, and some authors always did.
    habit = sum(unclosed) > max(2, sum('"' in pieces for pieces in readings) / 5)
    overruled = _overruled(drafts, readings, settled)
    for at, (draft, pieces) in enumerate(zip(drafts, readings, strict=True)):
        text = _tidy("".join(pieces))
        offsets = [min(offset, len(text)) for offset in accumulate(map(len, pieces), initial=0)]
        choices, doubts = _of_glyphs(draft, settled, text, offsets, overruled)
        if fault := settled.facts[at].fault:
            start = min(fault[0], len(text) - 1)
            doubts.append(Doubt(start, start + 1, (), f"it does not parse: {fault[1]}"))
        if found := _QUOTE_AS_COMMENT.match(text):
            doubts.append(
                Doubt(found.end() - 1, found.end(), ('"',), "`'` makes a comment of a string")
            )
        usual = habit and not text.endswith('"')  # An empty one has more likely lost its text.
        if unclosed[at] and not usual and not all(glyph.shape.certain for glyph in draft.glyphs):
            doubts.append(Doubt(len(text), len(text), ('"',), "its string is not closed"))
        if _out_of_order(numbers, at):
            doubts.append(Doubt(0, len(str(numbers[at])), (), "its number is out of order"))
        doubts += [Doubt(0, 0, (), warning) for warning in dict.fromkeys(draft.warnings)]
        place = draft.rows[0].place
        pictures = _pictures(draft, offsets)
        lines.append(ScannedLine(text, place.page, tuple(doubts), place.file, choices, pictures))
    return lines


def _overruled(drafts: list[Draft], readings: list[list[str]], settled: Settled) -> set[Shape]:
    """The shapes that are read against their looks, unless many places in code agree on that."""
    suspects = {shape for shape, cost in settled.sight.items() if cost > _OVERRULED}
    return suspects - {
        glyph.shape
        for draft, pieces in zip(drafts, readings, strict=True)
        for at, glyph in enumerate(draft.glyphs)
        if glyph.shape in suspects
        and glyph.shape.count > 5
        and last_part("".join(pieces[:at])) == "code"
    }


def _tidy(text: str) -> str:
    body = text.lstrip("0123456789")
    return (text[: len(text) - len(body)] + "\n".join(map(normalise, body.split("\n")))).rstrip()


def _out_of_order(numbers: list[int | None], at: int) -> bool:
    near = [number for number in numbers[max(at - 1, 0) : at + 2] if number is not None]
    return numbers[at] is not None and near != sorted(set(near))


def _of_glyphs(
    draft: Draft, settled: Settled, text: str, offsets: list[int], overruled: set[Shape]
) -> tuple[tuple[Choice, ...], list[Doubt]]:
    choices, doubts = [], []
    for glyph, (start, end) in zip(draft.glyphs, pairwise(offsets), strict=True):
        margins = settled.margins.get(glyph.shape, {})
        others = sorted(margins.keys() - {text[start:end]}, key=lambda each: (margins[each], each))
        choices += [Choice(max(margins[each], 0) + 0.1, start, end, each) for each in others]
        rivals = {each: margins[each] for each in others if _matters(text, start, end, each)}
        read = text[start:end]
        constant = read.isdigit() and not text[:end].isdigit()
        point = "." in (read, *others[:1]) and text[end : end + 1].isdigit()
        limit = _CLOSE_FOR_DIGIT if read.isdigit() or point else _CLOSE
        seen = glyph.shape.likeliest if glyph.shape in overruled else None
        misfit = glyph.shape in settled.misfits and (
            constant or not _is_vouched(glyph.shape, rivals)
        )
        if reason := _reason(read, rivals, limit, seen, misfit=misfit):
            near = [each for each, margin in rivals.items() if margin < _OPEN] or list(rivals)
            doubts.append(Doubt(start, end, tuple(e for e in near if e != UNKNOWN)[:3], reason))
    return tuple(choices), doubts


def _is_vouched(shape: Shape, rivals: dict[str, float]) -> bool:
    """Grammar may vouch for an odd glyph, though never for a digit of a constant."""
    return min(rivals.values(), default=0) > _OPEN + 3 * (shape.count > 1)


def _reason(
    read: str, rivals: dict[str, float], limit: float, seen: str | None, *, misfit: bool
) -> str | None:
    """Why a glyph is in doubt. `rivals` has the margin against each other reading, least first."""
    if read == UNKNOWN:
        return "this character cannot be read"
    if close := [each for each, margin in rivals.items() if margin < limit]:
        return f"{_named(read)} may be {' or '.join(map(_named, close[:3]))}"
    if seen and seen != UNKNOWN and seen in rivals:
        return f"{_named(read)} fits, but it looks like {_named(seen)}"
    return f"this {_named(read)} is unlike the others on its page" if misfit else None


def _matters(text: str, start: int, end: int, other: str) -> bool:
    """Blanks in code do not, as long as words stay apart."""
    if (text[start:end] + other).strip(" "):
        return True
    row = text.rfind("\n", 0, start) + 1 or len(text) - len(text.lstrip("0123456789"))
    inside = any(
        part != "code" and low <= start - row and end - row <= high
        for part, low, high in parts(text[row:].split("\n")[0])
    )
    between_words = text[start - 1 : start].isalnum() and text[end : end + 1].isalnum()
    return inside or (between_words and "" in (text[start:end], other))


def _named(text: str) -> str:
    if text == UNKNOWN:
        return "something else"
    if text.startswith("\n"):
        return "a new row"
    if text.strip():
        return f"`{text}`"
    return {0: "no blank", 1: "a blank"}.get(len(text), f"{len(text)} blanks")


def _pictures(draft: Draft, offsets: list[int]) -> tuple[RowPicture, ...]:
    glyphs = list(zip(draft.glyphs, draft.owners, offsets, strict=False))
    return tuple(
        RowPicture(
            row.picture,
            tuple((at, glyph.left, glyph.right) for glyph, owner, at in glyphs if owner is row),
        )
        for row in draft.rows
        if row.picture
    )
