"""Turn the rows of a text into numbered lines, dropping what stands around the listing."""

import re

from asprinted import limits
from asprinted.errors import InputError, LimitError
from asprinted.source import code_or_prose
from asprinted.source.listing import SourceLine
from asprinted.source.typography import normalise, plain
from asprinted.textio.charsets import LINE_FEED
from asprinted.textio.decoding import plain_newlines

LAST_LINE = 65529
_JUMP = re.compile(r"(?:GO ?TO|GOSUB|THEN|ELSE|RESTORE|RESUME|RETURN) *[1-9]")
_ASSIGNS = re.compile(r"[A-Za-z][\w.]*[$!#%&]?\s*(?:\([^=]*\)\s*)?=(?!==)")
# Comments, captions, and words that start with a keyword by chance, such as `Line fitting`.
_HARMLESS = re.compile(
    r"""['/]|(?i:REM\b|L?LIST\b)|(?!Print|Input|Read|Dim|Go)[A-Z][a-z]+(?: [A-Za-z]{2,})+$"""
)
_NOTES_SHOWN = 5
_MOST_ROWS = 2**18  # four rows for every possible line number


def split_rows(text: str, dialect: str | None = None) -> list[str]:
    """The rows of a listing. A line feed that the machine kept inside a line becomes U+2028."""
    ends = text.count("\r\n")
    if "\r" in text and text.count("\n") > ends and dialect != "kbasic":
        text = _mark_line_feeds(text, dialect)
    return plain_newlines(text).split("\n")


def _mark_line_feeds(text: str, dialect: str | None) -> str:
    pieces = re.split(r"(\r\n|\n\r(?!\n)|\r|\n)", text)
    rows, ends = pieces[::2], pieces[1::2]
    if "\r\n" not in ends and "\r" not in ends:
        return text.replace("\n\r", "\n")
    numbered = [code_or_prose.split_number(row) is not None for row in rows]
    first = numbered.index(True) if any(numbered) else len(rows)
    # An editor that mixes endings also puts a lone LF before a numbered line, or last of all.
    mixed = any(
        end == "\n" and (code_or_prose.is_statement(row.lstrip(" 0123456789")) if head else not row)
        for end, row, head in zip(ends, rows[1:], numbered[1:], strict=True)
    )
    # GW-BASIC never ends a line at a lone LF. Follow it where those are the rare exception.
    if dialect == "gw" and ends[-1] == "\r\n" and 2 * ends.count("\n") <= ends.count("\r\n"):
        mixed = False
    for at in range(first, len(ends)):
        lone = ends[at] == "\n" and not mixed and not code_or_prose.is_prompt(rows[at + 1])
        if lone or ends[at] == "\n\r":
            pieces[2 * at + 1] = LINE_FEED
    return "".join(pieces)


def line_end_notes(rows: list[str], name: str) -> list[str]:
    """A note wherever what looks like a line of its own follows a line feed inside a line."""
    return [
        f"{name}:{at}: a lone LF does not end a line in a CRLF file, so line {joined[1]} is part "
        "of the line above; if it should not be, save the file with one kind of line end"
        for at, row in enumerate(rows, 1)
        if LINE_FEED in row and (joined := re.search(rf"{LINE_FEED} *(\d+) +[A-Za-z]", row))
    ][:_NOTES_SHOWN]


def check_rows(text: str, name: str) -> None:
    """Refuse a text with more rows than any listing or paper has."""
    if max(text.count("\n"), text.count("\r")) > _MOST_ROWS:
        raise LimitError(f"{name}: more rows than the limit of {_MOST_ROWS}")


def check_length(length: int, name: str, row: int, what: str = "the line") -> None:
    """Refuse a line past the limit."""
    if length > limits.LINE_CHARACTERS:
        raise LimitError(
            f"{name}:{row}: {what} is longer than the limit of {limits.LINE_CHARACTERS} characters"
        )


def number_lines(rows: list[str], name: str, *, titled: bool) -> tuple[list[SourceLine], list[str]]:
    """The lines, and notes on the rows left out. A row that errata split holds "\\n"."""
    filled = [
        (at, piece)
        for at, row in enumerate(rows, 1)
        if row
        for piece in row.split("\n")
        if piece.strip()
    ]
    start = _first_line(filled) if titled else 0
    if start is None and (counted := _count_rows(filled)):
        return counted, [f"{name}: it has no line numbers, so its rows are numbered from 1"]
    if start == 0 and titled and (counted := _count_below_remark(filled)):
        return counted, [f"{name}: only its title has a line number, so its rows are numbered"]
    if start is None:
        cause = "it has no numbered line" if filled else "it is empty"
        raise InputError(f"{name}: not a BASIC listing: {cause}")
    dropped = filled[:start]
    _refuse_code(dropped, name)
    fenced = sum(code_or_prose.is_fence(row) for _, row in dropped) % 2 == 1
    outside = False
    lines: list[SourceLine] = []
    last_row = length = 0
    for at, row in filled[start:]:
        head = code_or_prose.split_number(row)
        if outside and not (head and code_or_prose.is_statement(row[head[1] :])):
            outside = not code_or_prose.is_fence(row)
            dropped.append((at, row))
            continue
        if head or not lines:
            # A first line whose number is unreadable becomes line 0, to be reported and not lost.
            number, end = head or (0, 0)
            text = normalise(row[end:])
            lines.append(SourceLine(number, text if text.strip() else "", at, end + 1))
            length = len(text)
        elif code_or_prose.is_fence(row) or code_or_prose.is_prompt(row):
            outside = fenced and code_or_prose.is_fence(row)
            dropped.append((at, row))
            continue
        else:
            length += len(row)
            what = f"line {lines[-1].number}, with the unnumbered rows below it,"
            check_length(length, name, lines[-1].row, what)
            more = "\n" * max(at - last_row, 1) + normalise(row)
            lines[-1] = lines[-1]._replace(text=lines[-1].text + more)
        last_row = at
    return lines, describe_dropped(dropped, name)


def _refuse_code(above: list[tuple[int, str]], name: str) -> None:
    """Only prose is a title. A statement left out would change the result."""
    code = [(at, row) for at, row in above if _is_code(row)]
    if code:
        shown = "; ".join(f"row {at}: {excerpt(row)}" for at, row in code[:_NOTES_SHOWN])
        raise InputError(
            f"{name}:{code[0][0]}: there is code with no line number above the first numbered "
            f"line ({shown}). QuickBASIC allows that, and the dialects of asprinted do not: "
            "number these rows, or remove them if they are a title"
        )


def _is_code(row: str) -> bool:
    flat = plain(row).strip()
    if code_or_prose.is_prompt(row) or _HARMLESS.match(flat):
        return False
    return bool(_ASSIGNS.match(flat)) or code_or_prose.is_statement(row)


def _count_rows(filled: list[tuple[int, str]]) -> list[SourceLine]:
    """Number by row a program written with labels alone, as emulators accept. Else nothing."""
    rows = [(at, row) for at, row in filled if not code_or_prose.is_fence(row)]
    if not 3 <= len(rows) <= rows[-1][0] <= LAST_LINE:
        return []
    if sum(code_or_prose.is_statement(row) for _, row in rows) < 0.8 * len(rows):
        return []
    # A jump to a number shows that the numbers were lost, and ours would send it astray.
    if any(_JUMP.search(code_or_prose.code_of(row)) for _, row in rows):
        return []
    # The blank that parts a line from its number stands just before the row, in column 0.
    return [SourceLine(at, f" {normalise(row)}", at, 0) for at, row in rows]


def _count_below_remark(filled: list[tuple[int, str]]) -> list[SourceLine]:
    """The same, where a title such as `100 ' sample` is the one row with a number."""
    (at, title), rest = filled[0], filled[1:]
    head = code_or_prose.split_number(title)
    if not head or any(code_or_prose.split_number(row) for _, row in rest):
        return []
    remark = title[head[1] :]
    if len(rest) < 3 or not remark.lstrip().upper().startswith(("'", "REM")):
        return []
    return _count_rows([(at, " " * head[1] + remark), *rest])


def describe_dropped(dropped: list[tuple[int, str]], name: str) -> list[str]:
    """A note for each of the first few rows left out, and a count of the others."""
    notes = [
        f"{name}:{at}: left out, as it is not part of the listing: {excerpt(row)}"
        for at, row in dropped[:_NOTES_SHOWN]
    ]
    if len(dropped) > _NOTES_SHOWN:
        notes.append(f"{name}: left out {len(dropped) - _NOTES_SHOWN} more rows")
    return notes


def excerpt(text: str) -> str:
    """The start of a row, safe to show in a terminal."""
    text = text.strip()
    shown = "".join(c if c.isprintable() else " " if c.isspace() else "?" for c in text[:60])
    return shown + ("..." if len(text) > 60 else "")


def _first_line(rows: list[tuple[int, str]]) -> int | None:
    """Where the listing starts, below any title."""
    doubtful: list[tuple[int, int, str]] = []
    for index, (_, row) in enumerate(rows):
        head = code_or_prose.split_number(row)
        number = code_or_prose.damaged_number(row)
        if number is None and head:
            text = row[head[1] :]
            if not code_or_prose.is_statement(text) or _is_dated_title(head[0], text):
                doubtful.append((index, head[0], text))
                if len(doubtful) > 200:
                    break
                continue
            number = head[0]
        if number is not None:
            return next((at for at, n, text in doubtful if not _is_title(n, text, number)), index)
    return doubtful[0][0] if doubtful else None


def _is_dated_title(number: int, text: str) -> bool:
    """Such as `1987 Data analysis`, which starts with a keyword by chance."""
    return (
        1900 <= number < 2100
        and re.fullmatch(r" (?!Rem)[A-Z][a-z]+ [A-Za-z ]{4,}", text) is not None
    )


def _is_title(number: int, text: str, first: int) -> bool:
    """Whether a numbered row above the first sure statement is a title, not a damaged line."""
    flat = plain(text)
    keyword = code_or_prose.starts_with_keyword(
        flat, damaged=True
    ) or code_or_prose.starts_with_keyword(flat)
    if not flat.strip() or (re.search(r'["=;$|]', flat) and (keyword or number < first)):
        return False
    if number > first:
        return not keyword or _is_dated_title(number, text) or code_or_prose.is_prose(flat)
    if keyword or (number % 10 == 0 and number < first):
        return False
    return code_or_prose.is_prose(flat) or re.search("[a-z]{3}", flat) is not None
