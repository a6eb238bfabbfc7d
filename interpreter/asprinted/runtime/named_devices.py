"""The devices that OPEN and WIDTH know by name."""

import re
from enum import Enum

from asprinted.devices.console import Console
from asprinted.devices.folder import FileError
from asprinted.devices.screen.display import Display
from asprinted.devices.streams import Device, InputFile, OpenFile, Paper, Scanner
from asprinted.runtime.keyboard import Keyboard
from asprinted.runtime.printer import LinePrinter


class _Named(Enum):
    """Each with the pattern of its names."""

    SCREEN = r"SCRN:.*|CONS:.*"
    CONSOLE = r"CON"  # the screen to write to, and the keyboard to read from
    PRINTER = r"LPT[1-3]?:.*|PRN|LPT[1-3]"
    KEYBOARD = r"KYBD:.*"
    NOTHING = r"NUL"
    ABSENT = r"(?:COM|CAS)\d?:.*|AUX"


# DOS finds its devices on every drive and in every folder, whatever the extension.
_DOS_DEVICE = re.compile(
    r"(?:[A-Z]:)?(?:.*[\\/])?(CON|PRN|AUX|NUL|LPT[1-3]|COM[1-4]) *(?:\.[^\\/]*)?"
)


class _Typing(Scanner):
    """The keyboard as a file: it asks for a line whenever it has none."""

    def __init__(self, keyboard: Keyboard) -> None:
        super().__init__(b"")
        self._keyboard = keyboard

    def take(self, count: int) -> bytes:
        while len(self.data) - self.at < count:
            self.data, self.at = self.data[self.at :] + self._keyboard.typed_line(b"") + b"\r", 0
        return super().take(count)


class NamedDevices:
    def __init__(
        self, console: Console, display: Display, printer: LinePrinter, keyboard: Keyboard
    ) -> None:
        self.console = console
        self.keyboard = keyboard
        self._display = display
        self._printer = printer

    def _device(self, name: str) -> _Named | None:
        name = name.strip().upper()
        if self.console.dialect.dos_names and (found := _DOS_DEVICE.fullmatch(name)):
            name = found[1] + ":" if found[1].startswith("COM") else found[1]
        return next((device for device in _Named if re.fullmatch(device.value, name)), None)

    def is_nothing(self, name: str) -> bool:
        return self._device(name) is _Named.NOTHING

    def open(self, name: str, mode: bytes) -> OpenFile | None:
        """None if the name is no device's."""
        match self._device(name), mode:
            case None, _:
                return None
            case _Named.ABSENT, _:
                raise FileError("device", f"{name} is a port or a tape, which cannot be used")
            case _Named.KEYBOARD, b"O" | b"A":
                raise FileError("mode", f"{name} cannot be written")
            case (_Named.KEYBOARD, _) | (_Named.CONSOLE, b"I"):
                return InputFile(_Typing(self.keyboard), 0)
            case _Named.NOTHING, b"I":
                return InputFile(Scanner(b""), 0)
            case _Named.NOTHING, _:
                return Device(Paper(len))
            case _, b"I":
                raise FileError("mode", f"{name} cannot be read")
            case _Named.PRINTER, _:
                return Device(self._printer.channel)
        return Device(self.console)

    def set_width(self, name: bytes, width: int) -> None:
        match self._device(name.decode("latin-1")):
            case _Named.PRINTER:
                self._printer.set_width(width)
            case _Named.SCREEN | _Named.CONSOLE:
                self._display.width(float(width))
            case None:
                raise FileError("name", "WIDTH takes the name of a device")
