"""What BASIC allows, but hardly anyone writes. Each has a cost: the log of the odds against it."""

import re

from asprinted.syntax import tree as t

_Table = list[tuple[re.Pattern[str], float]]


def _table(*entries: tuple[float, str]) -> _Table:
    return [(re.compile(pattern), cost) for cost, pattern in entries]


_IN_CODE = _table(
    (3.0, r"(?<![\w.])0\d|\d\.\d*\."),  # a number with a leading 0 or two points
    (7.0, r"\d \d"),  # or with a blank, which BASIC skips: most likely its point is worn
    (8.0, r"(?<![\d.])\.(?![\dA-Za-z$%#!])"),  # a point by itself
    # a number that runs into letters
    (4.0, r"(?i)(?<![A-Z0-9.&])\d+(?!THEN|TO|STEP|ELSE|AND|OR|GOTO|MOD|[ED][-+\d])[A-Z]"),
    (2.0, r"(?i)[A-Z]\d+[A-Z]"),  # a digit inside a name
    (3.0, r"(?<![A-Za-z0-9])(?:l\d|l\b|O\d*0)"),  # a name that looks like a number
    (2.0, r"[][?]|(?<![\w.])!|&\d"),  # rare signs
    (8.0, r"(?i)(?:GOTO|GOSUB|THEN|ELSE) *\d+\."),  # a jump with a point
    (2.0, r"[-+*/^][+*/^]|;;"),  # two operators together
    (1.0, r"[^\0-~]"),  # Japanese outside a string
    (6.0, r'["$] *[*/^]|[-*/^] *"'),  # arithmetic on a string
    (5.0, r"(?i)[^\s:]'|(?:PRINT|INPUT|USING|[=;,(+]) *'"),  # a comment where a string would fit
)
_IN_TEXT = _table(
    # digits and their look-alikes in each other's company, and capitals inside a word
    (3.5, r"[A-Za-z][0158]+[A-Za-z]|\d[OolI]+\d|[A-Z]{2}l|\bl[A-Z]|(?<!\")\bl\b"),
    (2.5, r"\b[015]+[A-Za-z]{2}|[A-Za-z]{2}[015]\b|\d[Ool]+\b|\b(?!O[1-6]\b)[Ol]\d"),
    (3.5, r"[A-Za-z][a-z][A-Z]|\b[a-z][A-Z]{2}|\bI[aeiouyb][a-z]"),  # but not dB or kHz
    (2.5, r"[a-z][01]{2}|[a-z]{2}1"),
    # signs that are out of place
    (2.0, r"\w[|@]\w|[A-Za-z][|@]|[|@][A-Za-z]|\d@|[A-Za-z][!$_][A-Za-z]"),
    (2.0, r"`(?!\w)|(?<![\w)])\^\w|[A-Z]\^[A-Z] "),
    (3.0, r" [.,](?![\d.#])|^[.,][A-Za-z]|[A-Za-z]{2}[.,][A-Za-z]{2}"),  # a stop that ends no word
    # half-width kana that are mixed with ASCII
    (3.0, r"[ｦ-ﾟ][!-~][ｦ-ﾟ]|[!-~][ﾞﾟ]|[A-Za-z][ｦ-ﾟ]|[ｦ-ﾟ][A-Za-z]|[!-~][｡-･・]"),
    (4.0, r"[ｦ-ﾟ]-|(?<![ｦ-ﾟ])ｰ"),
    # a kanji among katakana that look like it, and the reverse
    (4.0, r"[ァ-ヶー][一－―力口二卜夕工](?![一-鿿])|(?<![一-鿿])[力口卜夕工][ァ-ヶー]"),
    (4.0, r"(?<![ァ-ヶー])[カロニトタエ](?![ァ-ヶー])|(?<![ァ-ヶ])ー"),
    # a small kana that cannot follow the one before, and a large one where a small one is usual
    (4.0, r"(?<![キシチニヒミリギジビピテデフヴ])[ャュョ]|(?<![ｷｼﾁﾆﾋﾐﾘﾃﾌﾞﾟ])[ｬｭｮ]"),
    (2.0, r"[キシチニヒミリギジビピ][ヤユヨ]|[ｷｼﾁﾆﾋﾐﾘ][ﾔﾕﾖ]"),
)
_IN_DATA = _table((2.0, r"\d\.\d*\.|\d[A-CF-Z]|[;']"), (4.5, r"\d \d"))
_IN_LATE_COMMENT = _table((1.5, r"""[;:"'$=/]|[\w)]\*[\w(]|\w[(,]\S"""))  # signs of code
# Items with no separator between them. Keywords have been replaced by `;`.
_IN_PRINT = _table((3.0, r"[\w)$] +\w|\)\w"), (1.5, r'[\w)$]" *"|" *"\w'))
_PRINT_WORDS = re.compile(r"L?PRINT|USING|MOD", re.IGNORECASE)
_TAKES_SEMICOLONS = re.compile(r"PRINT|INPUT|WRITE|\?", re.IGNORECASE)
# A tune for PLAY mixes letters and digits by rules of its own.
_TUNE = re.compile(r"(?=.*[LOPT]\d)(?:[A-G][-+#]?\d*|O[0-6]|[LNPT]\d+|M[BFLNS]|[.<> ]){3,}", re.I)
RARE_SIGN = re.compile(r"[|@~{}]")  # odd once, but no odder for being repeated
WORD = re.compile(r"[A-Za-z0-9]+")


def _sum(table: _Table, text: str) -> float:
    return sum(cost * len(pattern.findall(text)) for pattern, cost in table)


def _unpaired(text: str) -> int:
    return sum(abs(text.count(left) - text.count(right)) for left, right in ("()", "[]"))


def of_code(code: str) -> float:
    """`code` is what stands between two colons, with its strings and comments blanked out."""
    cost = _sum(_IN_CODE, code) + 2 * _unpaired(code)
    if not _TAKES_SEMICOLONS.search(code):
        cost += 5 * code.count(";")
    for word in WORD.findall(code):
        if not (word.isupper() or word.islower() or word.istitle() or word.isdigit()):
            cost += 3
    return cost


def of_statement(node: t.Node, code: str) -> float:
    """Arithmetic on truth is rare, but no amount of it may cost as much as a fault."""
    comparisons = len(re.findall("[<=>]+", code))
    match node:
        case t.Print():
            return _sum(_IN_PRINT, _PRINT_WORDS.sub(";", code)) + min(4 * comparisons, 6)
        case t.Let() | t.For():
            return min(4.0 * max(comparisons - 1, 0), 6)
        case t.If() | t.While() if not comparisons:
            return 2.0
    return 0.0


def turns_of(text: str, part: str) -> list[tuple[str, float]]:
    """The odd turns in a string, a comment or DATA. Those that differ only in digits are one."""
    items, table = (text.split(","), _IN_TEXT + _IN_DATA) if part == "data" else ([text], _IN_TEXT)
    return [
        (re.sub("[2-9]", "9", found), cost)
        for item in items
        if len(item) > 1  # A key, or a sign to print: anything may stand alone.
        and not _TUNE.fullmatch(item.strip(' "'))
        for pattern, cost in table
        for found in pattern.findall(item)
    ]


def of_text(row: str, part: str, start: int, end: int) -> float:
    """`row[start:end]` is a string, a comment or the items of a DATA, as `part` says."""
    text, opener = row[start:end], row[start - 1 : start]
    cost = sum(cost for _, cost in turns_of(text, part)) + _unpaired(text)
    if part == "string" and end == len(row):
        cost += 4  # It is not closed.
    # Code must not become cheap by being taken for a comment, or for K-BASIC's string of kanji.
    if opener == "'" and row[: start - 1].rstrip()[-1:] not in ("", ":"):
        cost += 3 + _sum(_IN_LATE_COMMENT, text)
    if part == "string" and opener == "|" and text.isascii():
        cost += 6 + 0.5 * len(text.strip())
    return cost


def of_number(digits: str, following: str) -> float:
    """A line number is usually round, with no leading 0, and has a blank after it."""
    return 1.5 * (int(digits) % 5 != 0) + 4 * digits.startswith("0") + 3 * bool(following.strip())
