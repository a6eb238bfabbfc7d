"""Tell a listing's dialect from its text."""

import re
from collections.abc import Sequence
from typing import NamedTuple

from asprinted.dialects import DIALECTS
from asprinted.source.listing import Listing, SourceLine
from asprinted.syntax.outline import in_order
from asprinted.syntax.parser import parse_line

_DEFAULT = "n88"
_START = r"(?:^|:|\bTHEN |\bELSE ) *"
_TEXT = re.compile(r'"[^"\n]*"?|(?:\'|\bREM\b).*|\bDATA\b[^:\n]*')
# Whole numbers that are only added, and plain text, come out alike on every machine.
_MAY_DIFFER = re.compile(
    r"[*/^]|\.\d|\d[ED][-+\d]|\d{6}|USING|INPUT|READ|RND|SQR|SIN|COS|TAN|ATN|LOG|EXP|VAL|CV[SD]"
)
_UNKNOWN_MACHINE = (
    "nothing in this listing shows which machine it is for, and its numbers may differ between "
    "machines. It is taken as n88 (NEC PC-8801). If it is for the IBM PC or MS-DOS, give "
    "--dialect gw; `asprinted digits` shows where the dialects differ"
)

# Each sign: the dialect, the words that must be there for it to be worth a search, its pattern,
# and how to describe it. A dialect's score is the number of its signs that appear.
_SIGNS = (
    ("kbasic", "/", r"^ */", "comments after /"),
    ("kbasic", "|", r"\|[^|\n]*\|", "strings between |"),
    ("n88", "*", r"^ *\*[A-Z]|\b(?:GOTO|GOSUB|THEN|RESTORE) *\*[A-Z]", "labels"),
    ("n88", "CONSOLE", _START + r"CONSOLE\b(?! *=)", "CONSOLE"),
    ("n88", "@", r"\b(?:GET|PUT|COLOR) *@", "GET@, PUT@ or COLOR@"),
    ("n88", "COLOR", r"\bCOLOR *= *\(", "COLOR="),
    ("n88", "CLS", r"\bCLS *3", "CLS 3"),
    ("n88", "LOCATE", r"\bLOCATE +(?:0 *,|[^,:\n]+, *0 *(?:[,:]|$))", "LOCATE from 0"),
    ("n88", "LOCATE", r"\bLOCATE +(?:2[6-9]|[3-7]\d) *,", "LOCATE column, row"),
    ("n88", "WIDTH", r"\bWIDTH +[48]0 *, *20\b", "a screen of 20 rows"),
    ("n88", "WAIT", r"\bINPUT +WAIT\b", "INPUT WAIT"),
    ("n88", "CMD", _START + r"CMD [A-Z]", "CMD"),
    ("n88-86", "SCREEN", r"\bSCREEN *3\b", "SCREEN 3"),
    ("n88-86", "CIRCLE", r"\bCIRCLE\b[^:\n]*,[^:\n]*,[^:\n]*,[^:\n]*, *F\b", "CIRCLE with F"),
    ("n88-86", "K", r"\b(?:KINPUT|KMID\$|KINSTR|KNJ\$|KEXT\$|KTYPE|KPLOAD)", "kanji statements"),
    ("n88-86", "JIS$", r"\bJIS\$", "JIS$"),
    ("n88-86", "MOUSE", _START + r"MOUSE[ (]+\d(?![^:\n]*=)", "MOUSE"),
    ("gw", "KEY", r"\bKEY +(?:OFF|ON)\b", "KEY OFF or KEY ON"),
    ("gw", "TIMER", r"\bRANDOMIZE[ (]+TIMER\b|= *TIMER\b", "TIMER"),
    ("gw", "SCREEN", r"\bSCREEN +(?:[7-9]|10)\b", "an EGA screen"),
    ("gw", "VIEW", r"\bVIEW +PRINT\b", "VIEW PRINT"),
    ("gw", "SCREEN", r"\b(?:WINDOW|VIEW) +SCREEN\b", "WINDOW SCREEN"),
    ("gw", "SOUND", _START + r"SOUND +[^=:\n]*,", "SOUND"),
    ("gw", "PALETTE", _START + r"PALETTE\b(?![^:\n]*=)", "PALETTE"),
    ("gw", "COLOR", r"\bCOLOR +(?:[89]|[12]\d)\b", "a text colour above 7"),
    ("gw", "LOCATE", r"\bLOCATE +\d+ *, *(?:2[5-9]|[3-8]\d)\b", "LOCATE row, column"),
    ("gw", "LOCATE", r"\bLOCATE +CSRLIN\b", "LOCATE CSRLIN"),
    ("gw", "OPEN", r'\bOPEN *"" *,|\bFOR +RANDOM\b', "Microsoft's forms of OPEN"),
    ("gw", "LEN", r"\bOPEN\b[^:\n]*\bLEN *=", "a record length in OPEN"),
    ("gw", "[", r"[A-Z0-9$%!#]\[.*\]", "subscripts in square brackets"),
)
# These show inside strings and comments.
_STRING_SIGNS = (
    ("gw", "USING", r'\bUSING *"[^"\n]*(?:\\ +\\|\$\$#)', "backslash or $$ fields in USING"),
    ("n88", "USING", r'\bUSING *"[^"\n]*(?:& +&|\\\\#)', "& or yen fields in USING"),
    ("n88", ":", r'\b(?:OPEN|LOAD|RUN|CHAIN|KILL) *"\d:', "a numbered drive"),
    ("gw", "\\", r'"(?:[A-Z]:)?(?:\\[A-Z][\w-]*){2,}[\w.]*"', "a DOS path"),
    ("gw", "IBM", r"\bIBM[ -]?(?:PC|PERSONAL|BASIC|XT|AT)", "it names the IBM PC"),
    ("gw", "BASIC", r"\b(?:GW[ -]?BASIC|BASICA)\b", "it names GW-BASIC or BASICA"),
    ("n88", "88", r"\b(?:PC-?88(?:01)?|N-?88)\b", "it names the PC-8801 or N88-BASIC"),
    ("n88-86", "", r"\bPC-?98(?:01)?|N-?88.{0,12}\(86\)", "it names the PC-9801"),
    ("gw", "", "[╔╗╚╝║╦╩╠╣░▒▓]", "the IBM PC's box characters"),
)
# GW-BASIC has these too, so they only choose between the two N88s.
_PC98_SIGNS = (
    ("DRAW", r"\bDRAW\b(?![^:\n]*=)"),
    ("DEF SEG", r"\bDEF +SEG\b"),
    ("4,096 colours", r"\bCOLOR\b(?:[^,:\n]*,){4} *[12]|\bCOLOR *= *\([^,:\n]*, *&H"),
)


class Guess(NamedTuple):
    dialect: str
    reason: str


_NO_SIGN = Guess(_DEFAULT, "no sign of another dialect")


def detect(listing: Listing) -> Guess:
    """The dialect with the most signs, and `n88` failing any."""
    if listing.dialect_hint:
        return Guess(listing.dialect_hint, "the form of the file")
    text = "\n".join(line.text for line in listing.lines).upper()
    code = _TEXT.sub('""', text)
    found: dict[str, list[str]] = {name: [] for name in DIALECTS}
    for signs, subject in ((_SIGNS, code), (_STRING_SIGNS, text)):
        for dialect, word, pattern, description in signs:
            if word in subject and re.search(pattern, subject, re.MULTILINE):
                found[dialect].append(description)
    if not text.isascii() and re.search("[\u3040-\u30ff\u4e00-\u9fff\uff61-\uff9f]", text):
        found["kbasic" if found["kbasic"] else "n88"].append("Japanese text")
    if found["n88-86"]:
        found["n88-86"] += found["n88"]
    best = max(("n88-86", "n88", "kbasic", "gw"), key=lambda name: len(found[name]))
    if not found[best]:
        return _NO_SIGN
    if best == "n88":
        later = [description for description, pattern in _PC98_SIGNS if re.search(pattern, code)]
        if later:
            return Guess("n88-86", ", ".join([*later, *found[best]][:3]))
    if best == "kbasic" and _faults(listing.lines, "kbasic") > _faults(listing.lines, "n88"):
        return _NO_SIGN  # a stray | or / was damage
    return Guess(best, ", ".join(found[best][:3]))


def warning_on(guess: Guess, listing: Listing) -> str | None:
    """What to say if nothing shows the dialect, and the results may depend on it."""
    if guess == _NO_SIGN and _MAY_DIFFER.search(_TEXT.sub('""', listing.text().upper())):
        return _UNKNOWN_MACHINE
    return None


def _faults(lines: Sequence[SourceLine], dialect: str) -> int:
    statements = (s for line in in_order(lines) for s in parse_line(line.text, dialect))
    return sum(statement.problem is not None for statement in statements)


def other_dialect(lines: Sequence[SourceLine], failing: SourceLine, dialect: str) -> str | None:
    """A dialect that parses a failing line, and in which the whole listing has fewer faults."""
    if not _faults([failing], dialect):
        return None
    others = [other for other in ("n88", "gw", "kbasic") if not _faults([failing], other)]
    if not others:
        return None
    best = min([dialect, *others], key=lambda name: _faults(lines, name))
    return None if best == dialect else best
