"""The edits that may undo a misreading near some place in a line."""

import re
from collections.abc import Iterator

from asprinted.checks.lexicon import WORD, Edit, Lexicon
from asprinted.source.lookalikes import COMMON, NUMBER, RARE, USUAL, as_digits

_TOKEN = re.compile(r"[A-Za-z0-9.]+[$%]?|\S")
_DIGIT_LIKE = re.compile(r"(?<![A-Za-z0-9.])(?:&H[A-F]*)?[\d.Oo@ØøQ®lIi|!\]SsBZ]+(?![A-Za-z0-9$%])")
_SPECK = re.compile(r"^ *[._:,‘`·-] |(?: +[._,;‘`·|-]|[_·])+ *$")
_BETWEEN_VALUES = re.compile(r'(?<=[\d)"*=])(?:\.(?= ?[\w"])|,(?= ?\d))')
_TOKENS_BEFORE = 3
_TOKENS_AFTER = 2


def edits_near(text: str, code: str, focus: range, statement: range, lexicon: Lexicon) -> set[Edit]:
    """`code` is the text without its strings and comments. A fault shows at `focus`."""
    tokens = list(_TOKEN.finditer(code, max(statement.start - 8, 0), statement.stop))
    before = [token.start() for token in tokens if token.start() < focus.start]
    after = [token.end() for token in tokens if token.end() > focus.stop]
    near = range(
        min([*before[-_TOKENS_BEFORE:], focus.start]), max([*after[:_TOKENS_AFTER], focus.stop])
    )
    edits = {*_numbers(code, near, lexicon), *_blanks(code, lexicon)}
    for token in tokens:
        known = token[0] in lexicon.keywords or lexicon.lines[token[0].upper()] > 2
        # A misread keyword or bracket may show only much later in its statement.
        if token.start() in near or (token.start() < near.start and not known):
            edits.update(_words(code, token.start(), lexicon))
            edits.update(_marks(text, token, lexicon, brackets_only=token.start() not in near))
    if lexicon.habits.damaged:
        specks = (
            found for found in _SPECK.finditer(text) if code[found.start() : found.end()].strip()
        )
        edits.update(
            Edit(each.start(), each.end(), " " * (not each.start()), RARE) for each in specks
        )
    return edits


def _words(code: str, start: int, lexicon: Lexicon) -> Iterator[Edit]:
    """Keywords and names. A keyword may have lost the blank beside it, as in `TOR`."""
    glued_before = code[start - 1 : start].isalnum()
    for edit in lexicon.keywords.at(code, start):
        glued_after = code[edit.end : edit.end + 1].isalnum() and not edit.text.endswith("$")
        if edit.cost or glued_after:
            text = " " * glued_before + edit.text + " " * glued_after
            yield edit._replace(text=text, cost=edit.cost + COMMON * glued_after)
    for edit in lexicon.names.at(code, start):
        if edit.cost and not (glued_before or code[edit.end : edit.end + 1].isalnum()):
            yield edit
    # The commonest counter may never once have been read right.
    cost = lexicon.habits.readings(code[start]).get("I")
    if cost and re.search(r"(?i)(?:FOR|NEXT) +$", code[:start]):
        yield Edit(start, start + 1, "I", cost, ((code[start], "I"),))


def _numbers(code: str, near: range, lexicon: Lexicon) -> Iterator[Edit]:
    for word in _DIGIT_LIKE.finditer(code):
        number = as_digits(word[0], hexadecimal=word[0].startswith("&"))
        pairs = tuple(pair for pair in zip(word[0], number, strict=True) if pair[0] != pair[1])
        costs = [lexicon.habits.readings(read).get(digit) for read, digit in pairs]
        inside = word.start() < near.stop and near.start < word.end()
        if inside and pairs and all(costs) and NUMBER.fullmatch(number):
            edit = Edit(word.start(), word.end(), number, sum(filter(None, costs)), pairs)
            yield edit
            # A slashed zero is often read twice over, as `Q@`.
            once = as_digits(re.sub("[QO0]@|@[QO]", "0", word[0]))
            if once != number:
                yield edit._replace(text=once)


def _marks(
    text: str, token: re.Match[str], lexicon: Lexicon, *, brackets_only: bool
) -> Iterator[Edit]:
    """Punctuation, which may have been read as other punctuation or as part of a word."""
    whole = token[0] in lexicon.keywords or NUMBER.fullmatch(token[0]) is not None
    for at in range(token.start(), min(token.end(), token.start() + 24)):
        if not (brackets_only or whole) and lexicon.habits.is_echo(text, at):
            yield Edit(at, at + 1, "", RARE)
        after_string = text[:at].rstrip().endswith(('"', ")"))
        for printed, cost in lexicon.habits.readings(text[at]).items():
            if printed.isalnum() or (brackets_only and printed not in "()$"):
                continue
            if printed == ";" and text[at].isalnum():
                possible = after_string
            elif text[at] == ";":
                possible = bool(text[at:].strip("; "))
            elif text[at] in ".,":
                possible = _BETWEEN_VALUES.match(text, at) is not None
            else:
                possible = not whole
            if possible:
                yield Edit(at, at + 1, printed, cost, ((text[at], printed),))


def _blanks(code: str, lexicon: Lexicon) -> Iterator[Edit]:
    """Older BASICs needed no blank beside a keyword. Each edit separates one word."""
    for word in re.finditer(r"[A-Za-z0-9.]{3,}\$?", code):
        if word[0] in lexicon.keywords or NUMBER.fullmatch(word[0]):
            continue
        pieces, done, at = [], 0, 0
        while at < len(word[0]):
            if keyword := lexicon.keywords.longest_at(word[0], at):
                pieces += [word[0][done:at], word[0][at : at + len(keyword)]]
                done = at = at + len(keyword)
            else:
                at += 1
        pieces = [piece for piece in (*pieces, word[0][done:]) if piece]
        if len(pieces) > 1 and all(_is_token(piece, lexicon) for piece in pieces):
            yield Edit(word.start(), word.end(), " ".join(pieces), USUAL / 3)


def _is_token(piece: str, lexicon: Lexicon) -> bool:
    short_name = len(piece.rstrip("$")) <= 2 and WORD.fullmatch(piece)
    return (
        bool(short_name or NUMBER.fullmatch(piece))
        or piece in lexicon.keywords
        or piece in lexicon.names
    )
