"""Judge by its shape whether a row is BASIC or prose. The row may be damaged, so no parser can."""

import re

from asprinted.source.typography import parts, plain

_STATEMENTS = frozenset(
    """BEEP BLOAD BSAVE CALL CHAIN CHDIR CIRCLE CLEAR CLOSE CLS CMD COLOR COM COMMON CONSOLE COPY
    DATA DEF DEFDBL DEFINT DEFSNG DEFSTR DELETE DIM DRAW ELSE END ERASE ERROR FIELD FILES FOR
    GET GO GOSUB GOTO HELP IF INPUT KEY KILL KINPUT LET LINE LIST LOAD LOCATE LPRINT LSET
    MERGE MOTOR NAME NEW NEXT ON OPEN OPTION OUT PAINT PALETTE PLAY POINT POKE PRESET PRINT
    PSET PUT RANDOMIZE READ REM RESET RESTORE RESUME RETURN ROLL RSET RUN SAVE SCREEN SHELL
    SOUND STOP SWAP SYSTEM THEN TROFF TRON VIEW WAIT WEND WHILE WIDTH WINDOW WRITE""".split()  # noqa: SIM905
)
_KEYWORDS = _STATEMENTS | frozenset(
    """ALL AND APPEND AS BASE EQV FN IMP MOD NOT OFF OR OUTPUT SEG STEP SUB TO USING
    XOR""".split()  # noqa: SIM905
)
_NUMBER = re.compile(r"\s*([0-9０-９]{1,9})(?![0-9０-９])")
_WORD = re.compile(r"\s*:*\s*([A-Za-z]*)")
_TOKEN = re.compile(r"&[HO]?[0-9A-F]+|[\d.]+(?:[ED][-+]?\d+)?[!#%]?|[A-Z][A-Z0-9.]*[$!#%]?|\S")
_ASSIGNMENT = re.compile(r"\s*[A-Za-z][A-Za-z0-9.]*[$!#%]?\s*(?:[(\[][^=]*[)\]]\s*)?=")
_CRUNCHED = re.compile(
    r"PRINT|INPUT|GOTO\d|GOSUB\d|NEXT[A-Z]$|(?:FOR|IF).*[=<>]|DIM.*\(|DATA\d|REM"
)
_DIGIT_LOOKALIKES = str.maketrans("OoDlI|!SsBZ", "00011115582")
_LETTER_LOOKALIKES = str.maketrans("01l58", "OIISB")
_PROMPT = re.compile(
    r'(?:ok|ready|run|l?list|new|system|cont|(?:run|save|load) ?"[^"]*"?(?: ?, ?[apr])?)\.?', re.I
)
_FENCE = re.compile(
    r"(?:```|~~~)[`~]*[ \w{}.+#=\"-]*|(?:</?(?:pre|code)\b[^<>]*>)+"
    r"|\\(?:begin|end)\{(?:verbatim|lstlisting)\}"
)


def split_number(row: str) -> tuple[int, int] | None:
    """A row's line number and where its text starts, or None for an unnumbered row.

    Digits followed by what cannot begin a statement, as in `3,4,5`, are the rest of a wrapped line.
    """
    match = _NUMBER.match(row)
    if match is None:
        return None
    end = match.end()
    if row[end : end + 1] in (",", ".", ")", ";", "+", "-", "=", "，", "．"):
        return None
    return int(match[1]), end


def damaged_number(row: str) -> int | None:
    """The number meant by a row such as `1O0 PRINT`, where the scan took digits for letters."""
    first, *rest = plain(row).split(None, 1) or [""]
    digits = first.translate(_DIGIT_LOOKALIKES)
    if digits == first or not (1 < len(digits) <= 5 and digits.isascii() and digits.isdigit()):
        return None
    return int(digits) if rest and is_statement(rest[0]) else None


def is_fence(row: str) -> bool:
    """Whether the row opens or closes a block of code in Markdown, HTML or LaTeX."""
    return _FENCE.fullmatch(row.strip()) is not None


def is_prompt(row: str) -> bool:
    """Whether the row is the machine's `Ok`, or a command typed at it."""
    return _PROMPT.fullmatch(plain(row).strip()) is not None


def code_of(text: str) -> str:
    """The row in upper case, with strings emptied and without comments and DATA items."""
    flat = plain(text)
    return "".join(flat[start:end] for part, start, end in parts(text) if part == "code").upper()


def starts_with_keyword(text: str, *, damaged: bool = False) -> bool:
    """Whether a statement's keyword comes first, perhaps with digits scanned for its letters."""
    flat = plain(text)
    match = _WORD.match(flat.translate(_LETTER_LOOKALIKES) if damaged else flat)
    if match and match[1].upper() in _STATEMENTS:
        return True
    return _CRUNCHED.match(flat.strip()) is not None


def is_prose(text: str) -> bool:
    """Whether it has what code never has: two plain words running, or foreign characters."""
    code = code_of(text).replace("\u2028", " ")
    if not code.isascii() or re.search(r"[{}]|(?<![A-Z0-9.])\$|[A-Z]{3}\.(?: |$)", code):
        return True
    before = ""
    for token in _TOKEN.findall(code):
        operand = token[0].isalnum() and token.rstrip("#$") not in _KEYWORDS
        if operand and before and (token[0].isalpha() or before[0].isalpha()):
            return True
        before = token if operand and token[-1] not in "$" else ""
    return False


def is_statement(text: str) -> bool:
    """Whether the text, which follows a line number, is a statement beyond reasonable doubt."""
    flat = plain(text).strip()
    if re.match(r"['/]|REM(?![a-z])|[Rr]em\b|DATA\b|\*[A-Za-z][\w.]*\s*(?:$|[:'])", flat):
        return True
    if re.match(r"data\s+[A-Z]+\s+[A-Z]+", flat, re.I):
        return False
    if starts_with_keyword(flat):
        # No sentence is in capitals and has these marks.
        return not is_prose(text) or bool(re.match(r'[A-Z]{2}[^a-z]*["=;(]', flat))
    return bool(_ASSIGNMENT.match(flat) or re.match(r'\?\s*[\w"(]', flat)) and not is_prose(text)
