"""Japanese on a grid: half-width kana take one cell, and kanji and full-width kana take two.

The recogniser does not tell the widths apart, so its votes are fitted to the cells.
"""

import unicodedata
from itertools import pairwise

from asprinted.scan.cells import Cell, Reading, shares
from asprinted.scan.rows import PLAIN_WIDTH, UNKNOWN
from asprinted.scan.strips import BASELINE, CAPITAL

_HALF_WIDTH = {
    unicodedata.normalize("NFKC", chr(code)): chr(code) for code in range(0xFF61, 0xFFA0)
} | dict(zip("゛゜力口二卜夕工八へり一千才三", "ﾞﾟｶﾛﾆﾄﾀｴﾊﾍﾘ-ﾁｵﾐ", strict=True))
_FULL_WIDTH = {chr(code): chr(code + 0xFEE0) for code in range(0x21, 0x7F)}
_VOICEABLE = frozenset("ｳｶｷｸｹｺｻｼｽｾｿﾀﾁﾂﾃﾄﾊﾋﾌﾍﾎ")
_MARK_INK = 12.0  # pixels of a strip


def fit_widths(row: Reading, cells: list[Cell]) -> list[Cell]:
    """The cells, with votes only for characters of their own width."""
    _narrow_bars(row, cells)
    _widen_stops(cells)
    cells = [part for cell in _with_voicing(row, cells) for part in _split_voiced(row, cell)]
    for before, cell in pairwise(cells):
        if "ｦ" <= before.likeliest <= "ﾟ" and cell.likeliest == "-" and not cell.blanks:
            cell.votes = {"ｰ": 0.9, "-": 0.1}  # A dash after a kana makes its vowel long.
    return cells


def half_width(character: str) -> str:
    """A kana as an 8-bit printer has it: a voiced one takes two cells. Empty if there is none."""
    if character.isascii() or "\uff61" <= character <= "\uff9f":
        return character
    parts = [_HALF_WIDTH.get(part, "") for part in unicodedata.normalize("NFD", character)]
    return "".join(parts) if all(parts) else ""


def _narrow_votes(votes: dict[str, float]) -> dict[str, float]:
    """The votes for a glyph that fills one cell."""
    narrow: dict[str, float] = {}
    for character, vote in votes.items():
        if half := half_width(character)[:1]:
            narrow[half] = narrow.get(half, 0.0) + vote
    return narrow


def _wide_votes(votes: dict[str, float]) -> dict[str, float]:
    """The votes for a glyph that fills two cells."""
    wide: dict[str, float] = {}
    for character, vote in votes.items():
        full = _FULL_WIDTH.get(character) or unicodedata.normalize("NFKC", character)[:1]
        full = character if full.isascii() else full
        wide[full] = wide.get(full, 0.0) + vote
        if character.isascii() and character not in "(),.:?!":
            # It may be two glyphs, of which the recogniser saw one.
            wide[UNKNOWN] = wide.get(UNKNOWN, 0.0) + vote
    return wide


def _narrow_bars(row: Reading, cells: list[Cell]) -> None:
    """Beside Japanese, a `|` is read as a wide bracket. It is too thin for one."""
    for cell, after in zip(cells, [*cells[1:], None], strict=False):
        if not (cell.wide and cell.likeliest and cell.likeliest in "【】〔〕[]"):
            continue
        [columns] = (row.strip.ink[:, cell.left : cell.right].max(axis=0) > 0.5).nonzero()
        if len(columns) and columns[-1] - columns[0] < PLAIN_WIDTH * CAPITAL:
            middle = (cell.left + cell.right) // 2
            cell.wide, cell.votes = False, {"|": 1.0}
            if cell.left + columns.mean() > middle:
                cell.left, cell.blanks = middle, cell.blanks + 1
            else:
                cell.right = middle
                if after:
                    after.blanks += 1


def _widen_stops(cells: list[Cell]) -> None:
    """A full-width stop or bracket leaves one of its two cells blank."""
    # A corner bracket without its partner is more likely a misread `|`.
    closed = {"「", "」"} <= {cell.likeliest for cell in cells}
    stops = "。、」" if closed else "。、"
    for before, cell, after in zip([None, *cells], cells, [*cells[1:], None], strict=False):
        if cell.wide or cell.weight < 0.5:
            continue
        if cell.likeliest in stops and before and before.wide and (not after or after.blanks):
            cell.wide, cell.right = True, 2 * cell.right - cell.left
            if after:
                after.blanks -= 1
        elif cell.likeliest == "「" and closed and after and after.wide and cell.blanks:
            cell.wide, cell.left, cell.blanks = True, 2 * cell.left - cell.right, cell.blanks - 1


def _with_voicing(row: Reading, cells: list[Cell]) -> list[Cell]:
    """Fit the votes to each cell's width. The mark that voices a kana has a cell of its own."""
    kana = ""
    for cell in cells:
        if cell.wide:
            cell.votes, kana = shares(_wide_votes(cell.votes)), ""
            continue
        if kana[:1] in _VOICEABLE and not cell.blanks and _is_mark(row, cell.left, cell.right):
            cell.votes, cell.weight = _mark_votes(kana, cell), 1.0
        kana = half_width(cell.likeliest)
        narrow = _narrow_votes(cell.votes)
        cell.weight *= max(sum(narrow.values()) / (sum(cell.votes.values()) or 1), 0.05)
        cell.votes = shares(narrow)
    return cells


def _mark_votes(kana: str, cell: Cell) -> dict[str, float]:
    """`kana` may have been read with its mark. A quote may also follow a kana, to end a string."""
    votes = {"ﾞ": 1.0, "ﾟ": float(kana[0] in "ﾊﾋﾌﾍﾎ")}
    if mark := kana[1:] or {"°": "ﾟ"}.get(cell.likeliest):
        votes[mark] += 3
    if cell.likeliest == '"' and cell.weight > 0.5:
        votes['"'] = 3.0
    return votes


def _split_voiced(row: Reading, cell: Cell) -> list[Cell]:
    """A wide kana whose right half is only a mark at the top is two half-width characters."""
    kana, middle = half_width(cell.likeliest), (cell.left + cell.right) // 2
    if not (cell.wide and kana[:1] in _VOICEABLE and _is_mark(row, middle, cell.right)):
        return [cell]
    return [
        Cell(cell.left, middle, shares(_narrow_votes(cell.votes)), blanks=cell.blanks),
        Cell(middle, cell.right, shares(_mark_votes(kana, cell))),
    ]


def _is_mark(row: Reading, left: int, right: int) -> bool:
    """Whether the ink is all in the upper half, and does not come in from the left."""
    ink = row.strip.ink
    low = ink[BASELINE - CAPITAL // 2 + 1 :, left + 2 : right].sum()
    inked = ink[:, left:right].sum() > _MARK_INK
    return bool(inked and low < _MARK_INK and ink[:, left - 3 : left + 3].max(axis=0).min() < 0.4)
