"""Recognise the BASICs that we do not run, before half of a program has run.

Some of their forms mean something else here, and give no error: a block IF runs its false
branch, and `SQRT(X)` is an element of an array of zeros.
"""

import re
from collections import defaultdict
from typing import NamedTuple

from asprinted.errors import InputError
from asprinted.source.typography import plain

_QUICK = "QuickBASIC or another structured BASIC"
_FULL = "Full BASIC (True BASIC, Decimal BASIC)"
_BBC = "BBC BASIC"
_APPLE = "Applesoft BASIC"
_COMMODORE = "Commodore BASIC"
_SINCLAIR = "Sinclair BASIC"
_TANDY = "TRS-80 BASIC"
_ATARI = "Atari BASIC"
_TI = "TI BASIC"
_MSX = "MSX BASIC"
_HP = "HP BASIC"
_MATRIX = "Dartmouth, DEC or HP BASIC"
_POCKET = "the BASIC of a Sharp or Casio pocket computer"
_FUJITSU = "Fujitsu's F-BASIC"
_UNNAMED = "a BASIC with more functions, such as HP's or the BBC's"

# A mark is (its BASIC, how sure it makes us, its name, a pattern for the start of a statement).
# One sure mark or two likely ones settle it.
_SURE, _LIKELY = 2, 1
_MARKS = (
    (_FULL, _SURE, "OPTION ANGLE", r"OPTION +(?:ANGLE|ARITHMETIC)\b"),
    (_FULL, _SURE, "INPUT PROMPT", r'INPUT +PROMPT *"'),
    (_FULL, _SURE, "EXTERNAL", r"(?:DECLARE +)?EXTERNAL +(?:SUB|FUNCTION)\b"),
    (_BBC, _SURE, "DEF PROC", r"DEF *PROC\w|ENDPROC$"),
    (_BBC, _LIKELY, "REPEAT", r"REPEAT(?:$| +[A-Z])"),
    (_BBC, _LIKELY, "UNTIL", r"UNTIL +[^= ]"),
    (_BBC, _LIKELY, "MODE or VDU", r"(?:MODE|VDU) *\d+(?:$|[,;])"),
    (_BBC, _LIKELY, "@%", r"@% *="),
    (_QUICK, _LIKELY, "an IF that ends with THEN", r"IF\b.*THEN$"),
    (_QUICK, _LIKELY, "END IF", r"END ?IF$"),
    (_QUICK, _SURE, "ELSEIF", r"ELSEIF\b.*THEN$"),
    (_QUICK, _LIKELY, "DO", r"DO(?:$| +(?:WHILE|UNTIL)\b)"),
    (_QUICK, _LIKELY, "LOOP", r"LOOP(?:$| +(?:WHILE|UNTIL)\b)"),
    (_QUICK, _LIKELY, "SELECT CASE", r"SELECT +CASE +\S"),
    (_QUICK, _SURE, "the END of a block", r"END +(?:SELECT|SUB|FUNCTION|TYPE|DEF)$"),
    (_QUICK, _SURE, "DECLARE", r"DECLARE +(?:SUB|FUNCTION) +\w"),
    (_QUICK, _SURE, "DIM with AS", r"(?:RE)?DIM\b.* AS +(?:INTEGER|LONG|SINGLE|DOUBLE|STRING)\b"),
    (_QUICK, _SURE, "SHARED", r"(?:DIM|REDIM|COMMON) +SHARED +[A-Z]"),
    (_QUICK, _SURE, "CONST", r"CONST +[A-Z][\w.]*[$%!#&]? *="),
    (_QUICK, _SURE, "EXIT", r"EXIT +(?:FOR|DO|SUB|FUNCTION|DEF)$"),
    (_QUICK, _SURE, "DEFLNG or REDIM", r"DEFLNG +[A-Z]\b|REDIM +[A-Z][\w.]*[$%!#&]? *\("),
    (_QUICK, _LIKELY, "a long integer", r"[A-Z][\w.]*& *="),
    (_QUICK, _LIKELY, "a label", r"(?!PRINT|CLS|BEEP|RETURN|END|STOP|NEXT|WEND)[A-Z]{3}\w*:$"),
    (_QUICK, _LIKELY, "a jump to a name", r"GO(?:TO|SUB) +[A-Z]{3}\w*$"),
    (_APPLE, _LIKELY, "HOME", r"HOME$"),
    (_APPLE, _LIKELY, "TEXT, INVERSE or NORMAL", r"(?:TEXT|INVERSE|NORMAL|FLASH)$"),
    (_APPLE, _SURE, "HTAB or VTAB", r"[HV]TAB(?: +[\w(]|\d+$)"),
    (_APPLE, _SURE, "HGR or HPLOT", r"HGR2?$|HPLOT +[\w(]"),
    (_APPLE, _SURE, "ONERR or PR#", r"ONERR +GOTO\b|PR# *\d$"),
    (_COMMODORE, _SURE, "OPEN with a device number", r"OPEN *\d+ *, *\d+(?:$| *,)"),
    (_COMMODORE, _LIKELY, "SYS", r"SYS *\d{3,5}$"),
    (_COMMODORE, _LIKELY, "GET with a string", r"GET *[A-Z]\w?\$$"),
    (_COMMODORE, _LIKELY, "POKE to its screen", r"POKE *5328[01] *,"),
    (_SINCLAIR, _SURE, "PRINT AT", r"PRINT +AT +\w[^,;]*,[^;]*;"),
    (_SINCLAIR, _LIKELY, "BORDER or PAPER", r"(?:BORDER|PAPER) +\d$"),
    (_SINCLAIR, _LIKELY, "INK or PLOT", r"INK +\d$|PLOT +\w[^=]*,"),
    (_TANDY, _SURE, "PRINT@", r"PRINT *@ *\(?[\w+*]+\)? *,"),
    (_ATARI, _SURE, "GRAPHICS", r"GRAPHICS +\d+(?:\+16)?$"),
    (_ATARI, _SURE, "DRAWTO or SETCOLOR", r"(?:DRAWTO|SETCOLOR) +\w[^=]*,"),
    (_TI, _SURE, "CALL CLEAR", r"CALL +(?:CLEAR$|[HV]CHAR *\()|(?:DISPLAY|ACCEPT) +AT *\("),
    (_MSX, _SURE, "sprites or VPOKE", r"PUT +SPRITE\b|VPOKE +[\w&]"),
    (_HP, _SURE, "DISP", r'DISP(?: *"| +[A-Z])|PRINTER +IS\b'),
    (_HP, _LIKELY, "DEG or RAD", r"(?:DEG|RAD)$"),
    (_MATRIX, _SURE, "MAT", r"MAT +(?:(?:READ|PRINT|INPUT)\b|[A-Z]\w* *=)"),
    (_POCKET, _LIKELY, "DEGREE or RADIAN", r"(?:DEGREE|RADIAN)$|ANGLE +[012]$"),
    (_POCKET, _LIKELY, "PAUSE or AREAD", r'PAUSE *"|AREAD +[A-Z]'),
    (_POCKET, _LIKELY, "USING as a statement", r'USING *"'),
    (_FUJITSU, _SURE, "CONNECT or SYMBOL", r"(?:CONNECT|SYMBOL) *\([^=]*\) *[-,]"),
)
# Built into other BASICs. Here each is an array or a variable, and gives 0 unless it is set.
_FUNCTIONS = (
    (_QUICK, _SURE, r"(?:[UL]CASE\$|[LR]TRIM\$|[UL]BOUND|CLNG)(?= *\()"),
    (
        _UNNAMED,
        _SURE,
        r"(?:SQRT|LN|LOG10|LOG2|LGT|CEIL|FLOOR|ROUND|TRUNC|FRAC|POW|MAX|MIN)(?= *\()",
    ),
    (_UNNAMED, _SURE, r"(?:ASN|ACS|A(?:RC)?(?:SIN|COS|TAN2?)|SINH|COSH|TANH|COT|DEG|RAD)(?= *\()"),
    (_UNNAMED, _LIKELY, r"PI(?![\w.$%!#(])"),
)
_STRINGS = re.compile(r'"[^"\n]*"?|\|[^|\n]*\||(?:\'|REM\b|^[ \d]*/).*|\bDATA\b[^:\n]*', re.M)
_SEPARATOR = re.compile(r":(?!$)|(?<=\bTHEN) +|\bELSE +")
# Nearly every statement of our dialects starts so, which spares compiling the marks.
_FAMILIAR = re.compile(
    r"$|[A-Z][\w.]*[$%!#]? *(?:\(.*\) *)?=|(?:FOR|NEXT|READ|RETURN|LET|CLS|LOCATE|COLOR)\b"
    r"|GO(?:TO|SUB) *[\d*]|END$|\d+$|PRINT(?! *@| +AT )|INPUT(?! +PROMPT)|IF\b"
)


class _Found(NamedTuple):
    weight: int
    name: str
    row: int


def check_language(rows: list[str], name: str, *, dialect_given: bool) -> list[str]:
    """Refuse a listing in another BASIC. Return notes on what only looks like one."""
    code = _STRINGS.sub(_blanked, plain("\n".join(rows)).upper())
    found = _statement_marks(code)
    notes = []
    for language, function in _unset_functions(code):
        # With its dialect named, the listing does what that machine did.
        weight = 0 if dialect_given else function.weight
        found[language].append(function._replace(weight=weight))
        notes.append(
            f"{name}:{function.row}: {function.name} is not built into this dialect, "
            "and nothing sets it, so it gives 0"
        )
    for language, marks in found.items():
        if sum(mark.weight for mark in marks) >= _SURE:
            shown = ", ".join(f"{mark.name} in row {mark.row}" for mark in marks[:3])
            advice = ". With --dialect it runs as on that machine" if language == _UNNAMED else ""
            raise InputError(
                f"{name}: this looks like {language}, which asprinted does not run: it has "
                f"{shown}. The dialects are n88, n88-86, gw and kbasic{advice}"
            )
    return notes


def _blanked(text: re.Match[str]) -> str:
    return '""' if text[0][0] in '"|' else ""


def _statement_marks(code: str) -> dict[str, list[_Found]]:
    """The first place of each mark, by its BASIC, in the order of `_MARKS`."""
    statements: dict[str, int] = {}
    for row, text in enumerate(code.split("\n"), 1):
        *parts, last = map(str.strip, _SEPARATOR.split(text.strip().lstrip("0123456789")))
        for statement in (*parts, last):
            if not _FAMILIAR.match(statement) or (statement is last and last.endswith("THEN")):
                statements.setdefault(statement, row)
    found = defaultdict(list)
    for language, weight, name, pattern in _MARKS if statements else ():
        start = re.compile(pattern)
        if rows := [row for statement, row in statements.items() if start.match(statement)]:
            found[language].append(_Found(weight, name, rows[0]))
    return found


def _unset_functions(code: str) -> list[tuple[str, _Found]]:
    if re.search(r"\b(?:CHAIN|COMMON|MERGE)\b", code):  # another program may set them
        return []
    found = []
    for language, weight, pattern in _FUNCTIONS:
        uses = re.finditer(rf"(?<![\w.])(?<!FN ){pattern}", code)
        for word, start in {use[0]: use.start() for use in reversed(list(uses))}.items():
            if not _is_set(word, code):
                found.append((language, _Found(weight, word, code.count("\n", 0, start) + 1)))
    return found


def _is_set(word: str, code: str) -> bool:
    name = rf"{re.escape(word)}[%!#]?(?![\w.])"
    assigned = rf"(?:^[ \d]*|:|THEN|ELSE|LET|FOR) *{name} *(?:\([^=:\n]*\) *)?="
    listed = rf"(?:DIM|READ|INPUT|SWAP|DEF *FN)[^:=\n]*?{name}"
    return re.search(f"{assigned}|{listed}", code, re.M) is not None
