"""The text screen: rows of cells, a cursor and a scrolling region."""

from typing import NamedTuple

UNWRITTEN = "\0"
SECOND_HALF = ""  # the cell to the right of a kanji


class Style(NamedTuple):
    """A cell's look. Colours count as on the IBM PC: 1 blue, 2 green, 4 red, 8 bright."""

    ink: int | None = None  # None until the program chooses, so a terminal keeps its own
    paper: int = 0
    reverse: bool = False
    hidden: bool = False
    blink: bool = False


PLAIN = Style()


def text_of(cells: list[str]) -> str:
    """A row as a line of text. One trailing blank stays, as after a number or a prompt."""
    text = "".join(cells).rstrip(UNWRITTEN).replace(UNWRITTEN, " ")
    return text.rstrip(" ") if text.endswith("  ") else text


class Grid:
    """Cells and their styles. Rows `top` to `bottom`, both included, scroll."""

    def __init__(self, width: int, height: int) -> None:
        self.style = PLAIN
        self.reset(width, height)

    def reset(self, width: int, height: int) -> None:
        self.width, self.height = width, height
        self.top, self.bottom = 0, height - 1
        self.row = self.column = 0
        self.cells = [[UNWRITTEN] * width for _ in range(height)]
        self.styles = [[PLAIN] * width for _ in range(height)]
        self.styled = self.style is not PLAIN  # most programs never colour: skip that work

    def place(self, cells: str | list[str]) -> None:
        """Write cells that fit the row at the cursor, and move past them."""
        line, start = self.cells[self.row], self.column
        self.column = end = start + len(cells)
        # Overwriting half of a kanji blanks its other half.
        if not line[start]:
            line[start - 1] = " "
        if end < self.width and not line[end]:
            line[end] = " "
        line[start:end] = cells
        if self.styled:
            self.styles[self.row][start:end] = [self.style] * (end - start)

    def scroll(self) -> None:
        del self.cells[self.top]
        self.cells.insert(self.bottom, [UNWRITTEN] * self.width)
        if self.styled:
            del self.styles[self.top]
            self.styles.insert(self.bottom, self._blank_styles())

    def clear(self, first: int, last: int) -> None:
        for row in range(first, last + 1):
            self.cells[row] = [UNWRITTEN] * self.width
            self.styles[row] = self._blank_styles()

    def _blank_styles(self) -> list[Style]:
        return [Style(paper=self.style.paper) if self.style.paper else PLAIN] * self.width
