"""The printer, whose bytes become text as they come."""

from collections.abc import Callable

from asprinted import limits
from asprinted.devices.streams import Printer, set_width
from asprinted.errors import LimitError
from asprinted.runtime.program import CurrentProgram


class LinePrinter:
    def __init__(self, program: CurrentProgram, sink: Callable[[str], None] | None) -> None:
        self.channel = Printer(self._print, program.dialect.printer_width)
        self._program = program
        self._sink = sink
        self._pieces: list[str] = []
        self._held = bytearray()
        self._spent = 0

    @property
    def used(self) -> bool:
        return bool(self._pieces or self._held)

    def _print(self, data: bytes) -> None:
        self._spent += max(len(data), limits.ITEM_BYTES)
        if self._spent > limits.OUTPUT_BYTES:
            most = limits.output_limit(limits.OUTPUT_BYTES, limits.ITEM_BYTES)
            raise LimitError(f"LPRINT has passed {most}")
        # Half of a kanji or of a line end must wait for the other half.
        plain = data.isascii() or not self._program.charset.kanji
        whole = plain and not self._held and b"\x1b" not in data and not data.endswith(b"\r")
        self._held += data
        if whole or data.endswith(b"\n"):
            self.flush()

    def flush(self) -> None:
        if self._held:
            text = self._program.charset.decode(bytes(self._held)).replace("\r\n", "\n")
            self._held.clear()
            self._pieces.append(text)
            if self._sink:
                self._sink(text)

    def text(self) -> str:
        self.flush()
        return "".join(self._pieces)

    def column(self, _dummy: object) -> int:
        return self.channel.column + self._program.dialect.tab_origin

    def set_width(self, width: int) -> None:
        set_width(self.channel, width)
