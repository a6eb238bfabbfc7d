"""What one `print` shows, as texts and fields that become an f-string."""

from dataclasses import dataclass, replace
from itertools import groupby

from asprinted.translate.structure.code import Code, Level, call
from asprinted.translate.writing.strings import columns, escaped, pieces, quote

_LONGEST_STRING = 66
_LONGEST_FIELD = 54
_USUAL_WIDTH = 9  # of a field that has none of its own


@dataclass(frozen=True)
class Field:
    """A value with its format: `{code:{align}{sign}{width}{rest}}`."""

    code: Code
    number: bool = False
    width: int = 0
    rest: str = ""
    sign: str = ""
    align: str = ""
    padded: bool = False  # the code is a whole stretch of the row

    @property
    def format(self) -> str:
        return f"{self.align}{self.sign}{self.width or ''}{self.rest}"


class Row:
    """Numbers are always kept apart from their neighbours, so that none can be misread."""

    def __init__(self, *, fresh: bool) -> None:
        self.fresh = fresh  # it starts at the left edge, so its columns are the screen's
        self._parts: list[str | Field] = []
        self._column = 0  # where the last move led
        self._since_move = 0

    def is_blank(self) -> bool:
        """Whether the cursor is surely at the left edge."""
        return self.fresh and not self.column() and len(self._parts) == self._since_move

    def _ends_apart(self) -> bool:
        if not self._parts:
            return self.fresh
        last = self._parts[-1]
        return isinstance(last, str) and (last[-1].isspace() or last[-1] in "([")

    def _ends_in_free_number(self) -> bool:
        last = self._parts[-1] if self._parts else ""
        return isinstance(last, Field) and last.number and not last.width

    def text(self, text: str) -> None:
        if not text:
            return
        if self._ends_in_free_number() and text[0] in ",;:":
            text = f"{text[0]} {text[1:].removeprefix(' ')}"
        elif self._ends_in_free_number() and not (text[0].isspace() or text[0] in ")]"):
            text = " " + text
        done, newline, rest = text.rpartition("\n")
        if newline:
            self._parts.append(done + newline)
            self._column, self._since_move, self.fresh = 0, len(self._parts), True
        self._parts += [rest] * bool(rest)

    def field(self, field: Field) -> None:
        last = self._parts[-1] if self._parts else None
        if field.number and not self._ends_apart():
            if not field.width:
                self._parts.append(" ")
            elif not isinstance(last, str) or last[-1] in "0123456789.-+":
                self._parts.append(" ")
                field = replace(field, width=max(field.width - 1, 1))
        elif self._ends_in_free_number():
            self._parts.append(" ")
        self._parts.append(field)

    def column(self) -> int:
        """Where the cursor is, if each value has a usual width."""
        return self._column + sum(map(_width, self._parts[self._since_move :]))

    def move_to(self, column: int) -> None:
        segment = self._parts[self._since_move :]
        loose = [part for part in segment if isinstance(part, Field) and not part.width]
        room = column - self.column()
        if not loose:
            self._parts += [" " * room if room >= 0 else "\n" + " " * column] * bool(room)
        elif loose == segment[-1:] and room + _USUAL_WIDTH > 1:
            self._parts[-1:] = [replace(loose[0], align="<", width=room + _USUAL_WIDTH - 1), " "]
        else:
            text = _code(segment).at_least(Level.ATOM)
            padded = Code(f"{text}.ljust({max(column - self._column - 1, 0)})")
            self._parts[self._since_move :] = [Field(padded, padded=True), " "]
        self._column, self._since_move = column, len(self._parts)

    def code(self, *, newline: bool) -> Code | None:
        if not newline and self._ends_in_free_number():
            self._parts.append(" ")
        match self._parts:
            case [Field() as alone] if not alone.format:
                return alone.code
        return _code(self._parts) if self._parts else None


def _width(part: str | Field) -> int:
    return columns(part) if isinstance(part, str) else part.width or _USUAL_WIDTH


def _code(parts: list[str | Field]) -> Code:
    """One f-string, joined by `+` to any value that is better outside it."""
    terms: list[Code] = []
    for outside, group in groupby(parts, lambda part: _stands_outside(part, len(parts))):
        run = list(group)
        if not outside:
            terms.append(_string(run))
        for field in (part for part in run if outside and isinstance(part, Field)):
            plain = field.padded or not (field.number or field.format)
            terms.append(field.code if plain else call("format", field.code, quote(field.format)))
    if len(terms) == 1:
        return terms[0]
    return Code(" + ".join(term.at_least(Level.SUM) for term in terms), Level.SUM)


def _stands_outside(part: str | Field, among: int) -> bool:
    if isinstance(part, str):
        return False
    if part.padded or (among == 1 and not (part.number or part.format)):
        return True
    # Before Python 3.12, an f-string takes no backslash, and no quotes of a third kind.
    text = part.code.text
    return "\\" in text or "'" in text or len(text) > _LONGEST_FIELD


def _string(parts: list[str | Field]) -> Code:
    """A long one is written in several pieces, which the formatter can put on several rows."""
    long = columns(_literal(parts)) > _LONGEST_STRING
    rows: list[list[str | Field]] = [[]]
    for part in parts:
        for piece in pieces(part) if long and isinstance(part, str) else [part]:
            if rows[-1] and columns(_literal([*rows[-1], piece])) > _LONGEST_STRING:
                rows.append([])
            rows[-1].append(piece)
    return Code(" ".join(map(_literal, rows)), Level.ATOM if len(rows) == 1 else Level.SUM)


def _literal(parts: list[str | Field]) -> str:
    if all(isinstance(part, str) for part in parts):
        return '"' + "".join(escaped(str(part)) for part in parts) + '"'
    inside = ""
    for part in parts:
        if isinstance(part, str):
            inside += escaped(part).replace("{", "{{").replace("}", "}}")
        else:
            code = part.code.text.replace('"', "'")
            inside += f"{{{code}:{part.format}}}" if part.format else f"{{{code}}}"
    return f'f"{inside}"'
