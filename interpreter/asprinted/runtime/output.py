"""PRINT, LPRINT and WRITE: zones, tabs and line breaks, on whichever channel is selected."""

import re
from collections.abc import Iterable

from asprinted.devices.console import Console
from asprinted.devices.streams import ENDLESS, Channel, Paper
from asprinted.numeric.base import Arithmetic
from asprinted.runtime.files import Files
from asprinted.runtime.numbers import Tagged
from asprinted.runtime.printer import LinePrinter
from asprinted.runtime.program import CurrentProgram

_UNSEEN = re.compile(rb"\x1b[KH]|[\x00-\x1f]")


class Output:
    def __init__(
        self,
        program: CurrentProgram,
        arithmetic: Arithmetic,
        console: Console,
        printer: LinePrinter,
        files: Files,
    ) -> None:
        self._program = program
        self._dialect = program.dialect
        self._arithmetic = arithmetic
        self._console = console
        self._printer = printer
        self._files = files
        self._channel: Channel = console

    def to_screen(self) -> None:
        self._channel = self._console

    def to_printer(self) -> None:
        self._channel = self._printer.channel

    def to_file(self, number: int) -> None:
        self._channel = self._files.opened(number).channel()

    def comma(self) -> None:
        self._channel.write(b",")

    def newline(self) -> None:
        self._channel.newline()

    def string(self, data: bytes) -> None:
        if self._dialect.strings_move_whole:
            self._whole_item(data)
        else:
            self._channel.write(data)

    def _whole_item(self, data: bytes) -> None:
        """An item that would cross the right edge moves whole to the next line."""
        channel = self._channel
        if channel.column + len(data) > channel.width and channel.column:
            shown = len(_UNSEEN.sub(b"", data.partition(b"\r")[0]))
            if channel.width != ENDLESS and channel.column + shown > channel.width:
                channel.newline()
        channel.write(data)

    def number(self, number: Tagged) -> None:
        self._whole_item(self._arithmetic.format(*number) + b" ")

    def quoted(self, value: Tagged) -> None:
        kind, data = value
        self._channel.write(
            b'"%b"' % data if kind == "$" else self._arithmetic.format(*value).lstrip()
        )

    def end_record(self) -> None:
        """WRITE fills a random file's record with blanks."""
        if isinstance(self._channel, Paper):
            self._channel.write(b" " * (self._channel.room() - 2))
        self._channel.newline()

    def using(self, template: bytes, values: Iterable[Tagged]) -> None:
        for text in self._arithmetic.using(template, values, kanji=self._program.charset.kanji):
            self._channel.write(text)

    def next_zone(self) -> None:
        channel, zone = self._channel, self._dialect.zone_width
        if zone <= channel.width < ENDLESS and channel.column >= (channel.width // zone - 1) * zone:
            channel.newline()
        else:
            channel.write(b" " * (zone - channel.column % zone))

    def _reduce(self, amount: int) -> int:
        width = self._channel.width
        return max(amount, 0) % (256 if width == ENDLESS else width)

    def tab(self, column: int) -> None:
        channel = self._channel
        column = self._reduce(column - self._dialect.tab_origin)
        if column < channel.column:
            channel.newline()
        channel.write(b" " * (column - channel.column))

    def spaces(self, count: int) -> None:
        self._channel.write(b" " * self._reduce(count))

    def column(self, _dummy: object) -> int:
        return self._console.column + self._dialect.tab_origin

    def line_number(self, number: int) -> None:
        """TRON's mark."""
        self._console.write(b"[%d]" % number)
