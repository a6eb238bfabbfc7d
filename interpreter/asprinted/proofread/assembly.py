"""Join a listing's rows into lines.

A printer cuts a long line at its width, even inside a word, and blanks at the cut leave no ink.
A typesetter breaks it at a blank. In K-BASIC a row without a number is a statement of its own.
"""

from collections import Counter
from dataclasses import dataclass, field
from typing import NamedTuple
from unicodedata import east_asian_width

from asprinted.proofread.row_text import heads_of, is_unfinished, last_part, split_head
from asprinted.scan.rows import Glyph, Place, Row, Shape, known, text_of
from asprinted.source.code_or_prose import has_marks_of_code, is_statement, starts_with_keyword
from asprinted.source.lines import LAST_LINE

_USUAL_WIDTHS = (40, 64, 80, 96, 132, 136)
_NARROWEST = 24
_LONGEST_NUMBER = 4  # blanks before a line number that is set to the right
_WIDEST_GAP = 12
_BEARING = 0.35  # characters: the most white that a glyph brings with it
_UNLIKELY = 0.003


@dataclass(eq=False)
class Draft:
    """A line whose readings are not yet chosen. `owners` has each glyph's row, or None at a cut."""

    glyphs: list[Glyph]
    owners: list[Row | None]
    rows: list[Row]
    warnings: list[str] = field(default_factory=list)

    @property
    def text(self) -> str:
        return text_of(self.glyphs)

    def add(self, joint: dict[str, float], row: Row) -> None:
        shape = known(next(iter(joint))) if len(joint) == 1 else Shape(joint)
        self.glyphs += [Glyph(shape), *row.glyphs]
        self.owners += [None, *[row] * len(row.glyphs)]
        self.rows.append(row)


class _Printer(NamedTuple):
    """`cuts` is whether rows were cut at `width`, and `sure` whether enough rows show that."""

    width: int
    indent: int
    cuts: bool
    sure: bool


def assemble(rows: list[Row]) -> list[Draft]:
    return _Assembly(rows).drafts()


def _opens_line(body: str) -> bool:
    return is_statement(body) and not body.upper().startswith(("THEN", "ELSE"))


class _Assembly:
    def __init__(self, rows: list[Row]) -> None:
        self._rows = rows
        self._heads = heads_of(rows)
        self._fixed = sum(row.fixed_pitch for row in rows) > 0.7 * len(rows)
        self._margins: dict[Place, float] = {}
        for place in {row.place for row in rows}:
            starts = sorted(row.start for row in rows if row.place == place and not row.foreign)
            near = [start for start in starts if start < starts[0] + 0.6]
            self._margins[place] = near[len(near) // 2] if near else 0.0
        self._printer = self._find_printer()
        self._all_numbered = self._printer.cuts and not any(
            not head
            and self._printer.width - self._end(above) > _WIDEST_GAP
            and not row.text.startswith("'")
            and is_statement(row.text)
            for above, row, head in zip(rows, rows[1:], self._heads[1:], strict=False)
        )

    def _start(self, row: Row) -> int:
        return max(round(row.start - self._margins[row.place]), 0)

    def _end(self, row: Row) -> int:
        if self._fixed and not row.foreign:
            return self._start(row) + round(row.end - row.start)
        return len(row.text)

    def _find_printer(self) -> _Printer:
        pairs = [
            (above, row)
            for above, row, head in zip(self._rows, self._rows[1:], self._heads[1:], strict=False)
            if not head or not head[1]
        ]
        ends = sorted(map(self._end, self._rows))
        # A speck or a note in the margin may make a row seem longer than the printer's width.
        cut_at = Counter(self._end(above) for above, _ in pairs)
        width = max(cut_at, key=lambda end: (cut_at[end], end), default=0)
        if cut_at[width] < 3 or sum(end > width for end in ends) > cut_at[width] / 3:
            width = ends[-1]
        # The statements of K-BASIC say nothing about wrapping.
        pairs = [
            (above, row)
            for above, row in pairs
            if self._end(above) >= width - 1
            or above.text.endswith(":")
            or not is_statement(row.text)
        ]
        full = [row for above, row in pairs if width - 1 <= self._end(above) <= width]
        indent = min(map(self._start, full), default=0) if len(full) >= 3 else 0
        flush = sum(self._start(row) <= indent + 1 for _, row in pairs)
        cuts = (
            width >= _NARROWEST
            and len(full) >= (0.8 if indent else 0.5) * len(pairs)
            and flush >= 0.5 * len(pairs)
        )
        # Lines that end alike are as long as each other, wherever the printer cut them.
        cut = [(above.text[-8:], row.text) for above, row in pairs if self._end(above) == width]
        reached = min(len({end for end, _ in cut}), len({rest for _, rest in cut}))
        # Two rows may well both have been cut just after a blank.
        enough = 1 if width in _USUAL_WIDTHS else 3
        return _Printer(width, indent, cuts, reached >= enough if cuts else len(pairs) >= 6)

    def drafts(self) -> list[Draft]:
        drafts: list[Draft] = []
        number = -1
        for at, (row, head) in enumerate(zip(self._rows, self._heads, strict=True)):
            if not drafts or (head and self._starts_line(at, number, drafts[-1].text)):
                if drafts and self._may_have_lost_rest(drafts[-1].rows[-1], row):
                    drafts[-1].warnings.append("its last row is full, and the rest may be lost")
                drafts.append(Draft([*row.glyphs], [row] * len(row.glyphs), [row]))
                number = head[0] if head else number
            else:
                line = drafts[-1]
                found = split_head(row.text)
                if found and (self._is_next(number, found) or (head and _opens_line(head[1]))):
                    line.warnings.append(f"the row that starts with {found[0]} may be a new line")
                self._drop_speck(line)
                line.add(self._joint(line, row), row)
            if row.defaced:
                drafts[-1].warnings.append("a stroke or a rule crosses it")
            if row.foreign:
                drafts[-1].warnings.append("its print is uneven, or of another typeface")
        return drafts

    def _may_have_lost_rest(self, last: Row, following: Row) -> bool:
        """A short row at the foot or the head of a column can pass for a page number."""
        printer = self._printer
        apart = following.place != last.place or following.spaced
        return apart and printer.cuts and printer.sure and self._end(last) >= printer.width - 1

    def _drop_speck(self, line: Draft) -> None:
        """Nothing was printed beyond the printer's width."""
        excess, last = self._end(line.rows[-1]) - self._printer.width, line.glyphs[-1].shape.extent
        if self._printer.sure and 0 < excess < len(line.rows[-1].glyphs) and last and last.is_speck:
            del line.glyphs[-excess:], line.owners[-excess:]

    @staticmethod
    def _is_next(last: int, head: tuple[int, str]) -> bool:
        return bool(head[1]) and head[0] - last in (1, 2, 5, 10)

    def _starts_line(self, at: int, last: int, line: str) -> bool:
        """A wrapped row may start with digits too."""
        row, head = self._rows[at], self._heads[at]
        assert head
        number, body = head
        full = self._end(self._rows[at - 1]) >= max(self._printer.width - 1, _NARROWEST)
        flush = self._start(row) <= _LONGEST_NUMBER
        if flush and not (full or is_unfinished(line)):
            return True
        # No statement follows a number in the middle of a line, except in a string or a comment.
        statement = _opens_line(body) and not body.startswith("'")
        if flush and statement and last_part(line) in ("code", "data"):
            return True
        later = (each for each in self._heads[at + 1 : at + 9] if each and _opens_line(each[1]))
        ceiling = next((each[0] for each in later if each[0] > last), LAST_LINE + 1)
        if not last < number < ceiling:
            return flush and not full and _opens_line(body)
        if _opens_line(body) or (flush and not full and body and self._printer.cuts):
            return True
        # The statement may be misread, or of a dialect that we do not know.
        coded = has_marks_of_code(body) or body[:2].isupper() or last_part(line) == "code"
        round_number = number % 5 == 0 and row.text.split()[0].isdigit()
        return flush and bool(body) and coded and round_number and not is_unfinished(line)

    def _joint(self, line: Draft, row: Row) -> dict[str, float]:
        """What may stand between a row and the one above, each with its probability."""
        printer, text = self._printer, line.text
        room = printer.width - self._end(line.rows[-1])
        indent = max(self._start(row) - printer.indent, 0) if self._fixed else 0
        in_code = last_part(text) == "code"
        # Where every statement has a number, one that can go on with the line above does so.
        goes_on = self._all_numbered and (row.text.startswith("'") or is_unfinished(text))
        short = room > 1 and not goes_on
        if short and starts_with_keyword(row.text) and last_part(text) != "string":
            if text.endswith(":"):
                return {"": 1.0}
            if not is_unfinished(text) or text.upper().endswith(("THEN", "ELSE")):
                return {"\n" + " " * self._start(row): 1 - _UNLIKELY, " ": _UNLIKELY}
        if short and in_code and is_statement(row.text) and not is_unfinished(text):
            return {"\n" + " " * self._start(row): 1 - _UNLIKELY, " ": _UNLIKELY}
        if not printer.cuts:
            if in_code and (text.endswith((":", ";")) or row.text.startswith(":")):
                return {"": 1.0}
            japanese = not text[-1:].isascii() and not row.text[:1].isascii()
            if japanese:
                return {"": 0.5, " ": 0.5}
            if not self._fixed and room <= 0:
                return {" ": 0.8, "": 0.2}
            if self._fixed and not printer.sure:
                # A late start may be a typesetter's indent, or blanks after a printer's cut.
                return (
                    {" ": 0.8, " " * indent: 0.2} if indent > 1 else {" ": 0.8, "": 0.1, "  ": 0.1}
                )
            return {" ": 1 - _UNLIKELY, "": _UNLIKELY}
        if room == 1 and not indent and east_asian_width(row.text[0]) in "WF":
            return {"": 1 - _UNLIKELY, " ": _UNLIKELY}  # The kanji did not fit in the last cell.
        if room > _WIDEST_GAP and (last_part(text) != "string" or '"' not in row.text):
            line.warnings.append("the row below was joined to it, and may be a line of its own")
        blanks = " " * (max(room, 0) + indent)
        if not self._fixed and row.start - self._margins[row.place] - printer.indent > _BEARING:
            # Without a grid, a late start shows that there were blanks, but not how many.
            return {blanks + " ": 0.8, blanks + "  ": 0.1, blanks: 0.1}
        if printer.sure:
            return {blanks: 1.0}
        # The widest row may itself have ended in a blank.
        return {blanks: 0.85, blanks + " ": 0.15}
