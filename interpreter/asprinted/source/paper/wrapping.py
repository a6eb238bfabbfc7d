"""Judge the doubtful rows among a listing's statements: part of the listing, or of the page?"""

import re

from asprinted.source import code_or_prose
from asprinted.source.typography import Part, parts, plain

# How many rows must reach a width before we take it for the edge of the paper.
_ROWS_AT_WIDTH = {40: 2, 64: 2, 72: 2, 79: 1, 80: 1, 132: 1}
_PAGE_MARK = re.compile(
    r"[-=*_#~ .]{3,}|[-(\[< ]*(?:p\.?|page)? ?\d+(?: ?(?:/|of) ?\d+)?[-)\]> ]*|<!--.*-->", re.I
)
_UNFINISHED = re.compile(r"(?:[-+*/^=<>(,]|\b(?:THEN|ELSE|GOTO|GOSUB|TO|STEP|AND|OR|USING)) *$")
_SENTENCE = re.compile(r"( [a-z]+){3}")
# In code these would be odd: a long word in lower case, an apostrophe inside a word, an address.
_WORDY = re.compile(r"[a-z]{8}|[a-z]'[a-z]|https?:|\w@\w|^[Dd]ata [A-Za-z]+(?: [A-Za-z]|$)")
_RUNNING_HEAD = re.compile(
    r"^\d+ {2,}\w|\w {2,}\d+$|^\d+ [一-鿿]|[ぁ-鿿] \d+$|\bVol\. ?\d|\bet al\b|\(continued\)"
    r"|つづき|^(?:Appendix|Table|Fig\.|付表|付録)"
)
_HEADINGS = ("DATA", "INPUT", "NAME", "ERROR", "KEY")


def wrap_width(rows: list[str]) -> int:
    """The column at which a printer cut these rows, or 0 if none seems to have."""
    lengths = [len(row.strip()) for row in rows]
    widest = max(lengths)
    return widest if widest >= 40 and lengths.count(widest) >= _ROWS_AT_WIDTH.get(widest, 3) else 0


def overflows(above: str, row: str, margin: int) -> bool:
    """Whether a typesetter, filling rows to `margin`, would have had to start `row` afresh."""
    word, *rest = row.split()
    if margin < 30 or (rest and len(row.strip()) > margin * 1.2) or code_or_prose.is_prompt(row):
        return False
    return len(above) + 1 + len(word) > margin


def is_page_mark(row: str) -> bool:
    """Whether a row is only a page number or a rule."""
    return _PAGE_MARK.fullmatch(plain(row).strip()) is not None


def is_unfinished(line: str) -> bool:
    """Whether a line ends in an operator, or in a keyword that needs more after it."""
    return _UNFINISHED.search(code_or_prose.code_of(line)) is not None


def is_furniture(row: str) -> bool:
    """Whether a row has the look of a page number, a running head or a caption."""
    return is_page_mark(row) or _RUNNING_HEAD.search(plain(row).strip()) is not None


def is_word_wrapped(line: str, row: str, *, habit: bool) -> bool:
    """Whether a row that `overflows` is the rest of `line`. `habit`: other rows overflow too."""
    flat, state = plain(row).strip(), state_at_end(line)
    if re.fullmatch(r"[-=*_#~ .]+", flat):  # A rule across the page, or a piece of a format.
        return state == "string" or (habit and state == "comment")
    if is_furniture(row):
        cites = re.fullmatch(r"\(\d+\)|\d{4}", flat)  # An equation's number, or a year.
        return habit and state == "comment" and cites is not None
    if flat.endswith("。") and line.isascii():
        return False
    if state == "comment":
        return habit or (flat.isupper() and line.isupper()) or flat[0].islower()
    if state == "string":
        return habit or not flat.endswith((".", "。"))
    if state == "data":
        return (habit or "," in flat) and (flat.isascii() or not line.isascii())
    sentence = (
        _SENTENCE.search(re.split("[\"']", flat)[0]) or not code_or_prose.code_of(row).isascii()
    )
    return not code_or_prose.is_prose(row) or (habit and not sentence)


def is_cut_off(above: str, row: str, margin: int) -> bool:
    """Whether a row ends the one above, in a listing that wraps at a width that OCR has blurred."""
    flat = plain(row).strip()
    if is_furniture(flat) or code_or_prose.is_prompt(flat) or not flat.isascii():
        return False
    closes_string = flat.count('"') % 2 == plain(above).count('"') % 2 == 1
    return closes_string or (len(above) >= 0.7 * margin and not re.search("[a-z]{3}", flat))


def resumes(line: str, row: str) -> bool:
    """Whether a row at the top of a page is the rest of `line`, which filled its last row."""
    flat = plain(row).strip()
    marks = re.search(r'[;=":]|\w\(|\w[,*+/^]\w|^[A-Z0-9 $]+$', flat) is not None
    return (
        state_at_end(line) in ("code", "data") and marks and is_word_wrapped(line, row, habit=False)
    )


def state_at_end(line: str) -> Part:
    """What the end of a line is in: code, a string, DATA or a comment."""
    spans = [span for span in parts(line) if span[2] > span[1] or span[0] != "code"]
    return spans[-1][0] if spans else "code"


def is_damaged_line(number: int, text: str, *, in_order: bool, edge: bool) -> bool:
    """Whether a numbered row that is no clean statement is a line, not a header or a table row.

    `edge` says that it would be the listing's first or last line, where we ask for more.
    """
    flat = plain(text)
    keyword = code_or_prose.starts_with_keyword(flat) or code_or_prose.starts_with_keyword(
        flat, damaged=True
    )
    marks = re.search(r'["|]|\w\$|[\w)] ?=|\w\(', flat) is not None
    line_like = in_order and (keyword or number % 5 == 0 or " = " not in flat)
    if code_or_prose.has_marks_of_code(flat) and not is_furniture(flat) and (line_like or not edge):
        return True
    if not in_order:
        return keyword and (marks or flat.isupper()) and not edge
    round_number, sentence = number % 10 == 0, _SENTENCE.search(flat) is not None
    if keyword:
        return marks or flat.isupper() or (round_number and not (edge and sentence))
    if marks and (round_number or not code_or_prose.is_prose(flat)):
        return not (edge and (sentence or re.search(r"\$\\|\t", flat)))
    table = re.fullmatch(r"[-+\d\s.,%]+", flat) is not None
    # A running head has a name or a title in it. A line that lost its keyword or its mark has not.
    header = (
        sentence or re.search(r"[一-鿿]|[A-Z][a-z]{3}|\b[A-Z]\. ?[A-Z]|et al", flat) is not None
    )
    return round_number and not (edge or table or header)


def is_continuation(row: str, *, inside: bool) -> bool:
    """Whether an unnumbered row is a statement of its own, as in K-BASIC.

    `inside` says that it touches the line above, and that the listing goes on below.
    """
    flat = plain(row).strip()
    if code_or_prose.is_prompt(flat) or flat.upper() in _HEADINGS or _is_wordy(flat):
        return False
    if code_or_prose.starts_with_keyword(flat):
        return code_or_prose.is_statement(row) or (inside and re.search(r'"|\|', flat) is not None)
    if not inside or _PAGE_MARK.fullmatch(flat) or "\t" in flat:
        return False
    fragment = re.search(r'[;=":]|\w\(|\w[,*+/^]\w|^[-+*/^)]\S', flat) is not None
    if code_or_prose.has_marks_of_code(row) and not is_furniture(row):
        return True
    if re.match(r"\d\S{0,4} +[A-Z]", flat) and code_or_prose.starts_with_keyword(
        flat.split(None, 1)[1]
    ):
        return not code_or_prose.is_sentence(flat)
    return code_or_prose.is_statement(row) or (fragment and not code_or_prose.is_prose(row))


def is_wrapped(line: str, row: str, above: str, width: int, *, adjacent: bool) -> bool:
    """Whether a row is the rest of `line`, whose last row so far is `above`."""
    flat, code, state = plain(row).strip(), code_or_prose.code_of(line), state_at_end(line)
    # The blank at which a row was cut is lost, so it can be one short.
    full = adjacent and width > 0 and width - 1 <= len(above.strip()) <= width
    unfinished = state == "code" and is_unfinished(line)
    unfinished |= state == "data" and line.endswith(",")
    if _PAGE_MARK.fullmatch(flat) and state != "string":
        jump = code.rstrip().endswith("THEN") and not flat.endswith("0")
        full = full and not (state == "code" and code.endswith('"'))
        return adjacent and flat.rstrip(")").isdigit() and (full or (unfinished and not jump))
    if code_or_prose.is_prompt(flat):
        return False
    full = full and not _RUNNING_HEAD.search(flat)
    if state == "string":
        return flat.count(code[-1]) % 2 == 1 or (full and not flat.isdigit())
    if state == "comment":  # A rule of dashes fills its row, but does not go on in words.
        return full and not (re.search(r"([-=*])\1{9}$", line) and re.match(r"\w", flat))
    if full:
        return not _is_wordy(flat) and code_or_prose.code_of(row).isascii() and not _is_title(flat)
    if _is_wordy(flat) or code_or_prose.is_prose(row) or "\t" in flat:
        return False
    if unfinished and not code_or_prose.starts_with_keyword(flat):
        return adjacent or re.search(r'[,;=()"]', flat) is not None
    unbalanced = code.count("(") > code.count(")") and ")" in flat
    return adjacent and (unbalanced or re.match(r"[:;,]|(?:TO|STEP|AND|OR) ", flat) is not None)


def _is_wordy(flat: str) -> bool:
    bare = re.sub(r'"[^"]*"?|\|[^|]*\|?', "", flat)
    return "=" not in bare and _WORDY.search(bare) is not None


def _is_title(flat: str) -> bool:
    return re.search("[a-z]{3}", flat) is not None and code_or_prose.is_prose(flat)
