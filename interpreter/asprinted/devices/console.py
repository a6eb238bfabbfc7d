"""The console: takes a program's output, keeps the screen, and shows it through a sink."""

from collections.abc import Callable

from asprinted.devices.screen import characters as codes
from asprinted.devices.screen.album import Album
from asprinted.devices.screen.graphics import Graphics
from asprinted.devices.screen.grid import PLAIN, SECOND_HALF, Grid, Style
from asprinted.devices.screen.terminal import Terminal
from asprinted.devices.screen.transcript import Transcript
from asprinted.dialects import Dialect, Screen
from asprinted.textio.charsets import Charset

_TAB_STOP = 8


class Console:
    """The text screen. The sink gets ANSI sequences if `terminal`, and otherwise clean text.

    Output that is placed with CLS and LOCATE reaches a plain sink a page at a time. `flush`
    cuts a page short, so call it when a person is about to be asked for something.
    """

    def __init__(
        self,
        dialect: Dialect,
        charset: Charset,
        sink: Callable[[str], None],
        *,
        terminal: bool = False,
        record: bool = False,
    ) -> None:
        self.dialect = dialect
        self.terminal = terminal
        self.width = 80
        self.column = 0
        self.grid = Grid(self.width, 25)
        self.decoder = codes.Decoder(dialect, charset)
        self.graphics: Graphics | None = None  # made by the first statement that needs it
        self._ibm = dialect.screen is Screen.IBM_PC
        self.album = Album(ibm=self._ibm, record=record)
        self._sink = sink
        self._view = Terminal(self.grid, sink) if terminal else Transcript(self.grid, sink)
        self._muted = False  # while keeping an answer that the user has already seen
        self._feed_owed = False
        # If set, it collects all that is written, in order. A move of the cursor is a new line.
        self.log: bytearray | None = None
        if self._ibm:
            self.grid.bottom -= 1  # the function-key row never scrolls

    def write(self, data: bytes) -> None:
        if self.log is not None:
            self.log += data
        text = data.decode("latin-1")
        end = self.column + len(text)
        if (
            end < self.width
            and text.isascii()
            and text.isprintable()
            and not (self.decoder.busy or self._feed_owed or "\\" in text)
        ):
            if not text:
                return
            if self._view.streaming and not self._muted:
                self._sink(text)
            elif not self._muted:
                self._view.put(text)
            self.grid.place(text)
            self.column = end
            return
        for piece in self.decoder.split(data):
            if isinstance(piece, int):
                self._control(piece)
            else:
                self._put(piece)

    def newline(self) -> None:
        if self.log is not None:
            self.log += b"\n"
        if self.decoder.busy:
            self._put(self.decoder.end_line())
        if self._feed_owed:
            self._feed()
        self._feed()

    def announce(self, message: str, line: int | None = None) -> None:
        """One of the interpreter's own messages, on a line of its own."""
        if self.column:
            self.newline()
        self.write((message if line is None else f"{message} in {line}").encode())
        self.newline()

    def use_charset(self, charset: Charset) -> None:
        if charset != self.decoder.charset:
            self.decoder = codes.Decoder(self.dialect, charset)

    def typed(self, text: bytes, echoed: bool) -> None:
        """Show an answer and its newline. If `echoed`, the user's terminal has shown both."""
        if not echoed:
            self.write(text)
            self.newline()
            return
        grid = self.grid
        self._view.flush()
        last_row = grid.row + self._feed_owed + (self.column + len(text)) // self.width + 1
        self._muted = True
        try:
            self.write(text.translate(None, bytes(range(32))))
            self.newline()
        finally:
            self._muted = False
        self._view.echoed(scrolls=last_row - grid.row)

    def flush(self) -> None:
        self._view.flush()

    def close(self) -> None:
        """Send what is waiting, and give a terminal its colours and cursor back."""
        self._put(self.decoder.end_line())
        self._view.close()

    def pictures(self) -> list[bytes]:
        """PNGs of each picture that was wiped (if recording), then of the screen as it is."""
        return self.album.pictures(self.grid, self.graphics)

    def move(self, row: int, column: int) -> None:
        """Put the cursor on a cell of the screen."""
        if self.log is not None:
            self.log += b"\n"
        self._view.move()
        self._feed_owed = False
        self.grid.row = row
        self.column = self.grid.column = column

    def clear(self, *, whole: bool = False) -> None:
        """Wipe the scrolling region, or the whole screen, and go to the region's first cell."""
        grid = self.grid
        first, last = (0, grid.height - 1) if whole else (grid.top, grid.bottom)
        self.keep_picture()
        self._view.clear(first, last)
        grid.clear(first, last)
        self.move(grid.top, 0)

    def keep_picture(self) -> None:
        """Call before wiping text or graphics."""
        self.album.keep(self.grid, self.graphics)

    def resize(self, width: int, height: int) -> None:
        self.clear(whole=True)
        self.grid.reset(width, height)
        self.grid.bottom -= self._ibm
        self.width, self.column = width, 0
        self._view.resized()

    def scroll_between(self, top: int, bottom: int) -> None:
        self._view.move()
        self.grid.top, self.grid.bottom = top, bottom

    def set_style(self, style: Style) -> None:
        if style != self.grid.style:
            if isinstance(self._view, Terminal):
                self._view.move()
            self.grid.style = PLAIN if style == PLAIN else style
            self.grid.styled = True

    def redraw(self) -> None:
        """Call after changing styles in the grid."""
        self._view.restyled()

    def show_cursor(self, visible: bool) -> None:
        self._view.cursor(visible)

    def _put(self, cells: list[str]) -> None:
        grid = self.grid
        while cells:
            if self._feed_owed:
                self._feed()
            room = self.width - self.column
            if room < len(cells) and cells[room] == SECOND_HALF:
                room -= 1
            if room:
                if not self._muted:
                    self._view.put(cells[:room])
                grid.place(cells[:room])
                self.column = grid.column
                cells = cells[room:]
            if cells:
                self._feed()
            elif self.column == self.width:
                if self._ibm and grid.row >= grid.bottom:
                    # GW-BASIC can fill the last cell without scrolling.
                    self._feed_owed = True
                    self.column = 0
                else:
                    self._feed()

    def _feed(self) -> None:
        grid = self.grid
        self._feed_owed = False
        if grid.row > grid.bottom:
            self.move(grid.bottom, 0)
        scrolls = grid.row == grid.bottom
        if not self._muted:
            self._view.newline(scrolls)
        if scrolls:
            grid.scroll()
        else:
            grid.row += 1
        self.column = grid.column = 0

    def _control(self, code: int) -> None:
        grid, column = self.grid, self.column
        if code == codes.NEWLINE:
            if self._feed_owed:
                self._feed()
            self._feed()
        elif code == codes.LINE_FEED:
            self._feed()
            if column:
                self.move(grid.row, column)
        elif code == codes.RETURN:
            self.move(grid.row, 0)
        elif code == codes.TAB:
            self._put([" "] * (_TAB_STOP - column % _TAB_STOP))
        elif code == codes.BELL:
            self._view.bell()
        elif code == codes.CLEAR:
            self.clear()
        elif code == codes.HOME:
            self.move(grid.top if self._ibm else 0, 0)
        else:
            step = {codes.RIGHT: 1, codes.UP: -self.width, codes.DOWN: self.width}.get(code, -1)
            row, column = divmod(grid.row * self.width + column + step, self.width)
            if 0 <= row <= max(grid.bottom, grid.row):
                self.move(row, column)
