"""Let a case find its results on the screen, however the user's copy words its prompts.

A case quotes some of the listing's words: the label before a number, or the text of a refusal. The
outline of a prompt is those quoted words and its digits, with a mark for all the rest. Where a
copy's prompt has another outline than the recorded one, the recorded outline takes its place.
"""

import re
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass

from asprinted.verify.case.model import Listing
from asprinted.verify.case.readings import literal_parts, text_pattern
from asprinted.verify.originals.code import Lines
from asprinted.verify.originals.tokens import (
    Kind,
    Token,
    short_hash,
    significant,
    tokens_of,
    with_clear_comments,
)

_PLAIN = "_"  # The outline of a prompt that no case reads.
_LEAST_OVERLAP = 3  # Of a quotation that starts or ends inside a prompt.


def quotations(listings: Iterable[Listing]) -> tuple[str, ...]:
    """All the words of the screen that these listings are read by."""
    found = set[str]()
    for listing in listings:
        found.update(listing.refuses)
        for reading in listing.read.values():
            found.update([reading.after, reading.before, *literal_parts(reading.printed)])
    return tuple(sorted({text.strip() for text in found} - {""}))


def _quoted_places(prompt: str, quotes: Sequence[str]) -> set[int]:
    """Where in `prompt` the quoted characters are. Blanks do not count."""
    places = [at for at, character in enumerate(prompt) if not character.isspace()]
    packed, quoted = "".join(prompt.split()), set[int]()
    for quote in ("".join(quote.split()) for quote in quotes):
        if packed in quote:
            return set(places)
        for match in re.finditer(re.escape(quote), packed):
            quoted.update(places[match.start() : match.end()])
        for size in range(_LEAST_OVERLAP, min(len(quote), len(packed))):
            if packed.startswith(quote[-size:]):
                quoted.update(places[:size])
            if packed.endswith(quote[:size]):
                quoted.update(places[-size:])
    return quoted


def outline(prompt: str, quotes: Sequence[str]) -> str:
    quoted = _quoted_places(prompt, quotes)
    quoted.update(
        at for match in re.finditer(r"[0-9][0-9.]*", prompt) for at in range(*match.span())
    )
    if not quoted:
        return _PLAIN if prompt.strip() else ""
    # A letter stays a letter, because "F =" must not be found in "SELF =".
    masked = "".join(
        character if at in quoted or character.isspace() else _mark(character)
        for at, character in enumerate(prompt)
    )
    return re.sub("_+", _PLAIN, " ".join(masked.split()))


def _mark(character: str) -> str:
    return "x" if character.isascii() and character.isalpha() else _PLAIN


def _strings(lines: Lines, dialect: str) -> Iterator[tuple[int, str, Token]]:
    """Each string with its line, and a key that says which one of that line it is."""
    for number, text in lines.items():
        strings = [token for token in tokens_of(text, dialect) if token.kind != Kind.CODE]
        for count, token in enumerate(strings, 1):
            yield number, f"{number}.{count}", token


@dataclass(frozen=True)
class Wording:
    """`outlines` are of the prompts that are not plain. `spellings` are hashes of other strings.

    A line's hash ignores letter case, but a comparison with "Y" does not. The spelling tells
    which case a string had.
    """

    quotes: Sequence[str]
    outlines: Mapping[str, str]
    spellings: Mapping[str, str]

    @classmethod
    def of(cls, lines: Lines, dialect: str, quotes: tuple[str, ...]) -> "Wording":
        outlines, spellings = {}, {}
        for _, key, token in _strings(lines, dialect):
            if token.kind == Kind.PROMPT:
                outlines[key] = outline(token.text, quotes)
            elif token.text.upper() != token.text.lower():
                spellings[key] = short_hash(significant(token))
        return cls(
            quotes, {key: text for key, text in outlines.items() if text != _PLAIN}, spellings
        )

    def _prompt(self, key: str, text: str) -> str:
        def gist(outlined: str) -> str:
            return re.sub("[x_]+", _PLAIN, "".join(outlined.split()))

        wanted = self.outlines.get(key, _PLAIN)
        if gist(outline(text, self.quotes)) == gist(wanted):
            return text
        return " {} ".format(wanted.replace('"', _PLAIN))

    def _string(self, key: str, token: Token) -> str:
        for text in (token.text, token.text.upper(), token.text.lower()):
            mark = short_hash(significant(token._replace(text=text)))
            if mark == self.spellings.get(key, mark):
                return text
        # Mixed case cannot be guessed, except where the case quotes it.
        letters = list(token.text)
        for quote in self.quotes:
            for match in re.finditer(text_pattern(quote), token.text, re.IGNORECASE):
                places = [at for at in range(*match.span()) if not letters[at].isspace()]
                for at, letter in zip(places, "".join(quote.split()), strict=True):
                    letters[at] = letter
        return "".join(letters)

    def restore(self, lines: Lines, dialect: str) -> Lines:
        """`lines`, which have the case's code, with the wording that the case relies on."""
        restored = dict(lines)
        for number, key, token in reversed(list(_strings(lines, dialect))):
            if token.kind == Kind.PROMPT:
                text = self._prompt(key, token.text)
            else:
                text = self._string(key, token)
            line = restored[number]
            # K-BASIC refuses a prompt whose closing bar was misread.
            unclosed = line[token.start : token.end] == f"|{token.text}"
            if text != token.text or unclosed:
                mark = "|" if '"' in text else '"'
                restored[number] = f"{line[: token.start]}{mark}{text}{mark}{line[token.end :]}"
        return {number: with_clear_comments(line, dialect) for number, line in restored.items()}
