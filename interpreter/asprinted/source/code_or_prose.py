"""Judge by its shape whether a row is BASIC or prose. The row may be damaged, so no parser can."""

import re

from asprinted.source.lookalikes import as_digits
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
_LETTER_LOOKALIKES = str.maketrans("0@1l|!i586", "OOIIIIISBG")
# A speck may stand before a line number, and a blank inside it.
_MISREAD_HEAD = re.compile(r"\s*(?:[-.,:;'`_~*•°] ?)?(\S{1,5}(?: \d{1,3})?)(?=\s)")
_SENTENCE = re.compile(
    r"(?:\b(?:[A-Z]?[a-z]+|\d+)[,.]? +){3}[a-z]{2}|[ぁ-ん][^ -~]*[ぁ-ん]|[，。、]"
)
_SMALL_WORD = re.compile(r"\b[a-z]{2,}\b")
_JUMP = re.compile(r"(?:GO ?TO|GOSUB|THEN|ELSE) *(\d{1,5}(?: *, *\d{1,5})*)(?![\w.])")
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


def misread_number(row: str) -> tuple[int, int] | None:
    """Like `split_number`, for a statement whose number is misread, as in `1O0`, `2@` or `3 10`."""
    head = _MISREAD_HEAD.match(plain(row))
    if head is None or head[0].strip().isdigit():
        return None
    digits = as_digits(head[1].replace(" ", ""))
    readable = digits.isascii() and digits.isdigit() and len(digits) <= 5
    # A letter alone is more often a word or a variable than a digit.
    if (
        readable
        and not (len(digits) == 1 and head[1].isalpha())
        and is_statement(row[head.end() :])
    ):
        return int(digits), head.end()
    return None


def damaged_number(row: str) -> int | None:
    """The number that `misread_number` finds."""
    head = misread_number(row)
    return head[0] if head else None


def numbered_statement(row: str) -> str | None:
    """What follows the line number, if the row is a numbered statement beyond doubt."""
    head = split_number(row)
    return row[head[1] :] if head and is_statement(row[head[1] :]) else None


def jump_targets(text: str) -> list[int]:
    return [int(number) for found in _JUMP.findall(code_of(text)) for number in found.split(",")]


def is_sentence(text: str) -> bool:
    """Whether it has running words of English or Japanese, outside strings and comments."""
    code = "".join(text[start:end] for part, start, end in parts(text) if part == "code")
    if not code.isascii() and not re.search('["|]', plain(code)):
        return _SENTENCE.search(code) is not None
    words = [word for word in _SMALL_WORD.findall(code) if word.upper() not in _KEYWORDS]
    return len(words) >= 2 and _SENTENCE.search(code) is not None


def has_marks_of_code(text: str) -> bool:
    """Whether it may be a statement, however damaged: `P3=1NT(S` or `PR1NT"A`, but no sentence."""
    flat = plain(text).strip()
    bare = re.sub(r'"[^"]*"?', '"', flat)
    if is_sentence(flat) or re.search(r"[a-z]{4}|[ぁ-鿿]|\$\\|\t", bare):
        return False
    marks = re.search(r'[\w)>|@] ?[=«»]|"|[A-Z]\(|[A-Z][-+*/]\w.*[-+*/]\w', bare)
    keywords = re.search(r"THEN|[GO06][O0]T[O0] ?\d|SUB \d|NEXT [A-Z|]|: ?[A-Z]{4,6} \d", bare)
    return bool(marks or keywords)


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
