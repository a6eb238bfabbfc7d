"""PRINT, LPRINT and WRITE: zones, tabs and line breaks, on whichever channel is selected."""

import re
from collections.abc import Iterable
from typing import TYPE_CHECKING

from asprinted import limits
from asprinted.devices.streams import ENDLESS, Channel, Paper, Printer
from asprinted.errors import BasicError, Code, LimitError
from asprinted.runtime.numbers import Tagged

if TYPE_CHECKING:
    from asprinted.runtime.machine import Machine

_UNSEEN = re.compile(rb"\x1b[KH]|[\x00-\x1f]")


class Output:
    def __init__(self, machine: "Machine") -> None:
        self._machine = machine
        self._format = machine.arithmetic.format
        self.printed = bytearray()
        self._spent = 0
        self.printer = Printer(self._print, machine.dialect.printer_width)
        self._channel: Channel = machine.console

    def _print(self, data: bytes) -> None:
        self._spent += max(len(data), limits.ITEM_BYTES)
        if self._spent > limits.OUTPUT_BYTES:
            most = limits.output_limit(limits.OUTPUT_BYTES, limits.ITEM_BYTES)
            raise LimitError(f"LPRINT has passed {most}")
        self.printed += data

    def printer_text(self) -> str:
        return self._machine.unit.charset.decode(bytes(self.printed)).replace("\r\n", "\n")

    def to_screen(self) -> None:
        self._channel = self._machine.console

    def to_printer(self) -> None:
        self._channel = self.printer

    def to_file(self, number: int) -> None:
        self._channel = self._machine.files.opened(number).channel()

    def raw(self, data: bytes) -> None:
        self._channel.write(data)

    def newline(self) -> None:
        self._channel.newline()

    def text(self, data: bytes) -> None:
        """An item that would cross the right edge moves whole to the next line."""
        channel = self._channel
        if channel.column + len(data) > channel.width and channel.column:
            shown = len(_UNSEEN.sub(b"", data.partition(b"\r")[0]))
            if channel.width != ENDLESS and channel.column + shown > channel.width:
                channel.newline()
        channel.write(data)

    def number(self, number: Tagged) -> None:
        self.text(self._format(*number) + b" ")

    def quoted(self, value: Tagged) -> None:
        kind, data = value
        self._channel.write(b'"%b"' % data if kind == "$" else self._format(*value).lstrip())

    def end_record(self) -> None:
        """WRITE fills a random file's record with blanks."""
        if isinstance(self._channel, Paper):
            self._channel.write(b" " * (self._channel.room() - 2))
        self._channel.newline()

    def using(self, template: bytes, values: Iterable[Tagged | None]) -> None:
        """A TAB or SPC among the values acts as it is evaluated, and gives None."""
        machine = self._machine
        kanji = machine.unit.charset.kanji
        for text in machine.arithmetic.using(template, filter(None, values), kanji=kanji):
            self._channel.write(text)

    def next_zone(self) -> None:
        channel, zone = self._channel, self._machine.dialect.zone_width
        if zone <= channel.width < ENDLESS and channel.column >= (channel.width // zone - 1) * zone:
            channel.newline()
        else:
            channel.write(b" " * (zone - channel.column % zone))

    def _reduce(self, amount: int) -> int:
        width = self._channel.width
        return max(amount, 0) % (256 if width == ENDLESS else width)

    def tab(self, column: int) -> None:
        channel = self._channel
        column = self._reduce(column - self._machine.dialect.tab_origin)
        if column < channel.column:
            channel.newline()
        channel.write(b" " * (column - channel.column))

    def spaces(self, count: int) -> None:
        self._channel.write(b" " * self._reduce(count))

    def column(self, _dummy: object) -> int:
        return self._machine.console.column + self._machine.dialect.tab_origin

    def printer_column(self, _dummy: object) -> int:
        return self.printer.column + self._machine.dialect.tab_origin

    def printer_width(self, width: int) -> None:
        set_width(self.printer, width)

    def line_number(self, number: int) -> None:
        """TRON's mark."""
        self._machine.console.write(b"[%d]" % number)

    def announce(self, message: str, line: int | None = None) -> None:
        """One of the interpreter's own messages, on a line of its own."""
        console = self._machine.console
        if console.column:
            console.newline()
        console.write((message if line is None else f"{message} in {line}").encode())
        console.newline()


def set_width(channel: Channel, width: int) -> None:
    if not width:
        raise BasicError(Code.ILLEGAL_CALL, "a width cannot be 0")
    channel.width = width
